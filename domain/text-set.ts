const PAGE_BITS = 20;
const PAGE_BYTES = 2 ** PAGE_BITS;
const LONGEST_PACKED = 255;

/**
 * An exact set of strings that gives each member a 32-bit id.
 *
 * Made for millions of trip ids and user codes. They are copied into pages outside the JavaScript heap, where the
 * garbage collector never visits them and where they cannot pin the chunk of input that they were cut from.
 */
export class TextSet {
  #size = 0;
  readonly #pages = [new Uint8Array(PAGE_BYTES)];
  /** Where the next member goes. A member's id is its address; 0 stays unused, to mark a free slot. */
  #free = 1;
  /** Pairs of hash and id. Never more than three quarters full. */
  #slots = new Int32Array(2 * 1024);
  /** Members that are long or not Latin-1. Their ids are negative. */
  readonly #unusual = new Map<string, number>();

  get size(): number {
    return this.#size + this.#unusual.size;
  }

  /** Adds the text if it is new. The same text always gives the same id, which is never 0. */
  idOf(text: string): number {
    const { length } = text;
    if (length > LONGEST_PACKED) return this.#unusualId(text);
    if (this.#free + length + 1 >= this.#pages.length * PAGE_BYTES) this.#addPage();
    const page = this.#pages[this.#free >>> PAGE_BITS]!;
    const at = this.#free & (PAGE_BYTES - 1);
    let hash = length;
    let bits = 0;
    page[at] = length;
    for (let i = 0; i < length; i++) {
      const code = text.charCodeAt(i);
      page[at + 1 + i] = code;
      bits |= code;
      hash = Math.imul(hash ^ code, 0x01000193);
    }
    if (bits > 0xff) return this.#unusualId(text);
    hash ^= hash >>> 15;

    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] === hash && this.#equal(slots[slot + 1]!, page, at)) return slots[slot + 1]!;
    }
    const id = this.#free;
    slots[slot] = hash;
    slots[slot + 1] = id;
    this.#free += length + 1;
    if (++this.#size * 8 > slots.length * 3) this.#grow();
    return id;
  }

  /** Adds the text, and tells whether it was new. */
  add(text: string): boolean {
    const before = this.size;
    this.idOf(text);
    return this.size > before;
  }

  #equal(id: number, page: Uint8Array, at: number): boolean {
    const other = this.#pages[id >>> PAGE_BITS]!;
    const otherAt = id & (PAGE_BYTES - 1);
    for (let i = page[at]!; i >= 0; i--) if (page[at + i] !== other[otherAt + i]) return false;
    return true;
  }

  #addPage(): void {
    this.#free = this.#pages.length * PAGE_BYTES;
    if (this.#free >= 2 ** 31) throw new RangeError("More than 2 GB of distinct ids or user codes");
    this.#pages.push(new Uint8Array(PAGE_BYTES));
  }

  #unusualId(text: string): number {
    if (!this.#unusual.has(text)) this.#unusual.set(structuredClone(text), -1 - this.#unusual.size);
    return this.#unusual.get(text)!;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from]! << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from]!;
      slots[slot + 1] = old[from + 1]!;
    }
    this.#slots = slots;
  }
}
