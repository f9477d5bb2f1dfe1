const FIRST_CAPACITY = 16;
/** Rows are looked up this many at a time. */
const GROUP = 64;
const ROWS_IN_CACHE = 2000;
const peeks = new Float64Array(GROUP);

/** Rows to add to a tally, column by column. */
export interface Columns {
  /** One for each of the key's columns. */
  readonly key: readonly Int32Array[];
  readonly trips: Float64Array;
  readonly durationS: Float64Array;
}

/**
 * Trips and their summed duration, per key of one or more 32-bit integers.
 *
 * A hash table over typed arrays, because every trip is added to some twenty tallies: a `Map` would need a string or
 * an object for each key. It takes rows by the thousand, so that it stays in the processor's cache meanwhile.
 */
export class Tally {
  #size = 0;
  /** Each row's key, trips and seconds, side by side, so that a row costs one miss of the cache and not five. */
  #rows: Float64Array;
  /** A row's number plus one; 0 is a free slot. Never more than half full. */
  #slots = new Int32Array(2 * FIRST_CAPACITY);

  constructor(readonly width: number) {
    this.#rows = new Float64Array((width + 2) * FIRST_CAPACITY);
  }

  get size(): number {
    return this.#size;
  }

  /** A copy of its rows, in no particular order. */
  get columns(): Columns {
    const { width } = this;
    const key: Int32Array[] = [];
    for (let i = 0; i < width; i++) key.push(new Int32Array(this.#column(i)));
    return { key, trips: this.#column(width), durationS: this.#column(width + 1) };
  }

  /** Adds these of the rows, or all. */
  add(columns: Columns, chosen: Int32Array = upTo(columns.trips.length)): void {
    const hashes = new Int32Array(chosen.length);
    for (const column of columns.key) mixAll(hashes, column, chosen);
    // The first rows are often a whole tally of someone else's, and then every key is new.
    if (this.#size === 0) this.#reserve(chosen.length);
    for (let first = 0; first < chosen.length; first += GROUP) {
      const end = Math.min(chosen.length, first + GROUP);
      if (2 * (this.#size + GROUP) > this.#slots.length) this.#reserve(this.#size + GROUP);
      if (this.#size > ROWS_IN_CACHE) this.#peek(hashes, first, end);
      this.#addRange(columns, chosen, hashes, first, end);
    }
  }

  /** In a large tally nearly every look-up misses the processor's cache. Reading ahead lets the misses overlap. */
  #peek(hashes: Int32Array, from: number, to: number): void {
    const rows = this.#rows;
    const slots = this.#slots;
    const stride = this.width + 2;
    for (let i = from; i < to; i++) peeks[i - from] = slots[hashes[i]! & (slots.length - 1)]!;
    for (let i = 0; i < to - from; i++) peeks[i] = rows[Math.max(0, (peeks[i]! | 0) - 1) * stride]!;
  }

  /** There must be room even if every key is new. */
  #addRange(columns: Columns, chosen: Int32Array, hashes: Int32Array, from: number, to: number): void {
    const { width } = this;
    const { key, trips, durationS } = columns;
    const rows = this.#rows;
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let i = from; i < to; i++) {
      const row = chosen[i]!;
      let at = 0;
      for (let slot = hashes[i]! & mask, same = -1; same < width; slot = (slot + 1) & mask) {
        if (slots[slot] === 0) {
          at = this.#size * (width + 2);
          slots[slot] = ++this.#size;
          for (let k = 0; k < width; k++) rows[at + k] = key[k]![row]!;
          break;
        }
        at = (slots[slot]! - 1) * (width + 2);
        for (same = 0; same < width && rows[at + same] === key[same]![row]; ) same++;
      }
      rows[at + width]! += trips[row]!;
      rows[at + width + 1]! += durationS[row]!;
    }
  }

  /** Makes room for this many rows in all. */
  #reserve(count: number): void {
    const { width } = this;
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(1, count)));
    if (2 * capacity <= this.#slots.length) return;
    const rows = new Float64Array((width + 2) * capacity);
    const slots = new Int32Array(2 * capacity);
    const mask = slots.length - 1;
    rows.set(this.#rows);
    for (let row = 0; row < this.#size; row++) {
      let hash = 0;
      for (let k = 0; k < width; k++) hash = mix(hash, rows[row * (width + 2) + k]!);
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = row + 1;
    }
    this.#rows = rows;
    this.#slots = slots;
  }

  #column(index: number): Float64Array {
    const column = new Float64Array(this.#size);
    for (let row = 0; row < column.length; row++) column[row] = this.#rows[row * (this.width + 2) + index]!;
    return column;
  }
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
