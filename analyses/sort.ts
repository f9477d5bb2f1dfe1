import { type Columns, upTo } from "../domain/tally.ts";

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
