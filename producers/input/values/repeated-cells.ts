import { enlarged, hashOf, standsAt } from "../../../common/text-column.ts";
import { MOST_CODE_LENGTH, MOST_STATIONS } from "../limits.ts";
import type { CsvRow } from "../text/csv-row.ts";
import { decode, detached } from "../text/encoding.ts";
import type { Plain } from "./fast-cells.ts";

const MOST_REMEMBERED = 2 * MOST_STATIONS;
/** The cell being looked up: its length, and then its bytes, four to a word. A cell that does not fit is not cached. */
const cell = new Int32Array(1 + MOST_CODE_LENGTH);

/**
 * Caches the values of a column with few distinct cells, such as station ids, so that each is parsed once. The cells
 * are held in typed arrays, because a `Map` of strings does not stay in the CPU's cache while the file streams through.
 */
export class RepeatedCells<Value> {
  readonly #values: Value[] = [];
  /** For each known cell, its index among the values, and then its words. */
  #words: Int32Array = new Int32Array(16);
  #wordsEnd = 0;
  /** A hash table that is never more than half full. A slot holds where a cell's words start, or 0 if it is free. */
  #slots = new Int32Array(16);

  constructor(
    private readonly column: number | undefined,
    private readonly plain: Plain<Value>,
  ) {}

  in(row: CsvRow): Value {
    const { column } = this;
    if (column === undefined) {
      if (this.#values.length === 0) this.#values.push(this.plain(undefined));
      return this.#values[0] as Value;
    }
    const { view } = row;
    const start = row.starts[column]!;
    const length = row.ends[column]! - start;
    const count = 1 + ((length + 3) >> 2);
    if (count > cell.length) return this.plain(row.textAt(column));
    cell[0] = length;
    for (let i = 1; i < count; i++) cell[i] = view.getInt32(start + 4 * i - 4, true);
    if (length & 3) cell[count - 1]! &= (1 << (8 * (length & 3))) - 1;
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let slot = hashOf(cell, 0, count) & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const at = slots[slot]!;
      if (standsAt(cell, 0, count, this.#words, at)) return this.#values[this.#words[at - 1]!] as Value;
    }
    const value = this.plain(decode(detached(row.rawAt(column))));
    if (this.#values.length < MOST_REMEMBERED) this.#remember(count, value);
    return value;
  }

  #remember(count: number, value: Value): void {
    const at = this.#wordsEnd + 1;
    this.#wordsEnd = at + count;
    if (this.#wordsEnd > this.#words.length) this.#words = enlarged(this.#words, 2 * this.#wordsEnd);
    this.#words[at - 1] = this.#values.push(value) - 1;
    this.#words.set(cell.subarray(0, count), at);
    const old = this.#slots;
    if (2 * this.#values.length > old.length) {
      this.#slots = new Int32Array(2 * old.length);
      for (const known of old) if (known !== 0) this.#index(known);
    }
    this.#index(at);
  }

  #index(at: number): void {
    const mask = this.#slots.length - 1;
    let slot = hashOf(this.#words, at, at + 1 + ((this.#words[at]! + 3) >> 2)) & mask;
    while (this.#slots[slot] !== 0) slot = (slot + 1) & mask;
    this.#slots[slot] = at;
  }
}
