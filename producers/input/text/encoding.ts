import { isUtf8 } from "node:buffer";

/**
 * Files are scanned as *raw text*, which has one character for each byte. That needs a copy but no decoding. The
 * characters that give JSON and CSV their structure are all ASCII. So only the pieces that are used get decoded, and
 * the encoding is detected for each piece.
 */

/** A string of this size is allocated and freed in V8's young generation, where that is cheap. */
const PIECE_BYTES = 96 * 1024;
export const RAW_BOM = "\xef\xbb\xbf";

/** Raw text with LF line ends. UTF-16 is turned into UTF-8 first. */
export async function* rawText(bytes: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let afterReturn = false;
  for await (const chunk of asciiCompatible(bytes)) {
    for (let start = 0, end = 0; start < chunk.length; start = end) {
      // A piece ends after a whole line if possible, because joining half a line to the next piece copies that piece.
      end = start + (chunk.subarray(start, start + PIECE_BYTES).lastIndexOf("\n") + 1 || PIECE_BYTES);
      const piece = chunk.toString("latin1", start, end);
      const text = afterReturn && piece.startsWith("\n") ? piece.slice(1) : piece;
      afterReturn = piece.endsWith("\r");
      yield text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    }
  }
}

async function* asciiCompatible(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let convert: ((chunk: Buffer) => Buffer) | undefined;
  let head: Buffer = Buffer.alloc(0);
  for await (const chunk of bytes) {
    if (convert) yield convert(chunk);
    else {
      head = head.length > 0 ? Buffer.concat([head, chunk]) : chunk;
      if (head.length < 4) continue;
      convert = converterFor(head);
      yield convert(head);
    }
  }
  if (!convert) yield head;
}

/**
 * Detects UTF-16 from a file's first four bytes, and returns a function that converts its chunks to UTF-8. For any
 * other encoding, the function returns each chunk unchanged.
 */
export function converterFor([a, b, c, d]: Buffer): (chunk: Buffer) => Buffer {
  const little = (a === 0xff && b === 0xfe) || (a && !b && c && !d);
  const big = (a === 0xfe && b === 0xff) || (!a && b && !c && d);
  if (!little && !big) return (chunk) => chunk;
  const decoder = new TextDecoder(little ? "utf-16le" : "utf-16be");
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
}

const NOT_ASCII = /[\x80-\xff]/;
const SEQUENCE_OR_BYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
/** Where Windows-1252 differs from Latin-1. Some releases of Node.js decode the two alike. */
const WINDOWS_80_TO_9F = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";

/** Decodes valid UTF-8 sequences as UTF-8, and all other bytes as Windows-1252, because real files mix the two. */
export function decode(raw: string): string {
  if (!NOT_ASCII.test(raw)) return raw;
  const bytes = Buffer.from(raw, "latin1");
  if (isUtf8(bytes)) return bytes.toString();
  return raw.replace(SEQUENCE_OR_BYTE, (found) =>
    found.length > 1
      ? Buffer.from(found, "latin1").toString()
      : (WINDOWS_80_TO_9F[found.charCodeAt(0) - 0x80] ?? found),
  );
}

/**
 * Copies a string that will be kept. In V8, a substring keeps the whole chunk that it was cut from in memory. Joining
 * two parts forces a real copy.
 */
export const detached = (text: string): string => [text.slice(0, 1), text.slice(1)].join("");

/** Shortens text to this length. The result is a real copy, as with `detached`, and has no half characters. */
export const shortened = (text: string, length: number): string =>
  Buffer.from(text.length > length ? `${text.slice(0, length - 1)}…` : text).toString();
