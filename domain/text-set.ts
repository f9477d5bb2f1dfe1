import { hashOf, standsAt, type Texts, wordCountOf } from "./texts.ts";

const PAGE_BITS = 18;
const PAGE_WORDS = 1 << PAGE_BITS;
/** Texts are looked up this many at a time. */
const GROUP = 32;

/**
 * An exact set of texts that numbers its members from 1. Made for millions of trip ids and user codes: one of EMT's
 * ids takes about 28 bytes, all outside the JavaScript heap.
 */
export class TextSet {
  #size = 0;
  /** Each member's id, and then its words as `Texts` holds them. A member's address is that of its first such word. */
  readonly #pages: Int32Array[] = [];
  /** How many words each page uses. */
  readonly #pageEnds: number[] = [];
  /**
   * A member's address, or 0. The bits that no address needs yet are those of the member's hash, which saves most
   * visits to the pages. Never more than three quarters full.
   */
  #slots = new Int32Array(1024);
  #addressMask = 4 * PAGE_WORDS - 1;
  readonly #hashes = new Int32Array(GROUP);
  readonly #peeks = new Int32Array(GROUP);

  /** The reverse of `pages`. Every member keeps its id. */
  static fromPages(pages: readonly Int32Array[]): TextSet {
    const set = new TextSet();
    for (const page of pages) {
      eachMember(page, page.length, (from, to) => set.#admit(page, from, to, hashOf(page, from, to)));
    }
    return set;
  }

  get size(): number {
    return this.#size;
  }

  get sizeBytes(): number {
    return 4 * this.#pageEnds.reduce((sum, words) => sum + words, 0) + this.#slots.byteLength;
  }

  /** The used part of each page, not copied. */
  get pages(): Int32Array[] {
    return this.#pages.map((page, index) => page.subarray(0, this.#pageEnds[index]));
  }

  /** Adds those that are new, in order. So a text was new if its id is higher than every id before it. Null gets 0. */
  idsOf(texts: Texts): Int32Array {
    const { words, starts, length } = texts.wellFormed();
    const ids = new Int32Array(length);
    const hashes = this.#hashes;
    for (let first = 0; first < length; first += GROUP) {
      const count = Math.min(GROUP, length - first);
      for (let i = 0; i < count; i++) hashes[i] = hashOf(words, starts[first + i]!, starts[first + i + 1]!);
      // Nearly every look-up misses the processor's cache. Reading a group's slots first lets the misses overlap.
      for (let i = 0; i < count; i++) this.#peeks[i] = this.#slots[hashes[i]! & (this.#slots.length - 1)]!;
      for (let i = 0, row = first; i < count; i++, row++) {
        if (starts[row] !== starts[row + 1]) ids[row] = this.#admit(words, starts[row]!, starts[row + 1]!, hashes[i]!);
      }
    }
    return ids;
  }

  /** The text's id. */
  #admit(words: Int32Array, from: number, to: number, hash: number): number {
    if ((this.#pageEnds.at(-1) ?? PAGE_WORDS) + 1 + to - from > PAGE_WORDS) this.#addPage();
    // Eightfold while that is cheap, since each growth visits every member.
    if (4 * this.#size >= 3 * this.#slots.length) this.#index((this.#size < 2 ** 19 ? 8 : 2) * this.#slots.length);
    const slots = this.#slots;
    const addressMask = this.#addressMask;
    let slot = hash & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      if (((slots[slot]! ^ hash) & ~addressMask) !== 0) continue;
      const page = this.#pages[(slots[slot]! & addressMask) >>> PAGE_BITS]!;
      const at = slots[slot]! & (PAGE_WORDS - 1);
      if (standsAt(words, from, to, page, at)) return page[at - 1]!;
    }
    const last = this.#pages.length - 1;
    const page = this.#pages[last]!;
    let at = this.#pageEnds[last]!;
    page[at++] = ++this.#size;
    slots[slot] = (hash & ~addressMask) | (last << PAGE_BITS) | at;
    while (from < to) page[at++] = words[from++]!;
    this.#pageEnds[last] = at;
    return this.#size;
  }

  #addPage(): void {
    if (this.#pages.length * PAGE_WORDS >= 2 ** 31) throw new RangeError("Too much text for one set");
    this.#pages.push(new Int32Array(PAGE_WORDS));
    this.#pageEnds.push(0);
    if (this.#pages.length * PAGE_WORDS - 1 > this.#addressMask) this.#widenAddresses();
  }

  /** Takes one bit of each slot from the hash, and gives it to the address. */
  #widenAddresses(): void {
    const bit = this.#addressMask + 1;
    const slots = this.#slots;
    for (let slot = 0; slot < slots.length; slot++) slots[slot]! &= ~bit;
    this.#addressMask |= bit;
  }

  #index(length: number): void {
    const slots = new Int32Array(length);
    const hashMask = ~this.#addressMask;
    this.#pages.forEach((page, index) => {
      eachMember(page, this.#pageEnds[index]!, (from, to) => {
        const hash = hashOf(page, from, to);
        let slot = hash & (length - 1);
        while (slots[slot] !== 0) slot = (slot + 1) & (length - 1);
        slots[slot] = (hash & hashMask) | (index << PAGE_BITS) | from;
      });
    });
    this.#slots = slots;
  }
}

function eachMember(page: Int32Array, end: number, visit: (from: number, to: number) => void): void {
  for (let from = 1; from < end; ) {
    const to = from + wordCountOf(page[from]!);
    visit(from, to);
    from = to + 1;
  }
}
