import type { Calendar } from "../../domain/calendar.ts";
import type { Rejection, Row } from "../../domain/row.ts";
import { type Content, NotData } from "./containers/content.ts";
import type { Layout } from "./layouts/layout.ts";
import { MOST_ROWS_BEFORE_DATA } from "./limits.ts";
import { NO_DATA, type Recognised } from "./recognise.ts";
import { type Holding, RowReader } from "./rows/row-reader.ts";
import { STRAY_TEXT } from "./text/json-records.ts";
import { type RecordSink, type Records, RowTooLong } from "./text/records.ts";
import { Notation } from "./values/notation.ts";

export interface Source {
  /** As shown to the user: `a.zip/202004.json`, `standard input`. */
  readonly name: string;
  readonly holds: Holding;
  readonly ids: Layout["ids"];
  /** Its trips' starts are known only to the hour, as in EMT's files until mid-2021. */
  readonly hourlyStarts: boolean;
  /** Its share of the work, for progress. */
  readonly weightBytes: number;
  /** The decompressed content, from the start on each call. Throws on a cut-off or corrupt archive. */
  bytes(): AsyncIterable<Buffer>;
  /** The same rows in the same order on each call. */
  rows(): AsyncIterable<RowBatch>;
}

export interface RowBatch {
  readonly rows: Row[];
  /** From 0 to 1 of this source. */
  readonly progress: number;
}

export type Readable = Exclude<Recognised, { kind: "gbfs" }>;

export interface OpenedSource extends Source {
  /** For one who cuts the file into records in another way, as while it grows. */
  newReader(): Reader;
}

/** Finds out how a file writes its values, and that it has a good row. Throws `NotData` when it is of no use. */
export async function openSource(content: Content, file: Readable, calendar: Calendar): Promise<OpenedSource> {
  const readerOf = await readerMakerOf(content.name, file);
  const read = (notation: Notation, holds: Holding = "trips") => batches(file.records, readerOf(notation, holds));

  const survey = new Notation(calendar);
  await readEnough(read(survey), survey);
  const conventions = survey.conventions(content.name);
  const holds = await holdingOf(read(new Notation(calendar, conventions)), content.named);

  return {
    name: content.name,
    holds,
    ids: file.kind === "table" ? file.columns.layout.ids : "emt",
    hourlyStarts: file.kind === "emt" && file.hourlyStarts,
    weightBytes: content.weightBytes,
    bytes: () => content.bytes(),
    rows: () => read(new Notation(calendar, conventions), holds),
    newReader: () => readerOf(new Notation(calendar, conventions), holds),
  };
}

export type Reader = RecordSink & { drain(): Row[] };

async function readerMakerOf(name: string, file: Readable): Promise<(notation: Notation, holds: Holding) => Reader> {
  if (file.kind === "emt") return (notation, holds) => new RowReader(name, holds, notation);
  const { TableReader } = await import("./rows/table-reader.ts");
  return (notation) => new TableReader(name, file, notation);
}

async function* batches(records: Records, reader: Reader): AsyncGenerator<RowBatch> {
  for await (const progress of records(reader)) {
    const rows = reader.drain();
    if (rows.length > 0 || progress === 1) yield { rows, progress };
  }
}

const isData = (row: Row) => row.kind === "trip" || row.kind === "reading";
const isRejection = (row: Row) => row.kind === "rejection";

/** Up to the first good row, or to the end when the order of day and month is in question. */
async function readEnough(batches: AsyncIterable<RowBatch>, { dateOrder }: Notation): Promise<void> {
  let seen = 0;
  try {
    for await (const { rows } of batches) {
      seen += rows.length;
      if (!dateOrder.inQuestion && (rows.some(isData) || seen > MOST_ROWS_BEFORE_DATA)) return;
    }
  } catch (error) {
    // A notebook or a map beside the data may well be one huge object.
    throw error instanceof RowTooLong && !dateOrder.inQuestion ? new NotData(error.why, error.code) : error;
  }
}

async function holdingOf(batches: AsyncIterable<RowBatch>, named: boolean): Promise<Holding> {
  let first: Rejection | undefined;
  let rejected = 0;
  for await (const { rows } of batches) {
    const good = rows.filter(isData);
    const rejections = rows.filter(isRejection);
    // A README that quotes a trip is not data.
    const prose = rejections.filter(({ reason }) => reason === STRAY_TEXT).length > good.length;
    const leading = rejected + rows.slice(0, Math.max(0, rows.findIndex(isData))).filter(isRejection).length;
    if (good[0] && leading <= MOST_ROWS_BEFORE_DATA && (named || !prose)) {
      return good[0].kind === "trip" ? "trips" : "stock";
    }
    first ??= rejections[0];
    rejected += rejections.length;
    if (rejected > MOST_ROWS_BEFORE_DATA) break;
  }
  throw new NotData(first ? `${NO_DATA} (line ${first.line}: ${first.reason})` : NO_DATA);
}
