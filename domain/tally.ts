const FIRST_CAPACITY = 16;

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
  add({ key, trips, durationS }: Columns, chosen: Int32Array = upTo(trips.length)): void {
    const { width } = this;
    const keys = new Int32Array(width * chosen.length);
    for (let i = 0; i < width; i++) interleave(key[i]!, chosen, keys, i, width);
    for (let done = 0; done < chosen.length; ) {
      if (2 * this.#size === this.#slots.length) this.#grow();
      const end = Math.min(chosen.length, done + this.#slots.length / 2 - this.#size);
      this.#addRange(keys, trips, durationS, chosen, done, end);
      done = end;
    }
  }

  /** There must be room even if every key is new. */
  #addRange(
    keys: Int32Array,
    trips: Float64Array,
    durationS: Float64Array,
    chosen: Int32Array,
    from: number,
    to: number,
  ): void {
    const { width } = this;
    const rows = this.#rows;
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let i = from; i < to; i++) {
      let hash = 0;
      for (let k = 0; k < width; k++) hash = mix(hash, keys[i * width + k]!);
      let at = 0;
      for (let slot = hash & mask, same = 0; same < width; slot = (slot + 1) & mask) {
        if (slots[slot] === 0) {
          slots[slot] = ++this.#size;
          for (let k = 0; k < width; k++) rows[(this.#size - 1) * (width + 2) + k] = keys[i * width + k]!;
        }
        at = (slots[slot]! - 1) * (width + 2);
        for (same = 0; same < width && rows[at + same] === keys[i * width + same]; ) same++;
      }
      rows[at + width]! += trips[chosen[i]!]!;
      rows[at + width + 1]! += durationS[chosen[i]!]!;
    }
  }

  #grow(): void {
    const { width } = this;
    const rows = new Float64Array(2 * this.#rows.length);
    const slots = new Int32Array(2 * this.#slots.length);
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

function interleave(column: Int32Array, chosen: Int32Array, keys: Int32Array, index: number, width: number): void {
  for (let i = 0; i < chosen.length; i++) keys[i * width + index] = column[chosen[i]!]!;
}

export function upTo(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}
