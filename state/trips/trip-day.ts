import { sum } from "../../common/lists.ts";
import { ascending, entry } from "../../common/maps.ts";
import type { Flow } from "../../domain/pane.ts";
import { blockOf, numbersOf } from "../store/encoding.ts";
import type { StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";
import type { FlowTotal } from "../totals.ts";
import { Flows } from "./flows.ts";

export interface StoredTripDay {
  /** The start of each hour, in the order of the hours' blocks. The first block, before those, holds the whole day. */
  readonly hours: number[];
  readonly users: [station: number, count: number][];
}

/** Stations' departures and arrivals on one local date. Stations with no movement are absent. */
export class TripDay {
  /** The counts for the whole day. They lag behind the hourly counts until the day's windows close. */
  readonly stations: Flows;
  /** How many distinct users left each station. The sets themselves are in the month's unit. */
  readonly users: Map<number, number>;
  /** By the hour's start, in no particular order. */
  readonly #hours: Map<number, Flows>;
  /** A cached size. The cache asks every day for its size often, and most days no longer change. */
  #hourBytes: number | null = null;

  constructor(stored: StoredUnit<StoredTripDay> | null) {
    const flowsIn = (block: number) => new Flows(numbersOf(Int32Array, stored?.blocks[block]));
    this.stations = flowsIn(0);
    this.users = new Map(stored?.data.users);
    this.#hours = new Map(stored?.data.hours.map((startMs, place) => [startMs, flowsIn(place + 1)]));
  }

  get sizeBytes(): number {
    this.#hourBytes ??= sum([...this.#hours.values()], ({ rows }) => 200 + rows.byteLength);
    return 1000 + 60 * this.stations.size + this.#hourBytes;
  }

  addHour(startMs: number, flows: readonly Flow[], version: number): void {
    entry(this.#hours, startMs, () => new Flows()).add(flows, version);
    this.#hourBytes = null;
  }

  /** In order of hour and then station. */
  hours(): [startMs: number, flows: FlowTotal[]][] {
    return ascending(this.#hours).map(([startMs, flows]) => [startMs, flows.values()]);
  }

  flowIn(startMs: number, station: number): FlowTotal | undefined {
    return this.#hours.get(startMs)?.get(station);
  }

  save(): StoredUnit<StoredTripDay> {
    const blocks = [this.stations, ...this.#hours.values()].map(({ rows }) => blockOf(rows));
    return { data: { hours: [...this.#hours.keys()], users: [...this.users] }, blocks };
  }
}

export const TRIP_DAY: UnitKind<TripDay, StoredTripDay> = {
  name: "trips",
  share: 0.1,
  compress: true,
  load: (stored) => new TripDay(stored),
};
