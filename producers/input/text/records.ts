import { BicistreamError } from "../../../domain/errors.ts";
import type { Warning } from "../../../domain/warning.ts";
import { warning } from "../../../messages/warnings/index.ts";
import type { Content } from "../containers/content.ts";
import { MB, MOST_RECORD_BYTES } from "../limits.ts";
import type { CsvRow, Header } from "./csv-row.ts";
import { rawText } from "./encoding.ts";
import type { Fields } from "./fields.ts";

/**
 * Receives the records of a file. Each comes with its first line's number, and with its raw text or a function that
 * makes the text. That may name a rider, so it must not be shown or kept.
 */
export interface RecordSink {
  record(fields: Fields, line: number, raw: string | (() => string)): void;
  unreadable(reason: string, line: number, raw: string): void;
  /** Called at each header after the first, which is where another file was joined to this one. */
  header?(text: string): void;
  /** Is called after the last record of a file that is cut off. */
  cutOff?(cut: Cut): void;
  /** An optional fast path for the one-line JSON object at `start`. Returns where it ends, or `start` to decline. */
  shortcut?(raw: string, start: number, line: number): number;
  /** May offer a fast path for the CSV rows below this header. */
  fastRows?(header: Header): FastRows | null;
}

/** Handles a row as `record` would and returns true, or changes nothing and returns false. It declines blank rows. */
export type FastRows = (row: CsvRow, line: number) => boolean;

/** Cuts raw text into records. Where the text was cut into chunks never changes what it finds. */
export interface Splitter {
  /** The line number of the first character that has not been taken yet. */
  readonly line: number;
  /** Where the text is cut off, if it shows that. It is known after the final call of `take`. */
  readonly cut: Cut | null;
  /**
   * Passes every complete record to the sink, and returns how many characters it used. The caller passes the rest again
   * in the next call, followed by more text. `isCut` says that the final text is known to be cut off.
   */
  take(raw: string, final: boolean, isCut?: boolean): number;
}

export interface Format {
  (sink: RecordSink): Splitter;
  /** The line that names the columns of CSV. */
  readonly header?: string;
  /** That line has no line end, so it may be half written. */
  readonly endsInHeader?: boolean;
}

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

/** Feeds a file to the sink. After each chunk it yields the share read so far. Only the last share is 1. */
export async function* readRecords(content: Content, format: Format, sink: RecordSink): AsyncGenerator<number> {
  const splitter = format(sink);
  let progress = 0;
  let pending = "";
  let retryLength = 0;
  for await (const raw of rawText(
    content.bytes((share) => (progress = Math.min(share, 0.999))),
    content.encoding,
  )) {
    pending += raw;
    if (pending.length < retryLength) continue;
    pending = pending.slice(splitter.take(pending, false));
    if (pending.length > MOST_RECORD_BYTES) throw new RowTooLong(content.name, splitter.line);
    // A long record is scanned again only when it has grown by a quarter, which keeps the work linear.
    retryLength = Math.min(1.25 * pending.length, MOST_RECORD_BYTES + 1);
    yield progress;
  }
  splitter.take(pending, true, content.isCut);
  const cut = content.isCut ? { line: splitter.cut?.line ?? splitter.line, isInferred: false } : splitter.cut;
  if (cut) sink.cutOff?.(cut);
  yield 1;
}

/** Means that the record may continue in text that has not been read yet. */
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

export interface Cut {
  readonly line: number;
  /** True if the only sign of the cut is a last line that has no line break and looks unfinished. */
  readonly isInferred: boolean;
}

/** For a file that was read up to a cut. An archive has no line. */
export const cutOff = (file: string, cut?: Cut): Warning =>
  warning("INCOMPLETE.cut", { file, line: String(cut?.line ?? "none"), isInferred: cut?.isInferred ?? false });
