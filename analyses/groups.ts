import { NO_STATION } from "../domain/facts.ts";
import { isTextKey, type StationKeys } from "../domain/station.ts";
import { type Columns, type Tally, upTo } from "../domain/tally.ts";
import type { CoveredDate, Dimension } from "./analysis.ts";
import type { Group } from "./measures.ts";

/** What the cursors of one table share. */
export interface GroupLayout {
  /** The table's key columns. */
  readonly by: readonly Dimension[];
  readonly hasWholeDates: boolean;
  readonly stationKeys: StationKeys;
  datesOf(key: readonly number[]): readonly CoveredDate[];
}

const NO_PARTS: Group["parts"][number][] = [];

/** A cursor that visits a tally's groups in order. A group is the rows that agree in the table's key columns. */
export class Groups implements Group {
  readonly key: number[];
  trips = 0;
  durationS = 0;
  parts = NO_PARTS;
  readonly #layout: GroupLayout;
  readonly #columns: Tally["columns"];
  readonly #rows: Int32Array;
  #next = 0;
  #tableTrips: number | undefined;

  constructor(tally: Tally, dimensions: readonly Dimension[], layout: GroupLayout) {
    this.key = new Array(layout.by.length).fill(0);
    this.#layout = layout;
    this.#columns = tally.columns;
    const { stationKeys } = layout;
    // The row with no station must sort first. Station 0 has the lowest rank, so all ranks move up by one.
    const placeOf = (key: number) => (key === NO_STATION ? -(2 ** 31) : stationKeys.rankOf(key) + 1);
    const key = this.#columns.key.map((column, i) =>
      dimensions[i]?.isStation && stationKeys.hasTextIds && column.some(isTextKey) ? column.map(placeOf) : column,
    );
    this.#rows = sortedRows({ ...this.#columns, key });
  }

  get dates(): readonly CoveredDate[] {
    return this.#layout.datesOf(this.key);
  }

  get hasWholeDates(): boolean {
    return this.#layout.hasWholeDates;
  }

  get tableTrips(): number {
    this.#tableTrips ??= this.#columns.trips.reduce((sum, trips) => sum + trips, 0);
    return this.#tableTrips;
  }

  /**
   * Moves to the group with this key. The group is empty if the tally lacks the key. The caller must give the keys in
   * order, and must not skip a key that the tally has.
   */
  follow(key: readonly number[]): void {
    for (let i = 0; i < key.length; i++) this.key[i] = key[i]!;
    this.trips = 0;
    this.durationS = 0;
    this.parts = NO_PARTS;
    if (this.#next < this.#rows.length && this.#holds(this.#rows[this.#next]!)) this.advance();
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

/** Returns the row numbers in ascending order of key. A radix sort avoids a function call for each comparison. */
export function sortedRows({ key, trips }: Columns): Int32Array {
  let rows = upTo(trips.length);
  let spare: Int32Array = new Int32Array(rows.length);
  for (const column of key.toReversed()) {
    const [least, most] = boundsOf(column);
    for (let shift = 0; 2 ** shift <= most - least; shift += 8) {
      sortByByte(rows, spare, column, least, shift);
      [rows, spare] = [spare, rows];
    }
  }
  return rows;
}

function boundsOf(column: Int32Array): [least: number, most: number] {
  let least = column[0] ?? 0;
  let most = least;
  for (let i = 0; i < column.length; i++) {
    least = Math.min(least, column[i]!);
    most = Math.max(most, column[i]!);
  }
  return [least, most];
}

/** One stable pass, by one byte of each row's distance from the least value. */
function sortByByte(rows: Int32Array, sorted: Int32Array, column: Int32Array, least: number, shift: number): void {
  const starts = new Int32Array(257);
  for (let i = 0; i < rows.length; i++) starts[(((column[i]! - least) >>> shift) & 0xff) + 1]!++;
  for (let byte = 1; byte < 256; byte++) starts[byte]! += starts[byte - 1]!;
  for (let i = 0; i < rows.length; i++) sorted[starts[((column[rows[i]!]! - least) >>> shift) & 0xff]!++] = rows[i]!;
}
