import { hasTextIds, isTextKey, rankOf } from "../domain/station-id.ts";
import type { Tally } from "../domain/tally.ts";
import type { Dimension } from "./analysis.ts";
import { NO_STATION } from "./dimensions.ts";
import type { Group } from "./measures.ts";
import { sortedRows } from "./sort.ts";

/** `rankOf` leaves no room before station 0, so every station moves up by one. */
const placeOf = (key: number) => (key === NO_STATION ? -(2 ** 31) : rankOf(key) + 1);

/** A cursor over the groups of a tally's rows that share their first `width` key columns, in order. */
export class Groups implements Group {
  readonly key: number[];
  trips = 0;
  durationS = 0;
  parts: Group["parts"][number][] = [];
  readonly #columns: Tally["columns"];
  readonly #rows: Int32Array;
  #next = 0;
  #tableTrips: number | undefined;

  constructor(tally: Tally, dimensions: readonly Dimension[], width: number) {
    this.key = new Array(width).fill(0);
    this.#columns = tally.columns;
    const key = this.#columns.key.map((column, i) =>
      dimensions[i]?.isStation && hasTextIds() && column.some(isTextKey) ? column.map(placeOf) : column,
    );
    this.#rows = sortedRows({ ...this.#columns, key });
  }

  get tableTrips(): number {
    this.#tableTrips ??= this.#columns.trips.reduce((sum, trips) => sum + trips, 0);
    return this.#tableTrips;
  }

  /** Moves to the group with this key, which is empty if the tally lacks it. Keys must come in order, and miss no group. */
  follow(key: readonly number[]): void {
    for (let i = 0; i < key.length; i++) this.key[i] = key[i]!;
    if (this.#next < this.#rows.length && this.#holds(this.#rows[this.#next]!)) this.advance();
    else Object.assign(this, { trips: 0, durationS: 0, parts: [] });
  }

  /** Moves to the next group, if there is one. */
  advance(): boolean {
    if (this.#next === this.#rows.length) return false;
    const { key, trips, durationS } = this.#columns;
    const split = key.at(this.key.length);
    for (let i = 0; i < this.key.length; i++) this.key[i] = key[i]![this.#rows[this.#next]!]!;
    this.trips = 0;
    this.durationS = 0;
    if (split) this.parts = [];
    do {
      const row = this.#rows[this.#next++]!;
      this.trips += trips[row]!;
      this.durationS += durationS[row]!;
      if (split) this.parts.push({ value: split[row]!, trips: trips[row]! });
    } while (split && this.#next < this.#rows.length && this.#holds(this.#rows[this.#next]!));
    return true;
  }

  #holds(row: number): boolean {
    for (let i = 0; i < this.key.length; i++) if (this.#columns.key[i]![row] !== this.key[i]) return false;
    return true;
  }
}
