/**
 * The bulk of a pane as bytes. Columns of whole numbers are zigzag varints, as in Avro, but with no call to avsc for each
 * number. Hexadecimal user codes take half the space of text, and neither end has to make a string.
 */
import { hexHeadOf, Texts } from "../common/text-column.ts";

type Numbers = Int32Array | Float64Array;

/** Eight bytes hold any whole number below 2^52. */
const MOST_BYTES = 8;

export function packVarints(numbers: Numbers): Buffer {
  const bytes = Buffer.allocUnsafe(MOST_BYTES * numbers.length);
  let end = 0;
  for (let i = 0; i < numbers.length; i++) {
    const value = numbers[i]!;
    let rest = value < 0 ? -2 * value - 1 : 2 * value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[end++] = (rest & 127) | 128;
    bytes[end++] = rest;
  }
  return bytes.subarray(0, end);
}

/** Throws unless the bytes hold exactly `count` numbers. */
export function unpackVarints(bytes: Uint8Array, count: number): Float64Array {
  const numbers = new Float64Array(Math.min(count, bytes.length));
  let at = 0;
  for (let i = 0; i < numbers.length; i++) {
    const negative = bytes[at]! & 1;
    let zigzag = 0;
    for (let weight = 1, byte = 128; byte >= 128; weight *= 128) {
      byte = bytes[at++]!;
      zigzag += (byte & 127) * weight;
    }
    numbers[i] = negative ? -(zigzag + 1) / 2 : zigzag / 2;
  }
  if (at !== bytes.length || numbers.length !== count) throw new RangeError("a column has the wrong length");
  return numbers;
}

export interface HexCodes {
  /** The length of each code. */
  readonly digits: number;
  readonly codes: Buffer;
}

/** Returns null unless all the texts are stored as hexadecimal, and have the same length. */
export function packHex(texts: Texts): HexCodes | null {
  const { words, starts, length } = texts;
  const digits = length === 0 ? 0 : texts.digitsAt(0);
  if (digits === 0) return null;
  const codes = Buffer.allocUnsafe((length * digits) >> 1);
  const view = new DataView(codes.buffer, codes.byteOffset, codes.length);
  for (let row = 0, at = 0; row < length; row++) {
    if (texts.digitsAt(row) !== digits) return null;
    for (let word = starts[row]! + 1; word < starts[row + 1]!; word++, at += 4) view.setInt32(at, words[word]!);
  }
  return { digits, codes };
}

/** Throws unless the bytes hold a whole number of codes. */
export function unpackHex({ digits, codes }: HexCodes): Texts {
  const count = codes.length / (digits / 2);
  if (!(digits > 0 && digits % 8 === 0 && Number.isInteger(count))) throw new RangeError("a code is cut short");
  const texts = new Texts(count, count + codes.length / 4);
  const { words, starts } = texts;
  const view = new DataView(codes.buffer, codes.byteOffset, codes.length);
  for (let row = 0, at = 0, word = 0; row < count; row++) {
    words[word++] = hexHeadOf(digits);
    for (const end = at + digits / 2; at < end; at += 4) words[word++] = view.getInt32(at);
    starts[row + 1] = word;
  }
  texts.length = count;
  return texts;
}
