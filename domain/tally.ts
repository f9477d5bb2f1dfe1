const FIRST_CAPACITY = 16;
/** Rows are looked up this many at a time. */
const GROUP = 64;
const ROWS_IN_CACHE = 2000;
const peeks = new Int32Array(GROUP);
/** Where a row's key begins, after its two sums. */
const KEY_WORD = 4;

/** Rows to add to a tally, column by column. */
export interface Columns {
  /** One array for each column of the key. */
  readonly key: readonly Int32Array[];
  readonly trips: Float64Array;
  readonly durationS: Float64Array;
}

/**
 * This is a hash table over typed arrays. Every trip is added to about twenty tallies, and a `Map` would need a string
 * or an object for each key. Rows are added thousands at a time, so that the table stays in the CPU cache.
 */
export class Tally {
  #size = 0;
  /** Each row's trips, seconds and key lie side by side, so that reading a row costs one cache miss instead of five. */
  #sums: Float64Array;
  /** The same memory as `#sums`, for the keys. */
  #words: Int32Array;
  /** A row's length in `#sums`. */
  readonly #stride: number;
  /** Each slot holds a row's number plus one, or 0 if it is free. At most half of the slots are used. */
  #slots = new Int32Array(2 * FIRST_CAPACITY);

  constructor(readonly width: number) {
    this.#stride = 2 + Math.ceil(width / 2);
    this.#sums = new Float64Array(this.#stride * FIRST_CAPACITY);
    this.#words = new Int32Array(this.#sums.buffer);
  }

  get size(): number {
    return this.#size;
  }

  /** A copy of its rows, in no particular order. */
  get columns(): Columns {
    const size = this.#size;
    const stride = this.#stride;
    const keyAt = (k: number) => copyColumn(this.#words, KEY_WORD + k, 2 * stride, new Int32Array(size));
    const sumAt = (place: number) => copyColumn(this.#sums, place, stride, new Float64Array(size));
    return { key: Array.from({ length: this.width }, (_, k) => keyAt(k)), trips: sumAt(0), durationS: sumAt(1) };
  }

  /** Adds the rows whose numbers are in `chosen`. By default it adds every row. */
  add(columns: Columns, chosen: Int32Array = upTo(columns.trips.length)): void {
    const hashes = new Int32Array(chosen.length);
    for (const column of columns.key) mixAll(hashes, column, chosen);
    // An empty tally is often given a whole other tally, and then every key is new.
    if (this.#size === 0) this.#reserve(chosen.length);
    for (let first = 0; first < chosen.length; first += GROUP) {
      const end = Math.min(chosen.length, first + GROUP);
      if (2 * (this.#size + GROUP) > this.#slots.length) this.#reserve(this.#size + GROUP);
      if (this.#size > ROWS_IN_CACHE) this.#peek(hashes, first, end);
      this.#addRange(columns, chosen, hashes, first, end);
    }
  }

  /** In a large tally nearly every look-up misses the CPU cache. Reading ahead lets the CPU wait for many at once. */
  #peek(hashes: Int32Array, from: number, to: number): void {
    const words = this.#words;
    const slots = this.#slots;
    const rowWords = 2 * this.#stride;
    for (let i = from; i < to; i++) peeks[i - from] = slots[hashes[i]! & (slots.length - 1)]!;
    for (let i = 0; i < to - from; i++) peeks[i] = words[Math.max(0, peeks[i]! - 1) * rowWords]!;
  }

  /** The caller must have reserved enough room for the case that every key is new. */
  #addRange(columns: Columns, chosen: Int32Array, hashes: Int32Array, from: number, to: number): void {
    const { width } = this;
    const { key, trips, durationS } = columns;
    const stride = this.#stride;
    const sums = this.#sums;
    const words = this.#words;
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let i = from; i < to; i++) {
      const row = chosen[i]!;
      let at = 0;
      for (let slot = hashes[i]! & mask, same = -1; same < width; slot = (slot + 1) & mask) {
        if (slots[slot] === 0) {
          at = this.#size * stride;
          slots[slot] = ++this.#size;
          for (let k = 0; k < width; k++) words[2 * at + KEY_WORD + k] = key[k]![row]!;
          break;
        }
        at = (slots[slot]! - 1) * stride;
        for (same = 0; same < width && words[2 * at + KEY_WORD + same] === key[same]![row]; ) same++;
      }
      sums[at]! += trips[row]!;
      sums[at + 1]! += durationS[row]!;
    }
  }

  /** Makes room for this many rows in all. */
  #reserve(count: number): void {
    const { width } = this;
    const stride = this.#stride;
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(1, count)));
    if (2 * capacity <= this.#slots.length) return;
    const words = new Int32Array(2 * stride * capacity);
    const slots = new Int32Array(2 * capacity);
    const mask = slots.length - 1;
    words.set(this.#words.subarray(0, 2 * stride * this.#size));
    for (let row = 0; row < this.#size; row++) {
      let hash = 0;
      for (let k = 0; k < width; k++) hash = mix(hash, words[2 * row * stride + KEY_WORD + k]!);
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = row + 1;
    }
    this.#words = words;
    this.#sums = new Float64Array(words.buffer);
    this.#slots = slots;
  }
}

function copyColumn<Numbers extends Int32Array | Float64Array>(
  rows: Numbers,
  first: number,
  stride: number,
  column: Numbers,
): Numbers {
  for (let row = 0; row < column.length; row++) column[row] = rows[first + row * stride]!;
  return column;
}

function mix(hash: number, value: number): number {
  const mixed = Math.imul(hash ^ value, 0x9e3779b1);
  return mixed ^ (mixed >>> 15);
}

function mixAll(hashes: Int32Array, column: Int32Array, chosen: Int32Array): void {
  for (let i = 0; i < chosen.length; i++) hashes[i] = mix(hashes[i]!, column[chosen[i]!]!);
}

export function upTo(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}
