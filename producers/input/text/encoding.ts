/**
 * Turns bytes into text: chardet recognises the encoding, and iconv-lite decodes it.
 *
 * Files are scanned as *raw text*, which has one character for each byte. That needs a copy but no decoding, and the
 * characters that give JSON and CSV their structure are all ASCII. So only the values that are used get decoded. Raw
 * text is also a stored format, since a watcher's cursors are digests of it.
 */
import { createRequire } from "node:module";
import { printable } from "../../../common/safe-text.ts";
import { usage } from "../../../domain/errors.ts";

const require = createRequire(import.meta.url);
const iconv = (): typeof import("iconv-lite") => require("iconv-lite");
const chardet = (): typeof import("chardet") => require("chardet");

/** chardet gives this much to text that only resembles Unicode. It cannot tell code pages apart in so few bytes. */
const MOST_DOUBTFUL = 25;
const encodingOf = (bytes: Buffer): string =>
  chardet()
    .analyse(bytes)
    .find(({ name, confidence }) => /^UTF-(?:8|16)/.test(name) && confidence > MOST_DOUBTFUL)?.name ?? "windows-1252";

/** Text with none of these bytes is the same in every encoding that is recognised, so it loads neither library. */
const NOT_PLAIN = /[\0\x80-\xff]/;
/** So many bytes show whether a file is UTF-16. */
const HEAD_BYTES = 4;
/** A string of this size is allocated and freed in V8's young generation, where that is cheap. */
const PIECE_BYTES = 96 * 1024;
export const RAW_BOM = "\xef\xbb\xbf";

/** Turns a file's chunks into raw text with LF line ends. Where the chunks were cut never changes the text. */
export class RawText {
  #head = Buffer.alloc(0);
  #convert: ((chunk: Buffer) => Buffer) | undefined;
  #afterReturn = false;

  /** `encoding` is the value of `--encoding`. A file in that encoding, or in UTF-16, is turned into UTF-8 first. */
  constructor(encoding?: string) {
    if (encoding !== undefined) this.#convert = converterFrom(encoding);
  }

  add(chunk: Buffer): string {
    if (!this.#convert) {
      const head = Buffer.concat([this.#head, chunk]);
      this.#head = head.length < HEAD_BYTES ? head : Buffer.alloc(0);
      if (head.length < HEAD_BYTES) return "";
      // chardet does not count tabs and carriage returns as text.
      const start = head.toString("latin1", 0, HEAD_BYTES).replace(/[\t\r]/g, " ");
      const encoding = NOT_PLAIN.test(start) ? encodingOf(Buffer.from(start, "latin1")) : "ASCII";
      this.#convert = encoding.startsWith("UTF-16") ? converterFrom(encoding) : (bytes) => bytes;
      return this.add(head);
    }
    const piece = this.#convert(chunk).toString("latin1");
    const text = this.#afterReturn && piece.startsWith("\n") ? piece.slice(1) : piece;
    if (piece !== "") this.#afterReturn = piece.endsWith("\r");
    return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  }

  /** The text of a file that has ended before its encoding could be recognised. */
  get rest(): string {
    return this.#head.toString("latin1");
  }
}

function converterFrom(encoding: string): (chunk: Buffer) => Buffer {
  const { encodingExists, getDecoder, getEncoder } = iconv();
  if (!encodingExists(encoding)) {
    const message = `--encoding ${encoding} is not known. Give a name such as utf-8, windows-1250 or cp949.`;
    throw usage(printable(message));
  }
  const [decoder, encoder] = [getDecoder(encoding), getEncoder("utf-8")];
  return (chunk) => encoder.write(decoder.write(chunk));
}

export async function* rawText(bytes: AsyncIterable<Buffer>, encoding?: string): AsyncGenerator<string> {
  const text = new RawText(encoding);
  for await (const chunk of bytes) {
    for (let start = 0, end = 0; start < chunk.length; start = end) {
      // A piece ends after a whole line if possible, because joining half a line to the next piece copies that piece.
      end = start + (chunk.subarray(start, start + PIECE_BYTES).lastIndexOf("\n") + 1 || PIECE_BYTES);
      yield text.add(chunk.subarray(start, end));
    }
  }
  if (text.rest) yield text.rest;
}

const MOST_REMEMBERED = 10_000;
const decodedRuns = new Map<string, string>();

/**
 * Decodes raw text. Each run of bytes outside ASCII is recognised by itself, because a file's first accent may come
 * after megabytes, and joined files mix UTF-8 with Windows-1252.
 */
export const decode = (raw: string): string => (NOT_PLAIN.test(raw) ? raw.replace(/[\x80-\xff]+/g, decodeRun) : raw);

function decodeRun(run: string): string {
  if (decodedRuns.size >= MOST_REMEMBERED) decodedRuns.clear();
  const known = decodedRuns.get(run);
  if (known !== undefined) return known;
  const bytes = Buffer.from(run, "latin1");
  const text = iconv().decode(bytes, encodingOf(bytes), { stripBOM: false });
  decodedRuns.set(detached(run), text);
  return text;
}

/** The text of a small file that has been read whole, with LF line ends and no BOM. */
export function textOf(bytes: Buffer): string {
  const text = new RawText();
  return decode(text.add(bytes) + text.rest).replace(/^\ufeff/, "");
}

/**
 * Copies a string that will be kept. In V8, a substring keeps the whole chunk that it was cut from in memory. Joining
 * two parts forces a real copy.
 */
export const detached = (text: string): string => [text.slice(0, 1), text.slice(1)].join("");

/** Shortens text to this length. The result is a real copy, as with `detached`, and has no half characters. */
export const shortened = (text: string, length: number): string =>
  Buffer.from(text.length > length ? `${text.slice(0, length - 1)}…` : text).toString();
