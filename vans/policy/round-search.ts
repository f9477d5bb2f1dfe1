import type { Roads } from "../plan/roads.ts";
import { PARKING_S, PER_BIKE_S } from "../plan/van.ts";
import { PLANNED_MS } from "./failures.ts";
import type { Projection, Visit } from "./projection.ts";

/** Rounds that end in the same few minutes with about the same load share a cell, and only the best one is kept. */
const CELL_S = PARKING_S;
const LOAD_CLASSES = 6;
/** After its first stop, a round tries only the nearest stations and the most urgent ones, and every second amount. */
const NEAREST = 15;
const MOST_URGENT = 15;
const URGENT_IN_S = 1800;
/** Plans change, so a later stop counts for less. A stop this far ahead counts for half. */
const DOUBT_S = 3600;
/** The cost of a van's second, measured in failures. It keeps a van from driving for a very small gain. */
const COST_PER_S = 0.002 / 60;

/** A van at the start of a search, with station indexes and seconds as in `Visit`. */
export interface Start {
  readonly station: number;
  readonly freeS: number;
  readonly load: number;
  readonly capacity: number;
  readonly closesS: number;
  readonly skipped: ReadonlySet<number>;
  /** A first stop whose station and time are fixed. Only its number of bikes is still to be chosen. */
  readonly first: Omit<Visit, "taken"> | null;
}

interface Round {
  readonly visits: readonly Visit[];
  /** The van's station, free time and load after the round. */
  readonly station: number;
  readonly freeS: number;
  readonly load: number;
  readonly worth: number;
}

/**
 * Finds one van's next stops by a beam search through time. It keeps the best round for each time and load, and not the
 * best few overall. A round that has only fetched bikes has gained nothing yet, so overall it would lose to any round
 * that delivers some.
 */
export class RoundSearch {
  readonly #lastS: number;
  readonly #urgent: readonly number[];
  readonly #classOfLoad: Int32Array;
  /** The rounds that were extended. */
  readonly #rounds: Round[] = [];
  /** For each cell, the best round so far: its worth, and the index of the round that its last visit extends. */
  readonly #worths: Float64Array;
  readonly #extended: Int32Array;
  readonly #lastVisits: { readonly [Field in keyof Visit]: Int32Array };

  constructor(
    private readonly projection: Projection,
    private readonly roads: Roads,
    private readonly start: Start,
  ) {
    const { capacity, freeS, closesS } = start;
    this.#lastS = Math.min(closesS, freeS + PLANNED_MS / 1000);
    const classOf = (load: number) => Math.round((load * (LOAD_CLASSES - 1)) / capacity);
    this.#classOfLoad = Int32Array.from({ length: capacity + 1 }, (_, load) => classOf(load));
    const cells = (Math.floor((PLANNED_MS / 1000 + capacity * PER_BIKE_S) / CELL_S) + 1) * LOAD_CLASSES;
    const column = () => new Int32Array(cells);
    this.#worths = new Float64Array(cells).fill(-Infinity);
    this.#extended = column();
    this.#lastVisits = { station: column(), timeS: column(), found: column(), taken: column() };
    const step = projection.stepAt(freeS + URGENT_IN_S);
    const urgency = roads.ids.map((_, station) => projection.mostAvoidable(station, step, capacity));
    this.#urgent = [...urgency.keys()].sort((a, b) => urgency[b]! - urgency[a]!).slice(0, MOST_URGENT);
  }

  /** Empty when nothing is worth the drive. It leaves the projection as it was. */
  best(): readonly Visit[] {
    const { station, freeS, load, first } = this.start;
    const staying: Round = { visits: [], station, freeS, load, worth: 0 };
    this.#rounds.push(staying);
    if (first) this.#tryAmounts(staying, first.station, first.timeS, first.found);
    else for (const to of this.roads.nearest(station)) this.#tryStation(staying, to);

    let best = first ? undefined : staying;
    const bestOfClass = new Float64Array(LOAD_CLASSES).fill(-Infinity);
    for (let cell = 0; cell < this.#worths.length; cell++) {
      // A round that ends later with about the same load, and has gained no more, is not worth extending.
      if (this.#worths[cell]! <= bestOfClass[cell % LOAD_CLASSES]!) continue;
      const round = this.#roundIn(cell);
      bestOfClass[cell % LOAD_CLASSES] = round.worth;
      if (!best || round.worth > best.worth) best = round;
      this.#extend(round);
    }
    return best?.visits ?? [];
  }

  #roundIn(cell: number): Round {
    const before = this.#rounds[this.#extended[cell]!]!;
    const { station, timeS, found, taken } = this.#lastVisits;
    const visit = { station: station[cell]!, timeS: timeS[cell]!, found: found[cell]!, taken: taken[cell]! };
    return {
      visits: [...before.visits, visit],
      station: visit.station,
      freeS: visit.timeS + Math.abs(visit.taken) * PER_BIKE_S,
      load: before.load + visit.taken,
      worth: this.#worths[cell]!,
    };
  }

  #extend(round: Round): void {
    const { roads, projection } = this;
    this.#rounds.push(round);
    for (const visit of round.visits) projection.add(visit);
    const nearest = roads.nearest(round.station);
    const count = Math.min(nearest.length, NEAREST);
    for (let rank = 1; rank < count; rank++) this.#tryStation(round, nearest[rank]!);
    const triedKm = roads.km(round.station, nearest[count - 1]!);
    for (const to of this.#urgent) if (roads.km(round.station, to) > triedKm) this.#tryStation(round, to);
    projection.takeBack(round.visits.length);
  }

  #tryStation(round: Round, station: number): void {
    const timeS = round.freeS + this.roads.seconds(round.station, station) + PARKING_S;
    if (timeS > this.#lastS || this.start.skipped.has(station)) return;
    const step = this.projection.stepAt(timeS);
    if (this.projection.isAwaitingVan(station, step)) return;
    this.#tryAmounts(round, station, timeS, this.projection.bikesAt(station, step));
  }

  #tryAmounts(round: Round, station: number, timeS: number, found: number): void {
    const { projection, start } = this;
    const table = projection.tables[station];
    if (!table) return;
    const { failures, docks } = table;
    const at = projection.stepAt(timeS) * (docks + 1) + found;
    const sinceS = timeS - start.freeS;
    const trust = DOUBT_S / (DOUBT_S + sinceS);
    const onArrival = round.worth - COST_PER_S * (timeS - round.freeS) + trust * failures[at]!;
    const isFirst = round.visits.length === 0;
    const stride = isFirst ? 1 : 2;
    const most = Math.min(start.capacity - round.load, found);
    for (let next = Math.max(0 - round.load, found - docks); next < most + stride; next += stride) {
      const taken = Math.min(next, most);
      if (taken === 0 && !(isFirst && start.first)) continue;
      const handlingS = Math.abs(taken) * PER_BIKE_S;
      const worth = onArrival - trust * failures[at - taken]! - COST_PER_S * handlingS;
      const cell = (((sinceS + handlingS) / CELL_S) | 0) * LOAD_CLASSES + this.#classOfLoad[round.load + taken]!;
      if (worth <= this.#worths[cell]!) continue;
      this.#worths[cell] = worth;
      this.#extended[cell] = this.#rounds.length - 1;
      this.#lastVisits.station[cell] = station;
      this.#lastVisits.timeS[cell] = timeS;
      this.#lastVisits.found[cell] = found;
      this.#lastVisits.taken[cell] = taken;
    }
  }
}
