/** What the histories of trips and of stock have in common. */

import { entry } from "../common/collections.ts";
import type { Calendar, Day } from "../domain/calendar.ts";
import type { StationKeys } from "../domain/station.ts";
import type { Storage } from "./store/unit-cache.ts";
import type { StreamClock } from "./stream-clock.ts";

/** What a history uses of its fold. */
export interface HistoryContext {
  readonly calendar: Calendar;
  readonly clock: StreamClock;
  readonly stationKeys: StationKeys;
  readonly storage: Storage;
  readonly version: number;
}

/** The few facts about each day that stay in memory. */
export class DayIndex<Summary extends { readonly day: Day }> {
  readonly #byDay: Map<Day, Summary>;
  #inOrder: Summary[] | null = null;

  constructor(
    saved: readonly Summary[] | undefined,
    private readonly make: (day: Day) => Summary,
  ) {
    this.#byDay = new Map(saved?.map((summary) => [summary.day, summary]));
  }

  /** In order of day. */
  get all(): readonly Summary[] {
    this.#inOrder ??= [...this.#byDay.values()].sort((a, b) => a.day - b.day);
    return this.#inOrder;
  }

  get(day: Day): Summary | undefined {
    return this.#byDay.get(day);
  }

  /** Like `get`, but it makes a summary for a new day. */
  open(day: Day): Summary {
    if (!this.#byDay.has(day)) this.#inOrder = null;
    return entry(this.#byDay, day, this.make);
  }

  remove(day: Day): void {
    this.#byDay.delete(day);
    this.#inOrder = null;
  }
}
