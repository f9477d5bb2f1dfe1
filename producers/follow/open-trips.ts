import { type Content, NotData } from "../input/containers/content.ts";
import { isGzip, isParquet, isZip } from "../input/containers/signatures.ts";
import type { Spool } from "../input/containers/spool.ts";
import { NO_DATA, recognise, textFormatOf } from "../input/recognise.ts";
import { openSource, type Reader } from "../input/source.ts";
import type { Fields } from "../input/text/fields.ts";
import { startOf } from "../input/text/format.ts";
import type { RecordSink, Records } from "../input/text/records.ts";
import { GrowingText } from "./growing-text.ts";
import { type Found, NAME_THE_SYSTEM, type ReadOptions } from "./step.ts";

type Raw = string | (() => string);

/** Is called for each record, with its rows and its text. */
export type OnRecord = (found: Found, raw: Raw) => void;

/** Such a file cannot be read while it grows. */
export const isPacked = (start: string): boolean => isGzip(start) || isZip(start) || isParquet(start);

/** Wraps a reader so that the rows of each record are reported separately. */
export function sinkOf(file: string, reader: Reader, onRecord: OnRecord): RecordSink {
  return {
    record(fields: Fields, line: number, raw: Raw) {
      reader.record(fields, line, raw);
      onRecord({ file, line, rows: reader.drain(), simulated: reader.label.simulated }, raw);
    },
    unreadable(reason, line, raw) {
      reader.unreadable(reason, line, raw);
      onRecord({ file, line, rows: reader.drain(), simulated: reader.label.simulated }, raw);
    },
  };
}

/** Finds the reader that `run` would use. Throws `NotData` for a file that cannot be used, or not yet. */
export async function openTrips(
  content: Content,
  { layouts, calendar, onlyEmt, userKey }: ReadOptions,
  spool: Spool,
  onRecord: OnRecord,
): Promise<{ records: Records; sink: RecordSink }> {
  const file = await recognise(content, layouts, spool);
  const source = file.kind === "gbfs" ? null : await openSource(content, file, calendar, { userKey });
  if (!source || source.ids === "feed") {
    throw new NotData("holds a GBFS feed's stock: give it as --history, with the feed's address", "INPUT_UNREADABLE");
  }
  if (onlyEmt && source.ids === "unknown") throw new NotData(NAME_THE_SYSTEM, "INPUT_UNREADABLE");
  return { records: file.records, sink: sinkOf(content.name, source.inZoneOf(calendar).newReader(), onRecord) };
}

/**
 * Opens a text file that is still growing. `content` is the text so far. The caller must then add all of the text to
 * the result, from its start.
 */
export async function openGrowing(content: Content, options: ReadOptions, spool: Spool, onRecord: OnRecord) {
  const { sink } = await openTrips(content, options, spool, onRecord);
  const format = await textFormatOf(content, options.layouts, await startOf(content));
  return new GrowingText(content.name, format(sink), content.encoding);
}

export const hasOnlyBadRows = ({ message }: NotData): boolean => message.startsWith(`${NO_DATA} (line`);

/**
 * Whether the file may still become data as it grows. It may if it has no complete line yet, or merely no good row yet.
 * Any other error, such as a missing column, is final.
 */
export const mayBecomeData = (error: NotData, start: string): boolean =>
  !/\S.*[\r\n]/.test(start) || /^[\s[]*$/.test(start) || error.message === NO_DATA || hasOnlyBadRows(error);
