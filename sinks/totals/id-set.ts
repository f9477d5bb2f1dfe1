/** Counts distinct 32-bit ids other than 0, in a fifth of the memory of a `Set`. */
export class IdSet {
  #size = 0;
  #slots = new Int32Array(8);

  get size(): number {
    return this.#size;
  }

  /** Tells whether the id was new. */
  add(id: number): boolean {
    if (!insert(this.#slots, id)) return false;
    if (++this.#size * 4 > this.#slots.length * 3) {
      const slots = new Int32Array(2 * this.#slots.length);
      for (const member of this.#slots) if (member !== 0) insert(slots, member);
      this.#slots = slots;
    }
    return true;
  }
}

function insert(slots: Int32Array, id: number): boolean {
  const mask = slots.length - 1;
  const hash = Math.imul(id, 0x9e3779b1);
  let slot = (hash ^ (hash >>> 15)) & mask;
  for (; slots[slot] !== 0; slot = (slot + 1) & mask) if (slots[slot] === id) return false;
  slots[slot] = id;
  return true;
}
