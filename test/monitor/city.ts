import { ReplaySubject } from "rxjs";
import { onTestFinished } from "vitest";
import { ANALYSIS_NAMES } from "../../analyses/list.ts";
import { DEFAULT_LEVELS } from "../../domain/alert.ts";
import { Calendar } from "../../domain/calendar.ts";
import { NO_FILTERS } from "../../domain/filters.ts";
import { Vitals } from "../../domain/vitals.ts";
import { serveDashboard } from "../../monitor/dashboard.ts";
import { Board } from "../../monitor/view/board.ts";
import { Processor } from "../../processors/processor.ts";
import { Fold } from "../../state/fold.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";

const calendar = new Calendar();
const settings = { timeZone: calendar.timeZone, filters: NO_FILTERS, analyses: ANALYSIS_NAMES };
const catalogue = { describe: (named) => new Map([...named].map((station) => [station.id, station])), idsIn: () => [] };
export const silentLog = { debug() {}, info() {}, warn() {}, error() {} };

/** `06-03 08:00` in Madrid in 2019, when that date was a Monday. A number stands for itself. */
export const at = (time) =>
  typeof time === "number" ? time : calendar.instantOf(Date.parse(`2019-${time.replace(" ", "T")}Z`));

/** The real processor and totals, fed by hand. */
export class City {
  totals;
  board;
  changes = new ReplaySubject(1);
  vitals = new Vitals();
  #processor;
  #offset = 0;

  constructor(windows = []) {
    const counting = { settings: { ...settings, windows }, calendar, levels: DEFAULT_LEVELS, catalogue };
    this.totals = new Fold({ ...counting, partitions: 1, store: new TemporaryStore(), cacheBytes: 0 });
    this.board = new Board(this.totals);
    this.#processor = new Processor(counting.settings, calendar);
  }

  send(event) {
    const offset = this.#offset++;
    const panes = this.#processor.handle(event);
    if (!panes) return this;
    this.totals.fold({ partition: 0, offset, panes });
    this.changes.next(this.totals);
    return this;
  }

  ride(time, origin, destination, count = 1, durationS = 600) {
    const trip = { startMs: at(time), durationS, origin, destination, user: null, userType: 1, ageRange: 0 };
    for (let i = 0; i < count; i++) this.send({ kind: "departure", trip }).send({ kind: "arrival", trip });
    return this;
  }

  read(time, station, bikes, freeDocks = 24 - bikes, closed = false) {
    return this.send({ kind: "reading", station, timeMs: at(time), bikes, freeDocks, closed });
  }

  name(id, name, facts = {}) {
    const place = { latitude: 40.4 + Number(id) / 200, longitude: -3.7 + (Number(id) % 3) / 200 };
    return this.send({
      kind: "station",
      station: { id, name, number: null, place, district: null, capacity: 24, ...facts },
    });
  }

  tick(time, fields = {}) {
    const tick = { replay: "replay", streamMs: at(time), closesAll: true, ended: false, progress: 0.5, speed: 3600 };
    return this.send({ kind: "tick", ...tick, ...fields });
  }

  view(time) {
    return this.board.viewAt(time === undefined ? this.board.nowMs : at(time));
  }

  /** Until the test ends. */
  async serve({ pace = null, ...options } = {}) {
    const { changes: totals, vitals } = this;
    const steering = () => pace && { pace, steer: async (changed) => Object.assign(pace, changed) };
    const defaults = { host: "127.0.0.1", port: 0, log: silentLog, steering, tiles: null };
    const server = await serveDashboard({ ...defaults, totals, vitals, ...options });
    onTestFinished(() => server.close());
    return server;
  }
}
