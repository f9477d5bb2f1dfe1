import type { Texts } from "../../../common/text-column.ts";
import { RawBytes } from "./raw-bytes.ts";

const ZERO = 0x30;
const MINUS = 0x2d;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const SPACE = 0x20;
/** A number of this many digits always fits in 32 bits. */
const MOST_DIGITS = 9;

/** Text that must stand at a place, as the words to compare it by. It has at least four bytes, and no line break. */
export class Literal {
  readonly length: number;
  /** The last word overlaps the one before it, unless the length is a multiple of four. */
  readonly words: Int32Array;

  constructor(text: string) {
    const bytes = Buffer.from(text, "latin1");
    this.length = bytes.length;
    this.words = new Int32Array(Math.ceil(bytes.length / 4));
    for (let i = 0; i < this.words.length; i++) this.words[i] = bytes.readInt32LE(Math.min(4 * i, bytes.length - 4));
  }
}

/**
 * Steps through one line of JSON whose keys are known. A step that finds something else moves the cursor to the end of
 * the text, where every later step fails too. So a caller has to check only its last step.
 */
export class JsonCursor extends RawBytes {
  at = 0;

  /** Passes the literal if it stands here. Otherwise the cursor stays, and the line has not failed. */
  takes({ length, words }: Literal): boolean {
    const { view, at } = this;
    const last = words.length - 1;
    for (let i = 0; i < last; i++) if (view.getInt32(at + 4 * i, true) !== words[i]) return false;
    if (view.getInt32(at + length - 4, true) !== words[last]) return false;
    this.at = at + length;
    return true;
  }

  expect(literal: Literal): void {
    if (!this.takes(literal)) this.fail();
  }

  /** Passes what a sticky regular expression matches here, and returns the match. */
  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.raw);
    if (found) this.at = pattern.lastIndex;
    else this.fail();
    return found;
  }

  natural(): number {
    const { bytes, at: first } = this;
    let value = 0;
    let at = first;
    for (let digit = bytes[at]! - ZERO; digit >>> 0 < 10; digit = bytes[++at]! - ZERO) value = (10 * value + digit) | 0;
    const digits = at - first;
    if (digits === 0 || digits > MOST_DIGITS || (digits > 1 && bytes[first] === ZERO)) this.fail();
    else this.at = at;
    return value;
  }

  whole(): number {
    if (this.bytes[this.at] !== MINUS) return this.natural();
    this.at++;
    return (0 - this.natural()) | 0;
  }

  /** Adds a code of exactly so many hexadecimal digits to the texts, or null if the string ends here. */
  code(digits: number, texts: Texts): void {
    if (this.bytes[this.at] === QUOTE) texts.push(null);
    else if (texts.pushDigits(this.view, this.at, digits)) this.at += digits;
    else this.fail();
  }

  /** Passes the rest of a string that has no escapes, with its closing quote. */
  skipString(): void {
    const { bytes } = this;
    let { at } = this;
    while (bytes[at]! >= SPACE && bytes[at] !== QUOTE && bytes[at] !== BACKSLASH) at++;
    if (bytes[at] === QUOTE) this.at = at + 1;
    else this.fail();
  }

  fail(): void {
    this.at = this.raw.length;
  }
}

/**
 * The pieces of the regular expressions with which the fast paths match JSON. They accept only valid JSON on one line,
 * with at most one space between two tokens.
 */
export const NATURAL = String.raw`(?:0|[1-9]\d{0,8})`;
export const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?`;
const UNESCAPED = String.raw`[ !#-[\]-\xff]*`;
export const TEXT = String.raw`"${UNESCAPED}(?:\\(?:["\\/]|u[0-9a-fA-F]{4})${UNESCAPED}){0,99}"`;
/** It captures the time without its quotes. */
export const TIME = String.raw`"(\d\d\d\d-[\d:.T+Z-]+)"`;

export const COMMA = ", ?";
export const key = (name: string): string => `"${name.replace("$", "\\$")}" ?: ?`;
export const object = (...members: string[]): string => String.raw`\{ ?${members.join(COMMA)} ?\}`;
