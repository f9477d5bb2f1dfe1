import type { Column } from "./block.ts";
import { DenseKeys } from "./dense-keys.ts";

export const BLOCK_TRIPS = 32_768;
const MOST_CELLS = 2 ** 16;
/** A column whose values lie further apart than this is numbered anew before it becomes an axis of the grid. */
const WIDEST_SPAN = 1000;

/** Some rows of a block, each of which stands for one or more trips. Both sums are indexed by the row's number. */
export interface Sums {
  readonly rows: Int32Array;
  readonly trips: Float64Array;
  readonly durationS: Float64Array;
}

const cellOf = new Int32Array(BLOCK_TRIPS);
/** For each cell of the grid, the number of its first row plus one. Every entry is 0 between calls. */
const firstIn = new Int32Array(MOST_CELLS);

/**
 * Sums the rows of a block that have equal keys into the first of them. A block spans only a few days, so the possible
 * keys of most tallies fit in a small grid, which needs no hashing.
 */
export class Condenser {
  readonly #room = {
    rows: new Int32Array(BLOCK_TRIPS),
    trips: new Float64Array(BLOCK_TRIPS),
    durationS: new Float64Array(BLOCK_TRIPS),
  };

  /** The result is valid until the next call. If the keys do not fit the grid, it is `sums` itself. */
  condense(key: readonly Column[], sums: Sums): Sums {
    const { rows } = sums;
    const fits = (axes: readonly Column[]) => axes.reduce((cells, axis) => cells * spanOf(axis), 1) <= MOST_CELLS;
    const axes = fits(key) ? key : key.map((column) => (spanOf(column) > WIDEST_SPAN ? denseOf(column) : column));
    if (!fits(axes)) return sums;
    cellOf.fill(0, 0, rows.length);
    for (const axis of axes) if (spanOf(axis) > 1) place(cellOf, axis, rows);
    const room = this.#room;
    const count = sumCells(cellOf, firstIn, sums, room);
    clearCells(firstIn, cellOf, count);
    return { rows: room.rows.subarray(0, count), trips: room.trips, durationS: room.durationS };
  }
}

/** Durations, and the keys of text ids, are few for the range that they cover. This numbers them from 0. */
function denseOf(column: Column): Column {
  if (column.dense) return column.dense;
  const { length } = column;
  const keys = new DenseKeys();
  const values = new Int32Array(length);
  for (let row = 0; row < length; row++) values[row] = keys.numberOf(column.values[row]!);
  column.dense = { values, length, least: 0, most: keys.keys.length - 1 };
  return column.dense;
}

/** How many integers lie from the least value to the largest. */
const spanOf = ({ least, most }: Column) => most - least + 1;

function place(cells: Int32Array, column: Column, rows: Int32Array): void {
  const values = column.values;
  const least = column.least | 0;
  const span = spanOf(column) | 0;
  for (let i = 0; i < rows.length; i++) cells[i] = Math.imul(cells[i]!, span) + ((values[rows[i]!]! - least) | 0);
}

/** Sums each cell into its first row, and returns how many such rows there are. Their cells then begin `cells`. */
function sumCells(cells: Int32Array, firsts: Int32Array, { rows, trips, durationS }: Sums, summed: Sums): number {
  const { rows: summedRows, trips: summedTrips, durationS: summedS } = summed;
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    const cell = cells[i]!;
    const first = firsts[cell]! - 1;
    if (first >= 0) {
      summedTrips[first]! += trips[row]!;
      summedS[first]! += durationS[row]!;
    } else {
      firsts[cell] = row + 1;
      summedTrips[row] = trips[row]!;
      summedS[row] = durationS[row]!;
      // It is safe to overwrite this entry: `count` is never above `i`, so the entry has already been read.
      cells[count] = cell;
      summedRows[count++] = row;
    }
  }
  return count;
}

function clearCells(firsts: Int32Array, cells: Int32Array, count: number): void {
  for (let i = 0; i < count; i++) firsts[cells[i]!] = 0;
}
