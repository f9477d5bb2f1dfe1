import { setImmediate as nextTurn } from "node:timers/promises";
import type { Log } from "../../common/log.ts";
import { HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { type Station, stationLabel } from "../../domain/station.ts";
import type { Reading } from "../../domain/stock.ts";
import type { Board } from "../../monitor/view/board.ts";
import { Moment } from "../../monitor/view/moment.ts";
import type { Totals } from "../../state/totals.ts";
import { type Fleet, shiftAt } from "../plan/van.ts";
import type { PlannedStop } from "../policy/policy.ts";
import type { Crew } from "./crew.ts";
import type { VanStore } from "./folder.ts";
import { Learner } from "./learner.ts";
import { Planner } from "./planner.ts";
import type { FleetState, Stop, VanView } from "./protocol.ts";

const SLICE_MS = 8;

/** Runs long work on the thread that serves the page, a few milliseconds at a time. */
export class Slices {
  #endsMs = 0;

  constructor(private readonly signal: AbortSignal) {}

  /** Other tasks may run wherever `work` yields. Throws once the signal has aborted. */
  async run<Result>(work: Iterator<void, Result>): Promise<Result> {
    for (;;) {
      if (performance.now() >= this.#endsMs) {
        await nextTurn();
        this.#endsMs = performance.now() + SLICE_MS;
      }
      this.signal.throwIfAborted();
      const step = work.next();
      if (step.done) return step.value;
    }
  }
}

/** While a long history is being learnt, a plan is made this often, so that drivers do not wait for all of it. */
const LEARNING_MS = 500;
/** The rates need not be saved often, because what a crash loses is learnt again from the totals. */
const KEEP_EVERY_MS = 10 * MINUTE_MS;

export interface FleetPlan {
  readonly state: Exclude<FleetState, "planning">;
  readonly trouble: string | null;
  readonly depot: VanView["at"];
  /** The stations that may get a van. Null if there is no plan. */
  readonly servable: { has(station: string): boolean } | null;
  readonly stops: readonly (readonly Stop[])[];
}

export const noPlan = (state: FleetPlan["state"], trouble: string | null): FleetPlan => ({
  state,
  trouble,
  depot: null,
  servable: null,
  stops: [],
});

/** The learning and planning for one system's vans. */
export class Rounds {
  #planner: Planner | null = null;
  #kept = { wallMs: Date.now(), untilMs: 0 };

  constructor(
    private readonly store: VanStore,
    private readonly key: string,
    private readonly network: Network,
    private readonly slices: Slices,
  ) {}

  get isGuessing(): boolean {
    return this.#planner?.learner.isGuessing ?? false;
  }

  /** Learns for a short time. Returns true if more is left to learn. */
  async learn({ totals }: Board, nowMs: number): Promise<boolean> {
    await this.slices.run(workAhead(totals));
    const { learner } = this.#plannerAt(totals, nowMs);
    let isBehind = true;
    for (const endMs = performance.now() + LEARNING_MS; isBehind && performance.now() < endMs; ) {
      isBehind = await this.slices.run(learner.learnNext(totals, nowMs));
    }
    if (Date.now() - this.#kept.wallMs > KEEP_EVERY_MS) this.keepRates();
    return isBehind;
  }

  async plan({ totals }: Board, crew: Crew, nowMs: number): Promise<FleetPlan> {
    const { lack, readings } = servableAt(totals, nowMs);
    if (lack) return noPlan(lack, null);
    await this.network.follow(totals);
    const { fleet, trouble } = this.network;
    if (!fleet) return noPlan("trouble", trouble);
    const plans = await this.slices.run(
      this.#plannerAt(totals, nowMs).plan(fleet, crew, [...readings.values()], nowMs),
    );

    const siteOf = (station: string) => {
      const place = totals.stations.get(station)?.place;
      return place ? { station, name: stationLabel(totals.stations, station), place } : null;
    };
    const stopOf = ({ station, timeMs, bikes, found, avoids }: PlannedStop): Stop | [] => {
      const site = siteOf(station);
      return site ? { ...site, timeMs, bikes, found, avoids: Math.round(10 * avoids) / 10 } : [];
    };
    return {
      state: nowMs < shiftAt(totals.calendar, nowMs).opensMs ? "off_shift" : "working",
      trouble,
      depot: siteOf(fleet.depot),
      servable: readings,
      stops: plans.map((stops) => stops.flatMap(stopOf)),
    };
  }

  keepRates(): void {
    const learner = this.#planner?.learner;
    const kept = learner?.untilMs !== this.#kept.untilMs && learner?.save();
    if (!learner || !kept) return;
    this.store.write(this.key, kept);
    this.#kept = { wallMs: Date.now(), untilMs: learner.untilMs };
  }

  /** When a replay restarts, the rates are reset. Otherwise they would know its future, and learn each day twice. */
  #plannerAt({ calendar }: Totals, nowMs: number): Planner {
    this.#planner ??= new Planner(new Learner(calendar, this.store.read(this.key)));
    if (this.#planner.learner.untilMs > nowMs + HOUR_MS) this.#planner = new Planner(new Learner(calendar, null));
    return this.#planner;
  }
}

function* workAhead(totals: Totals): Generator<void> {
  while (totals.workAhead()) yield;
}

export interface Servable {
  /** Why we know the state of no station at all, or null. */
  readonly lack: "no_stock" | "stale_stock" | null;
  /** The last reading of each station that may get a van. */
  readonly readings: ReadonlyMap<string, Reading>;
}

/** Leaves out the stations that are closed, silent, retired or stale, or that take no returns. */
export function servableAt(totals: Totals, nowMs: number): Servable {
  const moment = new Moment(totals, nowMs);
  const read = [...moment.stock.stations.values()].flatMap(({ reading }) => reading ?? []);
  // An absent station's stock counts as stale.
  const fresh = read.filter(({ station }) => moment.statusOf(station).stock?.stale === false);
  // The state of an empty station is "empty" even if it takes no returns, so we check the reading and not the state.
  const open = fresh.filter(({ closed, refusesReturns }) => !closed && !refusesReturns);
  return {
    lack: read.length === 0 ? "no_stock" : fresh.length === 0 ? "stale_stock" : null,
    readings: new Map(open.map((reading) => [reading.station, reading])),
  };
}

/** Makes the fleet, with roads between the stations that have coordinates. */
export type MakeFleet = (stations: readonly Station[]) => Promise<Fleet>;

/** The roads and the depot. They are made again when a station is added, moved or retired. */
export class Network {
  /** The last fleet that could be made. One new station that is missing from a road table must not stop all vans. */
  fleet: Fleet | null = null;
  trouble: string | null = null;
  #madeFrom = "";

  constructor(
    private readonly make: MakeFleet,
    private readonly log: Log,
  ) {}

  async follow({ stations, stock }: Totals): Promise<void> {
    const retired = new Set(stock.stations.flatMap(({ station, absent }) => (absent === "retired" ? [station] : [])));
    const listed = [...stations.values()].filter(({ id }) => !retired.has(id));
    const basis = JSON.stringify(listed.map(({ id, place }) => [id, place]));
    if (basis === this.#madeFrom) return;
    try {
      this.fleet = await this.make(listed);
      this.trouble = null;
    } catch (error) {
      if (!(error instanceof BicistreamError)) throw error;
      const trouble = this.fleet ? `${error.message} The vans keep to the stations that they knew.` : error.message;
      if (trouble !== this.trouble) this.log.warn(trouble);
      this.trouble = trouble;
    }
    this.#madeFrom = basis;
  }
}
