/** The encodings of a text. A text's first 32-bit word is four times its length in bytes, plus its encoding. */
const UTF8 = 0;
const HEX = 1;
/** For text with half of a surrogate pair, which UTF-8 cannot hold. */
const UTF16 = 2;

const HALF_PAIR = /\p{Surrogate}/u;
const DIGITS = Buffer.from("0123456789abcdef");
/** Each byte's two hexadecimal digits, as one 16-bit number. */
const PAIRS = Uint16Array.from({ length: 256 }, (_, byte) => DIGITS[byte >> 4]! | (DIGITS[byte & 15]! << 8));
/**
 * The reverse of `PAIRS`. Any other pair maps to -1. Capital letters do not count as digits, because decoding would
 * turn them into lower case.
 */
const BYTES = new Int16Array(2 ** 16).fill(-1);
for (let byte = 0; byte < 256; byte++) BYTES[PAIRS[byte]!] = byte;

/** A work buffer, several times as large as the longest text that a reader or a topic accepts. */
const scratchWords = new Int32Array(2 ** 16);
const scratchView = new DataView(scratchWords.buffer);
const scratch = Buffer.from(scratchWords.buffer);
/** For short texts it takes half the time of `Buffer.write`. */
const encoder = new TextEncoder();

/**
 * Trip ids and user codes are mostly hexadecimal, and such a text takes half a byte for each digit. Unlike a string, a
 * text here is never visited by the garbage collector, and does not keep its chunk of input in memory.
 */
export class Texts implements Iterable<string | null> {
  length = 0;
  words: Int32Array;
  /** Text `i` has the words from `starts[i]` up to `starts[i + 1]`. A null text has no words. */
  starts: Int32Array;

  /** The arguments are initial capacities. The arrays grow as needed. */
  constructor(texts = 7, words = 16) {
    this.starts = new Int32Array(texts + 1);
    this.words = new Int32Array(words);
  }

  static of(texts: readonly (string | null)[]): Texts {
    const column = new Texts(texts.length, texts.length * (2 + ((texts[0]?.length ?? 0) >> 3)));
    for (const text of texts) column.push(text);
    return column;
  }

  isNull(row: number): boolean {
    return this.starts[row] === this.starts[row + 1];
  }

  /** The number of digits if the text is stored as hexadecimal, and otherwise 0. */
  digitsAt(row: number): number {
    const head = this.isNull(row) ? 0 : this.words[this.starts[row]!]!;
    return (head & 3) === HEX ? head >> 2 : 0;
  }

  /** Writes a text that is held as hexadecimal, and returns where it ends. */
  writeDigits(row: number, target: DataView, at: number): number {
    const { words, starts } = this;
    const pairs = PAIRS;
    for (let i = starts[row]! + 1, end = starts[row + 1]!; i < end; i++, at += 8) {
      const word = words[i]!;
      target.setInt32(at, pairs[word >>> 24]! | (pairs[(word >>> 16) & 255]! << 16), true);
      target.setInt32(at + 4, pairs[(word >>> 8) & 255]! | (pairs[word & 255]! << 16), true);
    }
    return at;
  }

  at(row: number): string | null {
    if (this.isNull(row)) return null;
    const start = this.starts[row]!;
    const head = this.words[start]!;
    if ((head & 3) === HEX) return scratch.toString("latin1", 0, this.writeDigits(row, scratchView, 0));
    scratchWords.set(this.words.subarray(start + 1, this.starts[row + 1]));
    return scratch.toString((head & 3) === UTF8 ? "utf8" : "utf16le", 0, head >> 2);
  }

  *[Symbol.iterator](): Iterator<string | null> {
    for (let row = 0; row < this.length; row++) yield this.at(row);
  }

  /** Returns the texts with every unpaired surrogate replaced, as happens to a text that goes through a topic. */
  wellFormed(): Texts {
    for (let row = 0; row < this.length; row++) {
      if (this.isNull(row) || (this.words[this.starts[row]!]! & 3) !== UTF16) continue;
      return Texts.of(Array.from(this, (text) => text && Buffer.from(text).toString()));
    }
    return this;
  }

  /** Splits the column into parts of at most `most` texts. */
  slices(most: number): Texts[] {
    if (this.length > 0 && this.length <= most) return [this];
    const parts: Texts[] = [];
    for (let row = 0; row < this.length; row++) {
      if (row % most === 0) parts.push(new Texts(most));
      parts.at(-1)?.pushFrom(this, row);
    }
    return parts;
  }

  /**
   * Sorts the texts into `count` columns, keeping their order. `groups` has each text's column, or a negative number to
   * leave the text out. The columns share their memory, because many small arrays are slow to allocate.
   */
  grouped(groups: Int32Array, count: number): Texts[] {
    // For each group, `nextRow` and `nextWord` first get its size, then its start, and in the end they reach its end.
    const [nextRow, nextWord] = [new Int32Array(count + 1), new Int32Array(count + 1)];
    measureGroups(this, groups, nextRow.subarray(1), nextWord.subarray(1));
    for (let group = 1; group <= count; group++) {
      nextRow[group]! += nextRow[group - 1]!;
      nextWord[group]! += nextWord[group - 1]!;
    }
    const all = new Texts(nextRow[count]!, nextWord[count]!);
    copyToGroups(this, groups, all, nextRow, nextWord);
    return Array.from({ length: count }, (_, group) => {
      const part = new Texts(0, 0);
      part.words = all.words.subarray(0, nextWord[group]);
      part.starts = all.starts.subarray(nextRow[group - 1] ?? 0, nextRow[group]! + 1);
      part.length = part.starts.length - 1;
      return part;
    });
  }

  push(text: string | null): void {
    if (text === null) return void this.#open(0);
    if (3 * text.length + 4 > scratch.length) throw new RangeError("A text is too long for a column");
    let bytes = encoder.encodeInto(text, scratch).written;
    if (bytes > 0 && bytes % 8 === 0 && this.pushDigits(scratchView, 0, bytes)) return;
    const form = bytes !== text.length && HALF_PAIR.test(text) ? UTF16 : UTF8;
    if (form === UTF16) bytes = scratch.write(text, "utf16le");
    const count = (bytes + 3) >> 2;
    for (let byte = bytes; byte < 4 * count; byte++) scratch[byte] = 0;
    const at = this.#open(1 + count);
    this.words[at] = 4 * bytes + form;
    for (let i = 0; i < count; i++) this.words[at + 1 + i] = scratchWords[i]!;
  }

  pushFrom(other: Texts, row: number): void {
    const from = other.starts[row]!;
    const count = other.starts[row + 1]! - from;
    const at = this.#open(count);
    const source = other.words;
    const { words } = this;
    for (let i = 0; i < count; i++) words[at + i] = source[from + i]!;
  }

  pushAll(other: Texts): void {
    const at = this.starts[this.length]!;
    const from = other.starts[0]!;
    const count = other.starts[other.length]! - from;
    if (at + count > this.words.length) this.words = enlarged(this.words, 2 * (at + count));
    this.words.set(other.words.subarray(from, from + count), at);
    for (let row = 0; row < other.length; row++) this.#open(other.starts[row + 1]! - other.starts[row]!);
  }

  /** Adds this many bytes, a multiple of eight, if they are all hexadecimal digits. Returns whether they were. */
  pushDigits(bytes: DataView, from: number, digits: number): boolean {
    let at = this.#open(1 + (digits >> 3));
    const { words } = this;
    const byteOf = BYTES;
    words[at++] = hexHeadOf(digits);
    let all = 0;
    for (let next = from; next < from + digits; next += 8) {
      const low = bytes.getInt32(next, true);
      const high = bytes.getInt32(next + 4, true);
      const first = byteOf[low & 0xffff]!;
      const second = byteOf[low >>> 16]!;
      const third = byteOf[high & 0xffff]!;
      const fourth = byteOf[high >>> 16]!;
      all |= first | second | third | fourth;
      words[at++] = (first << 24) | (second << 16) | (third << 8) | fourth;
    }
    if (all < 0) this.length--;
    return all >= 0;
  }

  /** Makes room for a new text of `count` words, and returns the index of its first word. */
  #open(count: number): number {
    const at = this.starts[this.length]!;
    if (at + count > this.words.length) this.words = enlarged(this.words, 2 * (at + count));
    if (this.length + 1 === this.starts.length) this.starts = enlarged(this.starts, 2 * this.starts.length);
    this.starts[++this.length] = at + count;
    return at;
  }
}

function measureGroups({ starts, length }: Texts, groups: Int32Array, rows: Int32Array, words: Int32Array): void {
  for (let row = 0; row < length; row++) {
    const group = groups[row]!;
    if (group < 0) continue;
    rows[group]!++;
    words[group]! += starts[row + 1]! - starts[row]!;
  }
}

function copyToGroups(source: Texts, groups: Int32Array, target: Texts, nextRow: Int32Array, nextWord: Int32Array) {
  const { words, starts, length } = source;
  const { words: targetWords, starts: targetStarts } = target;
  for (let row = 0; row < length; row++) {
    const group = groups[row]!;
    if (group < 0) continue;
    let to = nextWord[group]!;
    for (let from = starts[row]!, end = starts[row + 1]!; from < end; from++) targetWords[to++] = words[from]!;
    nextWord[group] = to;
    targetStarts[++nextRow[group]!] = to;
  }
}

export function enlarged(column: Int32Array, length: number): Int32Array {
  const larger = new Int32Array(length);
  larger.set(column);
  return larger;
}

/** The hash of one text's words. */
export function hashOf(words: Int32Array, from: number, to: number): number {
  let hash = 0;
  for (let at = from; at < to; at++) {
    hash = Math.imul(hash ^ words[at]!, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** Whether `other` holds the same text at `otherAt`. The first word holds the length, so a longer text cannot match. */
export function standsAt(words: Int32Array, from: number, to: number, other: Int32Array, otherAt: number): boolean {
  for (let at = from; at < to; at++) if (words[at] !== other[otherAt++]) return false;
  return true;
}

/** The first word of a hexadecimal text. */
export const hexHeadOf = (digits: number): number => 4 * digits + HEX;

/** The number of words in a text, given its first word. */
export const wordCountOf = (head: number): number => 1 + ((head & 3) === HEX ? head >> 5 : ((head >> 2) + 3) >> 2);
