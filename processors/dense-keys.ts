/**
 * Gives keys the numbers 0, 1, 2 and so on in order of first appearance, so that they can index an array. The keys of
 * text ids are hashes, spread over 31 bits. Unlike a `Map`, this table fits in the CPU cache even for a large city.
 */
export class DenseKeys {
  /** The keys, indexed by their numbers. */
  readonly keys: number[] = [];
  /** Each slot is a pair: a key, and its number plus one (0 in a free slot). At most half of the slots are used. */
  #slots = new Int32Array(2 * 512);

  numberOf(key: number): number {
    const slots = this.#slots;
    const found = slots[slotOf(slots, key) + 1]!;
    return found === 0 ? this.#admit(key) : found - 1;
  }

  #admit(key: number): number {
    const { keys } = this;
    const isFull = 4 * keys.push(key) > this.#slots.length;
    if (isFull) this.#slots = new Int32Array(2 * this.#slots.length);
    for (let number = isFull ? 0 : keys.length - 1; number < keys.length; number++) {
      this.#slots.set([keys[number]!, number + 1], slotOf(this.#slots, keys[number]!));
    }
    return keys.length - 1;
  }
}

/** The index of the key's slot, or of the free slot where the key belongs. */
function slotOf(slots: Int32Array, key: number): number {
  const mask = slots.length - 2;
  let at = (Math.imul(key, 0x9e3779b1) >>> 12) & mask;
  while (slots[at + 1] !== 0 && slots[at] !== key) at = (at + 2) & mask;
  return at;
}
