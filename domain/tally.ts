const FIRST_CAPACITY = 16;

/**
 * Trips and their summed duration, per key of a few 32-bit integers.
 *
 * A hash table over typed arrays, because every trip is added to some twenty tallies: a `Map` would need a string or
 * an object for each key.
 */
export class Tally {
  #size = 0;
  #keys: Int32Array;
  /** Trips, then seconds, for each row. */
  #sums = new Float64Array(2 * FIRST_CAPACITY);
  /** A row's number plus one; 0 is a free slot. Never more than half full. */
  #slots = new Int32Array(2 * FIRST_CAPACITY);
  readonly #wholeKey: Int32Array;

  constructor(readonly width: number) {
    this.#keys = new Int32Array(width * FIRST_CAPACITY);
    this.#wholeKey = Int32Array.from({ length: width }, (_, column) => column);
  }

  get size(): number {
    return this.#size;
  }

  key(row: number, column: number): number {
    return this.#keys[row * this.width + column]!;
  }

  trips(row: number): number {
    return this.#sums[2 * row]!;
  }

  durationS(row: number): number {
    return this.#sums[2 * row + 1]!;
  }

  /** Adds to the key made of `values[picks[0]]`, `values[picks[1]]`… */
  add(values: Int32Array, picks: Int32Array, trips: number, durationS: number): void {
    const row = this.#rowOf(values, 0, picks);
    this.#sums[2 * row]! += trips;
    this.#sums[2 * row + 1]! += durationS;
  }

  /** Adds rows in the flat form of `keys` and `sums`. */
  addRows(keys: Int32Array, sums: Float64Array): void {
    for (let from = 0; from < sums.length / 2; from++) {
      const row = this.#rowOf(keys, from * this.width, this.#wholeKey);
      this.#sums[2 * row]! += sums[2 * from]!;
      this.#sums[2 * row + 1]! += sums[2 * from + 1]!;
    }
  }

  /** `width` numbers for each row. */
  get keys(): Int32Array {
    return this.#keys.subarray(0, this.#size * this.width);
  }

  /** Trips and seconds for each row. */
  get sums(): Float64Array {
    return this.#sums.subarray(0, 2 * this.#size);
  }

  /** The rows' numbers, in ascending order of key. */
  sortedRows(): Uint32Array {
    const keys = this.#keys;
    const { width } = this;
    return new Uint32Array(this.#size)
      .map((_, row) => row)
      .sort((a, b) => {
        for (let column = 0; column < width; column++) {
          const difference = keys[a * width + column]! - keys[b * width + column]!;
          if (difference !== 0) return difference;
        }
        return 0;
      });
  }

  #rowOf(values: Int32Array, start: number, picks: Int32Array): number {
    const { width } = this;
    const keys = this.#keys;
    const slots = this.#slots;
    const mask = slots.length - 1;
    let slot = hash(values, start, picks) & mask;
    for (; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const row = slots[slot]! - 1;
      let column = 0;
      while (column < width && keys[row * width + column] === values[start + picks[column]!]) column++;
      if (column === width) return row;
    }
    const row = this.#size++;
    for (let column = 0; column < width; column++) keys[row * width + column] = values[start + picks[column]!]!;
    slots[slot] = row + 1;
    if (2 * this.#size === slots.length) this.#grow();
    return row;
  }

  #grow(): void {
    const keys = new Int32Array(2 * this.#keys.length);
    const sums = new Float64Array(2 * this.#sums.length);
    const slots = new Int32Array(2 * this.#slots.length);
    const mask = slots.length - 1;
    keys.set(this.#keys);
    sums.set(this.#sums);
    for (let row = 0; row < this.#size; row++) {
      let slot = hash(keys, row * this.width, this.#wholeKey) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = row + 1;
    }
    this.#keys = keys;
    this.#sums = sums;
    this.#slots = slots;
  }
}

function hash(values: Int32Array, start: number, picks: Int32Array): number {
  let mixed = 0;
  for (let column = 0; column < picks.length; column++) {
    mixed = Math.imul(mixed ^ values[start + picks[column]!]!, 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  return mixed;
}
