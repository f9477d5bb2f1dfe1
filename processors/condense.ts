import type { Tally } from "../domain/tally.ts";
import type { Column } from "./block.ts";
import { DenseKeys } from "./dense-keys.ts";

export const BLOCK_TRIPS = 32_768;
const MOST_CELLS = 2 ** 16;

const ONE_EACH = new Float64Array(BLOCK_TRIPS).fill(1);
const cellOf = new Int32Array(BLOCK_TRIPS);
/** For each cell of the grid, the number of its first row plus one. Every entry is 0 between calls. */
const firstIn = new Int32Array(MOST_CELLS);
const firsts = new Int32Array(BLOCK_TRIPS);
const trips = new Float64Array(BLOCK_TRIPS);
const summedS = new Float64Array(BLOCK_TRIPS);

/**
 * Adds rows of a block to a tally. A block spans only a few days, so the possible keys of most tallies fit in a small
 * grid. Rows with equal keys are summed in that grid with no hashing, and reach the tally as one row. If the keys do
 * not fit, as with durations, the rows are added one by one.
 */
export function addCondensed(
  tally: Tally,
  columns: readonly Column[],
  durationS: Float64Array,
  rows: Int32Array,
): void {
  const key = columns.map(({ values }) => values);
  // There are few text ids, but their keys are spread over all negative numbers, so we renumber them from 0.
  const axes = columns.map((column) => (column.least < -MOST_CELLS ? denseOf(column, durationS.length) : column));
  if (axes.reduce((cells, column) => cells * spanOf(column), 1) > MOST_CELLS)
    tally.add({ key, trips: ONE_EACH, durationS }, rows);
  else {
    cellOf.fill(0, 0, rows.length);
    for (const column of axes) if (spanOf(column) > 1) place(column, rows);
    tally.add({ key, trips, durationS: summedS }, sumCells(durationS, rows));
  }
}

function denseOf(column: Column, length: number): Column {
  if (column.dense) return column.dense;
  const keys = new DenseKeys();
  const values = new Int32Array(length);
  for (let row = 0; row < length; row++) values[row] = keys.numberOf(column.values[row]!);
  column.dense = { values, least: 0, most: keys.keys.length - 1 };
  return column.dense;
}

/** How many integers lie from the least value to the largest. */
const spanOf = ({ least, most }: Column) => most - least + 1;

function place(column: Column, rows: Int32Array): void {
  const values = column.values;
  const least = column.least | 0;
  const span = spanOf(column) | 0;
  for (let i = 0; i < rows.length; i++) cellOf[i] = Math.imul(cellOf[i]!, span) + ((values[rows[i]!]! - least) | 0);
}

/** Sums each cell into its first row, and returns those rows. */
function sumCells(durationS: Float64Array, rows: Int32Array): Int32Array {
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    const cell = cellOf[i]!;
    const first = firstIn[cell]! - 1;
    if (first >= 0) {
      trips[first]!++;
      summedS[first]! += durationS[row]!;
    } else {
      firstIn[cell] = row + 1;
      trips[row] = 1;
      summedS[row] = durationS[row]!;
      // It is safe to overwrite this entry: `count` is never above `i`, so the entry has already been read.
      cellOf[count] = cell;
      firsts[count++] = row;
    }
  }
  for (let i = 0; i < count; i++) firstIn[cellOf[i]!] = 0;
  return firsts.subarray(0, count);
}
