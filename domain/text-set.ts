const PAGE_BITS = 18;
const PAGE_WORDS = 2 ** PAGE_BITS;
/** A length, and three bytes for each UTF-16 unit, rounded up to words. */
const wordsFor = (text: string) => 2 + ((3 * text.length) >> 2);

/**
 * An exact set of strings that gives each member an id.
 *
 * Made for millions of trip ids and user codes. They are copied, as UTF-8, into pages outside the JavaScript heap,
 * where the garbage collector never visits them and where they cannot pin the chunk of input that they were cut from.
 */
export class TextSet {
  #size = 0;
  readonly #pages = [new Int32Array(PAGE_WORDS)];
  /** The last page, as bytes. */
  #bytes = Buffer.from(this.#pages[0]!.buffer);
  /** The word where the next member goes. A member's id is its address; 0 stays unused, to mark a free slot. */
  #free = 1;
  /** Pairs of hash and id. Never more than three quarters full. */
  #slots = new Int32Array(2 * 1024);

  get size(): number {
    return this.#size;
  }

  /** Adds the text if it is new. The same text always gives the same id, a 32-bit integer above 0. */
  idOf(text: string): number {
    if (this.#free + wordsFor(text) >= this.#pages.length * PAGE_WORDS) this.#addPage(text);
    const page = this.#pages[this.#free >>> PAGE_BITS]!;
    const at = this.#free & (PAGE_WORDS - 1);
    const length = this.#bytes.write(text, 4 * at + 4);
    const end = at + 1 + ((length + 3) >> 2);
    page[at] = length;
    for (let byte = 4 * at + 4 + length; byte < 4 * end; byte++) this.#bytes[byte] = 0;
    let hash = 0;
    for (let word = at; word < end; word++) {
      hash = Math.imul(hash ^ page[word]!, 0x9e3779b1);
      hash ^= hash >>> 15;
    }

    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] === hash && this.#equal(slots[slot + 1]!, page, at, end)) return slots[slot + 1]!;
    }
    const id = this.#free;
    slots[slot] = hash;
    slots[slot + 1] = id;
    this.#free += end - at;
    if (++this.#size * 8 > slots.length * 3) this.#grow();
    return id;
  }

  /** Adds the text, and tells whether it was new. */
  add(text: string): boolean {
    const before = this.#size;
    this.idOf(text);
    return this.#size > before;
  }

  #equal(id: number, page: Int32Array, at: number, end: number): boolean {
    const other = this.#pages[id >>> PAGE_BITS]!;
    const shift = (id & (PAGE_WORDS - 1)) - at;
    for (let word = at; word < end; word++) if (page[word] !== other[word + shift]) return false;
    return true;
  }

  #addPage(text: string): void {
    this.#free = this.#pages.length * PAGE_WORDS;
    if (this.#free >= 2 ** 31 || wordsFor(text) >= PAGE_WORDS) throw new RangeError("Too much text for one set");
    const page = new Int32Array(PAGE_WORDS);
    this.#pages.push(page);
    this.#bytes = Buffer.from(page.buffer);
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
