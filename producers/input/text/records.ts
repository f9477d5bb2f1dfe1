import { BicistreamError } from "../../../domain/errors.ts";
import type { Content } from "../containers/content.ts";
import { MB, MOST_RECORD_BYTES } from "../limits.ts";
import type { Header } from "./csv-header.ts";
import type { CsvRow } from "./csv-row.ts";
import { rawText } from "./encoding.ts";
import type { Fields } from "./fields.ts";

/** Takes the records of a file, each with the line that it starts on and its raw text, or a way to make that up. */
export interface RecordSink {
  record(fields: Fields, line: number, raw: string | (() => string)): void;
  unreadable(reason: string, line: number, raw: string): void;
  /** May take the one-line JSON object at `start` by itself. Returns where that ends, or `start` to decline. */
  shortcut?(raw: string, start: number): number;
  /** May offer a fast path for the CSV rows below this header. */
  usualRows?(header: Header): UsualRows | null;
}

/** Takes a row as `record` would and returns true, or declines it and leaves no trace. It never takes a blank row. */
export type UsualRows = (row: CsvRow) => boolean;

/** Cuts raw text into records. Where the text was cut into chunks never changes what it finds. */
export interface Splitter {
  /** Of the first character not yet taken. */
  readonly line: number;
  /** Hands on every whole record, and returns how much text that took. The rest comes again, with more after it. */
  take(raw: string, final: boolean): number;
}

export type Format = (sink: RecordSink) => Splitter;

/** Feeds a file's records to the sink from the start, as `readRecords` does, whatever its format. */
export type Records = (sink: RecordSink) => AsyncIterable<number>;

export class RowTooLong extends BicistreamError {
  /** Worded to follow the file's name. */
  readonly why: string;

  constructor(file: string, line: number) {
    const why = `has a row longer than ${MOST_RECORD_BYTES / MB} MB at line ${line}`;
    super("INPUT_LIMIT", `${file} ${why}.`);
    this.why = why;
  }
}

/** Feeds a file to the sink, pausing after each chunk with the share read so far. Only the last share is 1. */
export async function* readRecords(content: Content, format: Format, sink: RecordSink): AsyncGenerator<number> {
  const splitter = format(sink);
  let progress = 0;
  let pending = "";
  let retryLength = 0;
  for await (const raw of rawText(content.bytes((share) => (progress = Math.min(share, 0.999))))) {
    pending += raw;
    if (pending.length < retryLength) continue;
    pending = pending.slice(splitter.take(pending, false));
    if (pending.length > MOST_RECORD_BYTES) throw new RowTooLong(content.name, splitter.line);
    // A long record is scanned again only when it has grown by a quarter, which keeps the work linear.
    retryLength = Math.min(1.25 * pending.length, MOST_RECORD_BYTES + 1);
    yield progress;
  }
  splitter.take(pending, true);
  yield 1;
}

/** The record may go on in text that has not come yet. */
export const UNFINISHED = -1;

export function lineEnd(raw: string, start: number, final: boolean): number {
  const end = raw.indexOf("\n", start);
  return end === -1 && final ? raw.length : end;
}

export function lineBreaksIn(raw: string): number {
  let count = 0;
  for (let at = raw.indexOf("\n"); at !== -1; at = raw.indexOf("\n", at + 1)) count++;
  return count;
}
