import type { Analysis, Counts, TallyDefinition } from "../analyses/analysis.ts";
import { type Coverage, coverageOf, DEPARTURES, departuresOf } from "../analyses/coverage.ts";
import type { Alert, AlertLevels } from "../domain/alert.ts";
import type { Calendar, Day } from "../domain/calendar.ts";
import { ascending, entry } from "../domain/maps.ts";
import type { Emission, Flow, Pane } from "../domain/pane.ts";
import type { ReplayNotes } from "../domain/replay-notes.ts";
import type { Ledger, Table } from "../domain/results.ts";
import type { Rejection } from "../domain/row.ts";
import type { Settings } from "../domain/settings.ts";
import type { Catalogue, Stations } from "../domain/station.ts";
import { type Columns, Tally } from "../domain/tally.ts";
import { DayTotals } from "./day-totals.ts";
import { deficitAlerts } from "./deficit-alerts.ts";
import { StationNames } from "./station-names.ts";
import { StockTotals } from "./stock-totals.ts";
import { StreamClock } from "./stream-clock.ts";
import { UniqueUsers } from "./unique-users.ts";

export interface TotalsOptions {
  readonly settings: Settings;
  readonly calendar: Calendar;
  readonly levels: AlertLevels;
  readonly catalogue: Catalogue;
  readonly partitions: number;
}

/**
 * The fold of all panes: counts add, sets unite. Files, topics and the dashboard are functions of it.
 *
 * Whatever changes is stamped with `version`, so each reader finds what is new to it by remembering one number.
 */
export class Totals {
  readonly settings: Settings;
  readonly calendar: Calendar;
  readonly levels: AlertLevels;
  readonly clock: StreamClock;
  /** The dates that have movements. In no particular order. */
  readonly days = new Map<Day, DayTotals>();
  readonly stock: StockTotals;
  /** In the order of their arrival. */
  readonly rejections: (Rejection & { readonly version: number })[] = [];
  /** Rises with every change. */
  version = 0;
  /** Whether any of the data is simulated. Whoever feeds the totals says so. */
  simulated = false;

  readonly #catalogue: Catalogue;
  readonly #named = new StationNames();
  #replays: readonly ReplayNotes[] = [];
  #described: Stations | null = null;
  readonly #users = new UniqueUsers();
  readonly #tallies = new Map<string, Tally>();
  readonly #tables = new Map<Analysis, Table>();
  #coverage: Coverage | null = null;
  readonly #alerts = new Map<Day, { version: number; alerts: readonly Alert[] }>();
  readonly #phrases = new Map<string, string>();
  readonly #rows = { counted: 0, filtered: 0, duplicates: 0, rejected: 0 };
  /** For each partition, the last input offset whose panes were folded. */
  readonly #finished = new Map<number, number>();

  constructor({ settings, calendar, levels, catalogue, partitions }: TotalsOptions) {
    this.settings = settings;
    this.calendar = calendar;
    this.levels = levels;
    this.#catalogue = catalogue;
    this.clock = new StreamClock(calendar, partitions);
    this.stock = new StockTotals(calendar, levels);
  }

  fold({ partition, offset, panes }: Emission): void {
    // A processor whose committed offsets expired starts over, and sends again what is here already.
    if (offset <= (this.#finished.get(partition) ?? -1)) return;
    this.#finished.set(partition, offset);
    if (panes.some((pane) => pane.kind !== "tick" || this.clock.isMovedBy(partition, pane))) this.version++;
    const tickMs = panes.findLast((pane) => pane.kind === "tick")?.streamMs ?? 0;
    for (const pane of panes) this.#merge(pane, partition, tickMs);
  }

  /** What the producers know and no pane holds. Whoever feeds the totals says so, for all replays each time. */
  noteReplays(replays: readonly ReplayNotes[]): void {
    const stateOf = (notes: readonly ReplayNotes[]) => notes.map(({ id, ended }) => `${id}/${ended}`).join();
    if (stateOf(replays) !== stateOf(this.#replays)) this.version++;
    this.#replays = replays;
    this.clock.expected = replays.filter(({ published = 0 }) => published > 0).map(({ id }) => id);
    this.clock.unfinished = new Set(replays.filter(({ ended }) => !ended).map(({ id }) => id));
  }

  get replays(): readonly ReplayNotes[] {
    return this.#replays;
  }

  /** For a record among the panes that is none. */
  reject(rejection: Rejection): void {
    this.version++;
    this.#addRejection(rejection);
  }

  get ledger(): Ledger {
    const { counted, filtered, duplicates, rejected } = this.#rows;
    return { read: counted + filtered + duplicates + rejected, ...this.#rows };
  }

  /** What the catalogue and the stream say of stations. The same map until either says something new. */
  get stations(): Stations {
    this.#described ??= this.#catalogue.describe(this.#named.stations, this.clock.live ? "feed" : "files");
    return this.#described;
  }

  /** Null when there are departures but none has a user code. */
  uniqueUsers(day: Day, { station, departures }: Flow): number | null {
    return this.#users.atStation(day, station) || (departures > 0 ? null : 0);
  }

  /** The dates on which counted trips start. It follows from the tallies alone. */
  get coverage(): Coverage {
    this.#coverage ??= coverageOf({ tally: this.#tally });
    return this.#coverage;
  }

  table(analysis: Analysis): Table {
    const counts: Counts = {
      trips: this.#rows.counted,
      tally: this.#tally,
      isDay: (day) => this.coverage.get(day)?.isDay ?? false,
      table: (other) => this.table(other),
      usersOnDay: (day) => this.#users.onDay(day),
      usersInMonth: (year, month) => this.#users.inMonth(year, month),
    };
    return entry(this.#tables, analysis, () => analysis.answer(counts));
  }

  /** A day's `deficit` and `surplus` alerts, by start and then station. Stock alerts are in `stock`. */
  alertsOn(day: Day): readonly Alert[] {
    const totals = this.days.get(day);
    if (!totals) return [];
    const known = this.#alerts.get(day);
    if (known?.version === totals.version) return known.alerts;
    const passedMs = (station: number) => this.clock.passedMs(day, station);
    const alerts = deficitAlerts(totals, this.calendar.startOf(day + 1), this.levels.alertAt, passedMs);
    this.#alerts.set(day, { version: totals.version, alerts });
    return alerts;
  }

  /** The days that changed after this version, in order. */
  daysSince(version: number): DayTotals[] {
    return ascending(this.days).flatMap(([, day]) => (day.version > version ? [day] : []));
  }

  #merge(pane: Pane, partition: number, tickMs: number): void {
    const { version } = this;
    switch (pane.kind) {
      case "hour": {
        const { day } = this.calendar.at(pane.startMs);
        this.#day(day).addHour(pane.startMs, pane.flows, version);
        this.clock.touch(partition, day, pane.flows);
        const departures = departuresOf(pane.startMs, pane.flows, this.calendar);
        if (departures) this.#addToTally(DEPARTURES.name, departures);
        break;
      }
      case "day":
        this.#day(pane.day).addDay(pane.flows, version);
        break;
      case "users":
        this.#users.unite(pane);
        this.#outdateTables();
        break;
      case "tally":
        this.#addToTally(pane.name, pane.columns);
        this.#outdateTables();
        break;
      case "ledger":
        this.#rows.counted += pane.counted;
        this.#rows.filtered += pane.filtered;
        this.#rows.duplicates += pane.duplicates;
        break;
      case "stock":
        this.stock.add(pane.readings, version);
        break;
      case "stations":
        for (const station of pane.stations) {
          if (typeof pane.timeMs === "number") this.#named.tell(station, pane.timeMs);
          else this.#named.replace(station, tickMs);
        }
        this.#described = null;
        break;
      case "rejection":
        this.#addRejection(pane);
        break;
      case "tick":
        if (!this.clock.now) this.#described = null;
        for (const day of this.clock.advance(partition, pane)) this.#day(day).version = version;
    }
  }

  /** There may be half a million, each with its own copy of a few file names and reasons. */
  #addRejection({ kind, what, file, line, reason, text }: Rejection): void {
    const shared = <Phrase extends string>(phrase: Phrase) => entry(this.#phrases, phrase, () => phrase) as Phrase;
    const { version } = this;
    this.rejections.push({
      kind: shared(kind),
      what: shared(what),
      file: shared(file),
      line,
      reason: shared(reason),
      text,
      version,
    });
    if (what === "trip") this.#rows.rejected++;
  }

  readonly #tally = ({ name, key }: TallyDefinition): Tally => this.#tallies.get(name) ?? new Tally(key.length);

  #addToTally(name: string, columns: Columns): void {
    entry(this.#tallies, name, () => new Tally(columns.key.length)).add(columns);
    this.#coverage = null;
  }

  #day(day: Day): DayTotals {
    return entry(this.days, day, () => new DayTotals(day));
  }

  #outdateTables(): void {
    if (this.#tables.size > 0) this.#tables.clear();
  }
}
