/** Counts distinct 32-bit ids other than 0, in a fifth of the memory of a `Set`. */
export class IdSet {
  #size = 0;
  #slots = new Int32Array(8);

  get size(): number {
    return this.#size;
  }

  /** Makes room for this many more, in one step rather than several. */
  #reserve(more: number): void {
    let length = this.#slots.length;
    while ((this.#size + more) * 4 > length * 3) length *= 2;
    if (length === this.#slots.length) return;
    const slots = new Int32Array(length);
    for (const member of this.#slots) if (member !== 0) insert(slots, member);
    this.#slots = slots;
  }

  /** Writes the members, in no particular order, starting at index `at`. */
  copyTo(target: Int32Array, at: number): void {
    for (const member of this.#slots) if (member !== 0) target[at++] = member;
  }

  addAll(ids: Int32Array): void {
    this.#reserve(ids.length);
    for (let i = 0; i < ids.length; i++) if (insert(this.#slots, ids[i]!)) this.#size++;
  }
}

/** Returns whether the id was new. */
function insert(slots: Int32Array, id: number): boolean {
  const mask = slots.length - 1;
  const hash = Math.imul(id, 0x9e3779b1);
  let slot = (hash ^ (hash >>> 15)) & mask;
  for (; slots[slot] !== 0; slot = (slot + 1) & mask) if (slots[slot] === id) return false;
  slots[slot] = id;
  return true;
}
