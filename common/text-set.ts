import { hashOf, standsAt, type Texts, wordCountOf } from "./text-column.ts";

const PAGE_BITS = 18;
const PAGE_WORDS = 1 << PAGE_BITS;
/**
 * After the first `LONE_PAGES`, pages are cut from blocks of this many pages. A block is so large that the allocator
 * maps it separately from the operating system. So only its written parts use memory, and freeing it returns it all.
 */
const PAGES_PER_BLOCK = 33;
const LONE_PAGES = 2;
/** Texts are looked up this many at a time. */
const GROUP = 32;

const growthAt = (size: number) => (size < 2 ** 19 ? 8 : size < 2 ** 20 ? 4 : 2);

/**
 * An exact set of texts. Each new member gets an id that is higher than all earlier ids. It is made for millions of
 * trip ids and user codes: one of EMT's trip ids takes about 24 bytes, all outside the JavaScript heap.
 */
export class TextSet {
  #size = 0;
  /** 1 if each member's id is stored in the word before the member. 0 if the member's address serves as its id. */
  readonly #idWords: number;
  /** The members' words as `Texts` holds them. A member's address is that of its first word, and is never 0. */
  readonly #pages: Int32Array[] = [];
  /** How many words each page uses. */
  readonly #pageEnds: number[] = [];
  /**
   * Each slot holds a member's address, or 0 if it is free. The high bits, which no address needs yet, hold part of the
   * member's hash, so most mismatches are found without reading a page. That makes long runs of used slots cheap, and
   * up to 90% of the slots may be used.
   */
  #slots = new Int32Array(2048);
  #addressMask = 4 * PAGE_WORDS - 1;
  readonly #hashes = new Int32Array(GROUP);
  readonly #peeks = new Int32Array(GROUP);

  /** Consecutive ids are 1, 2, 3 and so on, and cost four bytes each. */
  constructor({ hasConsecutiveIds = true } = {}) {
    this.#idWords = hasConsecutiveIds ? 1 : 0;
  }

  /** The reverse of `pages`, for a set with consecutive ids. Every member keeps its id. */
  static fromPages(pages: readonly Int32Array[]): TextSet {
    const set = new TextSet();
    for (const [index, page] of pages.entries()) {
      set.#addPage();
      set.#pages[index]!.set(page);
      set.#pageEnds[index] = page.length;
      set.#eachMember(page, page.length, () => set.#size++);
    }
    if (set.#size > 0) set.#index(2 ** Math.ceil(Math.log2(2 * set.#size + GROUP)));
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

  /**
   * Returns each text's id, and adds the new texts in order. So a text was new if its id is higher than every earlier
   * id. A null text gets the id 0.
   */
  idsOf(texts: Texts): Int32Array {
    const { words, starts, length } = texts.wellFormed();
    const ids = new Int32Array(length);
    const hashes = this.#hashes;
    for (let first = 0; first < length; first += GROUP) {
      const count = Math.min(GROUP, length - first);
      for (let i = 0; i < count; i++) hashes[i] = hashOf(words, starts[first + i]!, starts[first + i + 1]!);
      // Nearly every look-up misses the CPU cache. Reading a group's slots first lets the CPU wait for them at once.
      for (let i = 0; i < count; i++) this.#peeks[i] = this.#slots[hashes[i]! & (this.#slots.length - 1)]!;
      for (let i = 0, row = first; i < count; i++, row++) {
        if (starts[row] !== starts[row + 1]) ids[row] = this.#admit(words, starts[row]!, starts[row + 1]!, hashes[i]!);
      }
    }
    return ids;
  }

  /** Returns the text's id, and adds the text if it is new. */
  #admit(words: Int32Array, from: number, to: number, hash: number): number {
    if ((this.#pageEnds.at(-1) ?? PAGE_WORDS) + 1 + to - from > PAGE_WORDS) this.#addPage();
    // Each growth visits every member, so the table grows in large steps while it is small.
    if (10 * this.#size >= 9 * this.#slots.length) this.#index(growthAt(this.#size) * this.#slots.length);
    const slots = this.#slots;
    const addressMask = this.#addressMask;
    let slot = hash & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      if (((slots[slot]! ^ hash) & ~addressMask) !== 0) continue;
      const page = this.#pages[(slots[slot]! & addressMask) >>> PAGE_BITS]!;
      const at = slots[slot]! & (PAGE_WORDS - 1);
      if (standsAt(words, from, to, page, at)) return this.#idWords ? page[at - 1]! : slots[slot]! & addressMask;
    }
    const last = this.#pages.length - 1;
    const page = this.#pages[last]!;
    let at = this.#pageEnds[last]!;
    this.#size++;
    if (this.#idWords) page[at++] = this.#size;
    const address = (last << PAGE_BITS) | at;
    slots[slot] = (hash & ~addressMask) | address;
    while (from < to) page[at++] = words[from++]!;
    this.#pageEnds[last] = at;
    return this.#idWords ? this.#size : address;
  }

  #addPage(): void {
    if (this.#pages.length * PAGE_WORDS >= 2 ** 31) throw new RangeError("Too much text for one set");
    const inBlock = (this.#pages.length - LONE_PAGES) % PAGES_PER_BLOCK;
    if (inBlock < 0) this.#pages.push(new Int32Array(PAGE_WORDS));
    else {
      const block = inBlock === 0 ? new ArrayBuffer(4 * PAGE_WORDS * PAGES_PER_BLOCK) : this.#pages.at(-1)!.buffer;
      this.#pages.push(new Int32Array(block, 4 * PAGE_WORDS * inBlock, PAGE_WORDS));
    }
    this.#pageEnds.push(1 - this.#idWords);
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
    release(this.#slots);
    const slots = new Int32Array(length);
    const hashMask = ~this.#addressMask;
    this.#pages.forEach((page, index) => {
      this.#eachMember(page, this.#pageEnds[index]!, (from, to) => {
        const hash = hashOf(page, from, to);
        let slot = hash & (length - 1);
        while (slots[slot] !== 0) slot = (slot + 1) & (length - 1);
        slots[slot] = (hash & hashMask) | (index << PAGE_BITS) | from;
      });
    });
    this.#slots = slots;
  }

  #eachMember(page: Int32Array, end: number, visit: (from: number, to: number) => void): void {
    for (let from = 1; from < end; ) {
      const to = from + wordCountOf(page[from]!);
      visit(from, to);
      from = to + this.#idWords;
    }
  }
}

/**
 * Frees a large array early. An old array's memory would wait for a full garbage collection. Transferred to a new
 * object, the memory is freed at the next minor collection.
 */
function release({ buffer }: Int32Array): void {
  if (buffer.byteLength > 4 * PAGE_WORDS) structuredClone(buffer, { transfer: [buffer as ArrayBuffer] });
}
