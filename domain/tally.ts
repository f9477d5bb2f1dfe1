const FIRST_CAPACITY = 16;

/** Rows to add to a tally, column by column. */
export interface Columns {
  /** One for each of the key's columns. */
  readonly key: readonly Int32Array[];
  /** One each, if absent. */
  readonly trips?: Float64Array;
  readonly durationS: Float64Array;
}

/**
 * Trips and their summed duration, per key of a few 32-bit integers.
 *
 * A hash table over typed arrays, because every trip is added to some twenty tallies: a `Map` would need a string or
 * an object for each key. It takes rows by the thousand, so that it stays in the processor's cache meanwhile.
 */
export class Tally {
  #size = 0;
  #key: Int32Array[];
  #trips: Float64Array = new Float64Array(FIRST_CAPACITY);
  #durationS: Float64Array = new Float64Array(FIRST_CAPACITY);
  /** A row's number plus one; 0 is a free slot. Never more than half full. */
  #slots = new Int32Array(2 * FIRST_CAPACITY);

  constructor(readonly width: number) {
    this.#key = Array.from({ length: width }, () => new Int32Array(FIRST_CAPACITY));
  }

  get size(): number {
    return this.#size;
  }

  /** Its rows, in no particular order. Good until the next `add`. */
  get columns(): Required<Columns> {
    const size = this.#size;
    const key = this.#key.map((column) => column.subarray(0, size));
    return { key, trips: this.#trips.subarray(0, size), durationS: this.#durationS.subarray(0, size) };
  }

  /** Adds these of the rows, or all. */
  add({ key, trips, durationS }: Columns, rows: Int32Array = upTo(durationS.length)): void {
    const hashes = hashesOf(key, rows);
    for (let i = 0; i < rows.length; i++) {
      const from = rows[i]!;
      const row = this.#rowOf(key, from, hashes[i]!);
      this.#trips[row]! += trips ? trips[from]! : 1;
      this.#durationS[row]! += durationS[from]!;
    }
  }

  /** The rows' numbers, in ascending order of key. A radix sort: a comparison sort took five times as long. */
  sortedRows(): Int32Array {
    let rows = upTo(this.#size);
    let spare: Int32Array = new Int32Array(this.#size);
    for (const column of this.columns.key.toReversed()) {
      const least = column.reduce((a, b) => Math.min(a, b), Infinity);
      const range = column.reduce((a, b) => Math.max(a, b), -Infinity) - least;
      for (let shift = 0; 2 ** shift <= range; shift += 8) {
        sortByByte(rows, spare, column, least, shift);
        [rows, spare] = [spare, rows];
      }
    }
    return rows;
  }

  #rowOf(key: readonly Int32Array[], from: number, hash: number): number {
    const own = this.#key;
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const row = slots[slot]! - 1;
      let column = 0;
      while (column < own.length && own[column]![row] === key[column]![from]) column++;
      if (column === own.length) return row;
    }
    const row = this.#size++;
    for (let column = 0; column < own.length; column++) own[column]![row] = key[column]![from]!;
    slots[slot] = row + 1;
    if (this.#size === this.#trips.length) this.#grow();
    return row;
  }

  #grow(): void {
    const capacity = 4 * this.#size;
    const slots = new Int32Array(2 * capacity);
    const mask = slots.length - 1;
    const hashes = hashesOf(this.#key, upTo(this.#size));
    for (let row = 0; row < hashes.length; row++) {
      let slot = hashes[row]! & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = row + 1;
    }
    this.#slots = slots;
    this.#key = this.#key.map((column) => copyInto(new Int32Array(capacity), column));
    this.#trips = copyInto(new Float64Array(capacity), this.#trips);
    this.#durationS = copyInto(new Float64Array(capacity), this.#durationS);
  }
}

function copyInto<Numbers extends Int32Array | Float64Array>(larger: Numbers, numbers: Numbers): Numbers {
  larger.set(numbers);
  return larger;
}

function upTo(count: number): Int32Array {
  const rows = new Int32Array(count);
  for (let row = 0; row < count; row++) rows[row] = row;
  return rows;
}

function hashesOf(key: readonly Int32Array[], rows: Int32Array): Int32Array {
  const hashes = new Int32Array(rows.length);
  for (const column of key) {
    for (let i = 0; i < rows.length; i++) {
      const mixed = Math.imul(hashes[i]! ^ column[rows[i]!]!, 0x9e3779b1);
      hashes[i] = mixed ^ (mixed >>> 15);
    }
  }
  return hashes;
}

/** One stable pass, by one byte of each row's distance from the least value. */
function sortByByte(rows: Int32Array, sorted: Int32Array, column: Int32Array, least: number, shift: number): void {
  const starts = new Int32Array(257);
  for (let i = 0; i < rows.length; i++) starts[(((column[i]! - least) >>> shift) & 0xff) + 1]!++;
  for (let byte = 1; byte < 256; byte++) starts[byte]! += starts[byte - 1]!;
  for (let i = 0; i < rows.length; i++) sorted[starts[((column[rows[i]!]! - least) >>> shift) & 0xff]!++] = rows[i]!;
}
