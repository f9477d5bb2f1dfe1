import { sum } from "../../common/collections.ts";
import type { Flow, FlowsPane } from "../../domain/pane.ts";
import { isTextKey, type StationKeys } from "../../domain/station.ts";
import type { WindowName } from "../../domain/window.ts";
import { blockOf, numbersOf, type StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";
import type { FlowTotal } from "../totals.ts";

const FIELDS = 4;

/**
 * One window's counts for each station, in order of key. A year has one and a half million such rows, so they are
 * packed into one array, and become objects only when they are read.
 */
export class Flows {
  /** Each row holds a station, its departures, its arrivals and a version. */
  #rows: Int32Array;

  constructor(rows: Int32Array = new Int32Array(0)) {
    this.#rows = rows;
  }

  get rows(): Int32Array {
    return this.#rows;
  }

  get size(): number {
    return this.#rows.length / FIELDS;
  }

  get(station: number): FlowTotal | undefined {
    const at = this.#find(station);
    return at < 0 ? undefined : this.#rowAt(at);
  }

  /** In order of id. */
  values(keys: StationKeys): FlowTotal[] {
    const values: FlowTotal[] = [];
    for (let at = 0; at < this.#rows.length; at += FIELDS) values.push(this.#rowAt(at));
    // Text ids have the lowest keys, so the first row shows whether there are any.
    if (!isTextKey(this.#rows[0] ?? null)) return values;
    return values
      .map((flow) => ({ flow, rank: keys.rankOf(flow.station) }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ flow }) => flow);
  }

  /** A station must not appear twice in `flows`. */
  add(flows: readonly Flow[], version: number): void {
    const newcomers = this.size === 0 ? flows.length : flows.filter(({ station }) => this.#find(station) < 0).length;
    const old = this.#rows;
    const rows = newcomers === 0 ? old : new Int32Array(old.length + FIELDS * newcomers);
    let from = 0;
    let to = 0;
    // This merges the old rows and the flows, both in order of key.
    for (const { station, departures, arrivals } of flows.toSorted((a, b) => a.station - b.station)) {
      while (from < old.length && old[from - (from % FIELDS)]! < station) rows[to++] = old[from++]!;
      const isKnown = from < old.length && old[from] === station;
      rows[to++] = station;
      rows[to++] = departures + (isKnown ? old[from + 1]! : 0);
      rows[to++] = arrivals + (isKnown ? old[from + 2]! : 0);
      rows[to++] = version;
      if (isKnown) from += FIELDS;
    }
    while (from < old.length) rows[to++] = old[from++]!;
    this.#rows = rows;
  }

  touch(station: number, version: number): void {
    const at = this.#find(station);
    if (at >= 0) this.#rows[at + 3] = version;
  }

  #find(station: number): number {
    const rows = this.#rows;
    for (let low = 0, high = rows.length / FIELDS; low < high; ) {
      const middle = (low + high) >>> 1;
      if (rows[middle * FIELDS] === station) return middle * FIELDS;
      if (rows[middle * FIELDS]! < station) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  #rowAt(at: number): FlowTotal {
    const rows = this.#rows;
    return { station: rows[at]!, departures: rows[at + 1]!, arrivals: rows[at + 2]!, version: rows[at + 3]! };
  }
}

export interface StoredTripDay {
  /** In the order of their blocks. */
  readonly periods: [window: WindowName, number: number][];
  readonly users: [station: number, count: number][];
}

/** Stations' departures and arrivals in the periods that start on one day. Stations with no movement are absent. */
export class TripDay {
  /** How many distinct users left each station. The sets themselves are in the month's unit. */
  readonly users: Map<number, number>;
  readonly #periods: { readonly window: WindowName; readonly number: number; readonly flows: Flows }[];
  /** A cached size. The cache asks every day for its size often, and most days no longer change. */
  #flowBytes: number | null = null;

  constructor(stored: StoredUnit<StoredTripDay> | null) {
    this.users = new Map(stored?.data.users);
    this.#periods = (stored?.data.periods ?? []).map(([window, number], block) => {
      return { window, number, flows: new Flows(numbersOf(Int32Array, stored?.blocks[block])) };
    });
  }

  get sizeBytes(): number {
    this.#flowBytes ??= sum(this.#periods, ({ flows }) => 200 + flows.rows.byteLength);
    return 1000 + 50 * this.users.size + this.#flowBytes;
  }

  add({ window, number, flows }: FlowsPane, version: number): void {
    if (!this.flowsIn(window, number)) this.#periods.push({ window, number, flows: new Flows() });
    this.flowsIn(window, number)?.add(flows, version);
    this.#flowBytes = null;
  }

  flowsIn(window: WindowName, number: number): Flows | undefined {
    return this.#periods.find((period) => period.number === number && period.window === window)?.flows;
  }

  save(): StoredUnit<StoredTripDay> {
    return {
      data: { periods: this.#periods.map(({ window, number }) => [window, number]), users: [...this.users] },
      blocks: this.#periods.map(({ flows }) => blockOf(flows.rows)),
    };
  }
}

export const TRIP_DAY: UnitKind<TripDay, StoredTripDay> = {
  name: "trips",
  share: 0.1,
  compress: true,
  load: (stored) => new TripDay(stored),
};
