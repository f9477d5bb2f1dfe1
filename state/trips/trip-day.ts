import { sum } from "../../common/lists.ts";
import type { FlowsPane } from "../../domain/pane.ts";
import type { WindowName } from "../../domain/window.ts";
import { blockOf, numbersOf } from "../store/encoding.ts";
import type { StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";
import { Flows } from "./flows.ts";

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
