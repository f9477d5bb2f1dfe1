/** Sends hexadecimal user codes as bytes. They take half the space of text, and neither end has to make a string. */
import { hexHeadOf, Texts } from "../common/text-column.ts";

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
