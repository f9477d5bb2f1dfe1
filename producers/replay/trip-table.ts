/** Holds trips in little memory, so that the files which may hold the same ones can be compared trip by trip. */

import { entry, firstWhere } from "../../common/collections.ts";
import { enlarged } from "../../common/text-column.ts";
import { HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { NO_STATION } from "../../domain/facts.ts";
import type { Trip } from "../../domain/trip.ts";

/** How much of two trips is compared after their starts. Each of these includes those before it. */
export const STATIONS = 2;
const DURATION = 3;
export const RIDER = 4;
export type Depth = typeof STATIONS | typeof RIDER;

/** A row has its origin, destination, duration and rider, and then its start as an hour and the time within it. */
const WIDTH = 6;

export class TripTable {
  length = 0;
  #cells: Int32Array = new Int32Array(1024 * WIDTH);

  /** Returns the trip's row. */
  add(trip: Trip): number {
    const at = WIDTH * this.length;
    if (at === this.#cells.length) this.#cells = enlarged(this.#cells, 2 * at);
    const cells = this.#cells;
    const hour = Math.floor(trip.startMs / HOUR_MS);
    cells[at] = trip.origin ?? NO_STATION;
    cells[at + 1] = trip.destination ?? NO_STATION;
    cells[at + 2] = trip.durationS;
    cells[at + 3] = riderOf(trip);
    cells[at + 4] = hour;
    cells[at + 5] = trip.startMs - hour * HOUR_MS;
    return this.length++;
  }

  /** The start, cut to a multiple of `grainMs`, which divides an hour. */
  startMs(row: number, grainMs = 1): number {
    const withinMs = this.#cells[WIDTH * row + 5]!;
    return this.#cells[WIDTH * row + 4]! * HOUR_MS + withinMs - (withinMs % grainMs);
  }

  /** The origin, the destination and the duration. */
  route(row: number): number[] {
    return [...this.#cells.subarray(WIDTH * row, WIDTH * row + DURATION)];
  }

  /** How many rows of one list have the duration of a row of the other, or else how many have its rider's code. */
  agreeing(some: Int32Array, others: Int32Array): number {
    const inCommon = (cell: number, counts: (value: number) => boolean) => {
      const left = new Map<number, number>();
      const add = (row: number, amount: number) => {
        const value = this.#cells[WIDTH * row + cell]!;
        const count = (left.get(value) ?? 0) + amount;
        left.set(value, count);
        return count >= 0 && counts(value);
      };
      for (const row of some) add(row, 1);
      return others.filter((row) => add(row, -1)).length;
    };
    return Math.max(
      inCommon(DURATION - 1, () => true),
      inCommon(RIDER - 1, (rider) => rider < 0),
    );
  }

  /** A number that equal rows share, and other rows seldom do. */
  hash(row: number): number {
    let hash = 0;
    for (let cell = 0; cell < DURATION; cell++) hash = Math.imul(hash ^ this.#cells[WIDTH * row + cell]!, 0x9e3779b1);
    return this.startMs(row, 1000) / 1000 + (hash >>> 12) * 2 ** 32;
  }

  /** Orders two rows, for sorting. It is 0 if they agree that far. */
  order(a: number, b: number, grainMs = 1, depth: Depth = RIDER): number {
    let difference = this.startMs(a, grainMs) - this.startMs(b, grainMs);
    for (let cell = 0; cell < depth && difference === 0; cell++) {
      difference = this.#cells[WIDTH * a + cell]! - this.#cells[WIDTH * b + cell]!;
    }
    return difference;
  }
}

/** A hash, which is negative if the rider has a code. */
function riderOf({ user, userType, ageRange }: Trip): number {
  let hash = Math.imul(userType, 0x9e3779b1) ^ ageRange;
  for (let i = 0; user !== null && i < user.length; i++) hash = Math.imul(hash ^ user.charCodeAt(i), 0x01000193);
  return user === null ? hash >>> 1 : ~(hash >>> 1);
}

/** Trips that were written together: a file, one of the files that were joined into one, or an earlier replay. */
export class Part {
  readonly firstMs: number = Infinity;
  readonly lastMs: number = -Infinity;
  /** How exactly the starts are known: to the millisecond, the second, the minute or the hour. */
  readonly grainMs: number;
  readonly #sorted = new Map<number, Int32Array>();

  /** Starts that happen to be on the hour are still known to the minute, so the caller must say `isHourly`. */
  constructor(
    readonly table: TripTable,
    readonly rows: Int32Array,
    isHourly: boolean,
  ) {
    const grains = [...(isHourly ? [HOUR_MS] : []), MINUTE_MS, 1000];
    this.grainMs = grains.find((grainMs) => rows.every((row) => table.startMs(row) % grainMs === 0)) ?? 1;
    for (const row of rows) {
      const startMs = table.startMs(row);
      this.firstMs = Math.min(this.firstMs, startMs);
      this.lastMs = Math.max(this.lastMs, startMs);
    }
  }

  /** The rows that start in this period, in the table's order at this grain. */
  between(fromMs: number, untilMs: number, grainMs: number): Int32Array {
    const { table } = this;
    const rows = entry(this.#sorted, grainMs, () => this.rows.toSorted((a, b) => table.order(a, b, grainMs)));
    const firstAt = (timeMs: number) => firstWhere(rows, (row) => table.startMs(row) >= timeMs);
    return rows.subarray(firstAt(fromMs), firstAt(untilMs));
  }
}
