const PAGE_BITS = 18;
const PAGE_WORDS = 1 << PAGE_BITS;
/** Before a member's text: its id, and its length in bytes. */
const HEADER_WORDS = 2;
/** Texts are looked up this many at a time. */
const GROUP = 32;

/**
 * An exact set of strings that numbers its members from 1.
 *
 * Made for millions of trip ids and user codes. They are copied, as UTF-8, into pages outside the JavaScript heap,
 * where the garbage collector never visits them and where they cannot pin the chunk of input that they were cut from.
 */
export class TextSet {
  #size = 0;
  readonly #pages = [new Int32Array(PAGE_WORDS)];
  /** How many words each page but the last one uses. */
  readonly #pageEnds: number[] = [];
  /** The last page, as bytes. */
  #bytes = Buffer.from(this.#pages[0]!.buffer);
  /** The word where the next member goes. 0 stays unused, to mark a free slot. */
  #free = 1;
  /** Pairs of a member's hash and its address. Never more than three quarters full. */
  #slots = new Int32Array(2 * 1024);
  readonly #hashes = new Int32Array(GROUP);
  readonly #starts = new Int32Array(GROUP + 1);
  readonly #peeks = new Int32Array(GROUP);

  /** The reverse of `pages`. Every member keeps its id. */
  static fromPages(pages: readonly Int32Array[]): TextSet {
    const set = new TextSet();
    for (const [index, words] of pages.entries()) {
      if (index > 0) set.#addPage(0);
      set.#pages[index]!.set(words);
      while ((set.#free & (PAGE_WORDS - 1)) < words.length) set.#admitStored(set.#pages[index]!);
    }
    return set;
  }

  get size(): number {
    return this.#size;
  }

  get sizeBytes(): number {
    return 4 * this.#free + this.#slots.byteLength;
  }

  /** The used part of each page, not copied. */
  get pages(): Int32Array[] {
    return this.#pages.map((page, index) => page.subarray(0, this.#pageEnds[index] ?? this.#free & (PAGE_WORDS - 1)));
  }

  /** Adds those that are new, in order. So a text was new if its id is higher than every id before it. */
  idsOf(texts: readonly string[]): Int32Array {
    const ids = new Int32Array(texts.length);
    for (let first = 0; first < texts.length; first += GROUP) {
      const count = Math.min(GROUP, texts.length - first);
      if ((this.#size + count) * 8 > this.#slots.length * 3) this.#slots = grown(this.#slots);
      const page = this.#stage(texts, first, count);
      // Nearly every look-up misses the processor's cache. Reading a group's slots first lets the misses overlap.
      const mask = this.#slots.length - 2;
      for (let i = 0; i < count; i++) this.#peeks[i] = this.#slots[(this.#hashes[i]! << 1) & mask]!;
      for (let i = 0; i < count; i++)
        ids[first + i] = this.#admit(page, this.#starts[i]!, this.#starts[i + 1]!, this.#hashes[i]!);
    }
    return ids;
  }

  /** Writes a group after the last member, and notes where each text starts and its hash. */
  #stage(texts: readonly string[], first: number, count: number): Int32Array {
    let mostWords = 0;
    for (let i = 0; i < count; i++) mostWords += HEADER_WORDS + 1 + ((3 * texts[first + i]!.length) >> 2);
    if (this.#free + mostWords >= this.#pages.length * PAGE_WORDS) this.#addPage(mostWords);
    const page = this.#pages[this.#free >>> PAGE_BITS]!;
    const bytes = this.#bytes;
    let at = this.#free & (PAGE_WORDS - 1);
    for (let i = 0; i < count; i++) {
      const textAt = 4 * (at + HEADER_WORDS);
      const length = bytes.write(texts[first + i]!, textAt);
      const end = at + HEADER_WORDS + ((length + 3) >> 2);
      for (let byte = textAt + length; byte < 4 * end; byte++) bytes[byte] = 0;
      page[at + 1] = length;
      this.#hashes[i] = hashOf(page, at, end);
      this.#starts[i] = at;
      at = end;
    }
    this.#starts[count] = at;
    return page;
  }

  /** The id of the staged text. A new one moves up to the last member, over those that were not. */
  #admit(page: Int32Array, at: number, end: number, hash: number): number {
    const slots = this.#slots;
    const mask = slots.length - 2;
    let slot = (hash << 1) & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const id = slots[slot] === hash ? this.#idIfEqual(slots[slot + 1]!, page, at, end) : 0;
      if (id !== 0) return id;
    }
    const home = this.#free & (PAGE_WORDS - 1);
    if (home < at) for (let word = 1; at + word < end; word++) page[home + word] = page[at + word]!;
    page[home] = ++this.#size;
    slots[slot] = hash;
    slots[slot + 1] = this.#free;
    this.#free += end - at;
    return this.#size;
  }

  /** Takes in the text that stands at the first free word, which is known to be new. */
  #admitStored(page: Int32Array): void {
    const at = this.#free & (PAGE_WORDS - 1);
    const end = at + HEADER_WORDS + ((page[at + 1]! + 3) >> 2);
    if (++this.#size * 8 > this.#slots.length * 3) this.#slots = grown(this.#slots);
    place(this.#slots, hashOf(page, at, end), this.#free);
    this.#free += end - at;
  }

  #idIfEqual(address: number, page: Int32Array, at: number, end: number): number {
    const other = this.#pages[address >>> PAGE_BITS]!;
    const otherAt = address & (PAGE_WORDS - 1);
    for (let word = 1; at + word < end; word++) if (page[at + word] !== other[otherAt + word]) return 0;
    return other[otherAt]!;
  }

  #addPage(neededWords: number): void {
    this.#pageEnds.push(this.#free & (PAGE_WORDS - 1));
    this.#free = this.#pages.length * PAGE_WORDS;
    if (this.#free >= 2 ** 31 || neededWords >= PAGE_WORDS) throw new RangeError("Too much text for one set");
    const page = new Int32Array(PAGE_WORDS);
    this.#pages.push(page);
    this.#bytes = Buffer.from(page.buffer);
  }
}

/** Of a member's length and text. */
function hashOf(page: Int32Array, at: number, end: number): number {
  let hash = 0;
  for (let word = at + 1; word < end; word++) {
    hash = Math.imul(hash ^ page[word]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

function grown(old: Int32Array): Int32Array<ArrayBuffer> {
  // Fourfold while that is cheap, since each growth visits every member.
  const slots = new Int32Array((old.length < 2 ** 20 ? 4 : 2) * old.length);
  for (let from = 0; from < old.length; from += 2) if (old[from + 1] !== 0) place(slots, old[from]!, old[from + 1]!);
  return slots;
}

function place(slots: Int32Array, hash: number, address: number): void {
  const mask = slots.length - 2;
  let slot = (hash << 1) & mask;
  while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
  slots[slot] = hash;
  slots[slot + 1] = address;
}
