import { Calendar, HOUR_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { isOfTrip, type Rejection, type Row } from "../../domain/row.ts";
import type { Warning } from "../../domain/warning.ts";
import { why } from "../../messages/warnings/index.ts";
import { type Content, headOf, NotData, UnreadData } from "./containers/content.ts";
import { NOT_A_TRIP } from "./layouts/emt.ts";
import type { Layout } from "./layouts/layout.ts";
import { MOST_ROWS_BEFORE_DATA } from "./limits.ts";
import { NO_DATA, type Recognised } from "./recognise.ts";
import { type Holding, RowReader } from "./rows/row-reader.ts";
import type { Survey } from "./rows/trip-survey.ts";
import { STRAY_TEXT } from "./text/json-records.ts";
import { type Cut, cutOff, type Records, RowTooLong } from "./text/records.ts";
import {
  type Evidence,
  type InterpretationOptions,
  interpret,
  MARK_RECORDS,
  noEvidence,
  requireSettled,
} from "./values/interpretation.ts";
import { type Circumstances, Notation } from "./values/notation.ts";

export interface InputFile {
  /** As shown to the user: `a.zip/202004.json`, `standard input`. */
  readonly name: string;
  readonly holds: Holding;
  readonly ids: Layout["ids"];
  /** Its trips' starts are known only to the hour, as in EMT's files until mid-2021. */
  readonly hourlyStarts: boolean;
  /** Its records say that they are simulated. */
  readonly simulated: boolean;
  /** It shows which kind of id the trips have. Null if the first trip has none, and for stock. */
  readonly firstTripId: string | null;
  /** Set only for a table of trips that is not one of EMT's files. */
  readonly survey?: Survey | undefined;
  /** This source's share of the work. It is used to show progress. */
  readonly weightBytes: number;
  /** The decompressed content, from the start on each call. It ends at a cut, and throws on a corrupt archive. */
  bytes(): AsyncIterable<Buffer>;
  /** Throws `INPUT_CHANGED` if the file has changed since it was opened. `bytes` and `rows` check that as they read. */
  confirm(): Promise<void>;
  /** The same rows in the same order on each call. */
  rows(circumstances?: Circumstances): AsyncIterable<RowBatch>;
}

export interface RowBatch {
  readonly rows: Row[];
  /** How much of this source has been read, from 0 to 1. */
  readonly progress: number;
  /** Set only on the last batch of a source that turns out to be cut off. Its code is `INCOMPLETE`. */
  readonly warning?: Warning | undefined;
}

export type Readable = Exclude<Recognised, { kind: "gbfs" }>;

export interface OpenedFile extends InputFile {
  /** The same file, with the times that have no offset read in the zone that has been settled. */
  inZoneOf(calendar: Calendar): OpenedFile;
}

/** The survey of the file with this name, if another thread has made it. */
export type Surveyed = (name: string) => Promise<Survey | undefined>;

const MOST_BETWEEN_ZONES_MS = 26 * HOUR_MS;

export interface SourceOptions extends Circumstances, InterpretationOptions {
  readonly surveyed?: Surveyed | undefined;
}

/**
 * Finds out how a file writes its values. Throws `NotData` if the file has no good row. Call `inZoneOf` on the result
 * before its rows are counted.
 */
export async function openSource(
  content: Content,
  file: Readable,
  calendar: Calendar,
  options: SourceOptions = {},
): Promise<OpenedFile> {
  const columns = file.kind === "table" ? file.columns : null;
  const layout = columns?.layout;

  // Until the time zone is settled, a local time may seem later than it is.
  const unsettled = { ...options, nowMs: Date.now() + MOST_BETWEEN_ZONES_MS };
  const { evidence, survey } = await examine(content.name, file, calendar, unsettled);
  const interpretation = interpret(evidence, { ...options, dates: layout?.dates, hasEnded: true });
  requireSettled(content.name, interpretation);
  const table = columns && { columns, survey };
  const trial = new RowReader(content.name, "trips", new Notation(calendar, interpretation, unsettled), table);
  const firstRow = await firstDataRow(batches(content.name, file.records, trial), content.named);
  const holds = isOfTrip(firstRow) ? "trips" : "stock";

  const sourceIn = (calendar: Calendar, circumstances: Circumstances): OpenedFile => ({
    name: content.name,
    holds,
    ids: layout?.ids ?? "emt",
    hourlyStarts: file.kind === "emt" && file.hourlyStarts,
    simulated: trial.label.simulated,
    firstTripId: isOfTrip(firstRow) ? firstRow.id : null,
    survey: survey ?? undefined,
    weightBytes: content.weightBytes,
    bytes: () => content.bytes(),
    confirm: async () => void (await headOf(content, 1)),
    rows(more) {
      const notation = new Notation(calendar, interpretation, { ...circumstances, ...more });
      return batches(content.name, file.records, new RowReader(content.name, holds, notation, table));
    },
    inZoneOf: (calendar) => sourceIn(calendar, options),
  });
  return sourceIn(calendar, unsettled);
}

/** Gathers a file's evidence: from its first rows, and from all of them if it is a table of trips. */
export async function examine(
  name: string,
  file: Recognised,
  calendar: Calendar,
  options: SourceOptions,
): Promise<{ evidence: Evidence; survey: Survey | null }> {
  const columns = file.kind === "table" ? file.columns : null;
  const known = columns?.layout.holds === "trips" && (await options.surveyed?.(name));
  if (known) return { evidence: known.evidence, survey: known };
  const first = noEvidence();
  const witnessing = new Notation(calendar, undefined, { ...options, evidence: first });
  const reader = new RowReader(name, "trips", witnessing, columns && { columns });
  await readEnough(batches(name, file.records, reader), first);
  if (columns?.layout.holds !== "trips") return { evidence: first, survey: null };

  const { TripSurvey } = await import("./rows/trip-survey.ts");
  const evidence = noEvidence();
  const soFar = interpret(first, { ...options, dates: columns.layout.dates, hasEnded: true });
  // The survey uses UTC, because the time zone is not known yet. It is found later from the survey's places.
  const survey = new TripSurvey(evidence, columns, new Notation(new Calendar("UTC"), soFar, { evidence }));
  for await (const _ of file.records(survey));
  // The survey's fast path does not look at decimal marks. A stray date far down must not refuse the whole file.
  Object.assign(evidence, { marks: first.marks, doubt: first.doubt });
  return { evidence, survey: survey.settle() };
}

async function* batches(name: string, records: Records, reader: RowReader): AsyncGenerator<RowBatch> {
  let warning: Warning | undefined;
  Object.assign(reader, { cutOff: (cut: Cut) => (warning = cutOff(name, cut)) });
  for await (const progress of records(reader)) {
    if (reader.label.isMixed) {
      const message = `${name} has both simulated and real rows. Give each kind a run of its own.`;
      throw new BicistreamError("INPUT_MIXED", message);
    }
    const rows = reader.drain();
    if (rows.length > 0 || progress === 1) yield { rows, progress, warning };
  }
}

const isData = (row: Row) => isOfTrip(row) || row.kind === "reading";
const isRejection = (row: Row) => row.kind === "rejection";

/** Reads a good row, and the rows that show the decimal mark. If dates need an order, it reads to the end. */
async function readEnough(batches: AsyncIterable<RowBatch>, evidence: Evidence): Promise<void> {
  const needsOrder = () => Object.values(evidence.dates).some((count) => count > 0);
  let [good, bad] = [0, 0];
  try {
    for await (const { rows } of batches) {
      good += rows.filter(isData).length;
      bad += rows.filter(isRejection).length;
      if (!needsOrder() && good + bad >= (good > 0 ? MARK_RECORDS : MOST_ROWS_BEFORE_DATA)) return;
    }
  } catch (error) {
    // A notebook or a map beside the data may be one huge JSON object. Such a file is treated as not being data.
    throw error instanceof RowTooLong && good === 0 ? new NotData(error.why, error.code) : error;
  }
}

async function firstDataRow(batches: AsyncIterable<RowBatch>, named: boolean): Promise<Row> {
  let first: Rejection | undefined;
  let rejected = 0;
  for await (const { rows } of batches) {
    const good = rows.filter(isData);
    const rejections = rows.filter(isRejection);
    // A README that quotes a trip is not data.
    const prose = rejections.filter(({ reason }) => reason === STRAY_TEXT).length > good.length;
    const leading = rejected + rows.slice(0, Math.max(0, rows.findIndex(isData))).filter(isRejection).length;
    if (good[0] && leading <= MOST_ROWS_BEFORE_DATA && (named || !prose)) return good[0];
    first ??= rejections[0];
    rejected += rejections.length;
    if (rejected > MOST_ROWS_BEFORE_DATA) break;
  }
  if (!first) throw new NotData(why("noData"));
  // Prose and other JSON are no data. Anything else is a row of a known layout, or JSON that is damaged.
  const Refusal = [STRAY_TEXT, NOT_A_TRIP].includes(first.reason) ? NotData : UnreadData;
  throw new Refusal(`${NO_DATA} (line ${first.line}: ${first.reason})`);
}
