/** Recognises the kind of a file from its first bytes and its first record. */
import { NO_DATA } from "../../messages/warnings/en.ts";
import { why } from "../../messages/warnings/index.ts";
import { type Content, NotData } from "./containers/content.ts";
import type { Spool } from "./containers/disk.ts";
import { isParquet } from "./containers/signatures.ts";
import { EMT_TABLE, isEmtTrip, isHourly } from "./layouts/emt.ts";
import { type Columns, type Fit, hasIn, NAME_COLUMNS, nearestOf, tableOf } from "./layouts/layout.ts";
import { isApiReply, isSnapshot } from "./rows/snapshot.ts";
import { STATION_KEYS } from "./rows/station.ts";
import { lacking } from "./text/csv-row.ts";
import { type Fields, isObject } from "./text/fields.ts";
import { formatOf, startOf } from "./text/format.ts";
import { type Format, type Records, RowTooLong, readRecords } from "./text/records.ts";

export { NO_DATA };

/** Matches the start of EMT's JSON trips, the commonest input, so that their first chunk need not be read again. */
const EMT_JSON_START = /^\{[^\n]*"user_day_code" ?:[^\n]*"idplug_base" ?:/;

export type FileKind =
  /** EMT's trips, snapshots and API replies. Each record is recognised separately, so a file may mix them. */
  | { readonly kind: "emt"; readonly hourlyStarts: boolean }
  | ({ readonly kind: "table" } & Fit)
  | { readonly kind: "gbfs"; readonly first: Fields };

/** Only text has a format. */
export type Recognised = FileKind & { readonly records: Records; readonly format?: Format };

/** Throws `NotData` for a file that cannot be used. */
export async function recognise(content: Content, layouts: readonly Columns[], spool: Spool): Promise<Recognised> {
  const start = await startOf(content);
  if (isParquet(start)) {
    const { openParquet } = await import("./parquet/parquet-records.ts");
    const parquet = await openParquet(content, content.file ?? (await spool.keep(content.name, content.bytes())));
    const table = tableAmong(layouts, parquet.has, parquet.names);
    if (!table)
      throw new NotData(`is a Parquet file with no known columns. ${NAME_COLUMNS}`, "INPUT_EMPTY", parquet.names);
    return { ...table, records: parquet.records([...table.columns.keys, ...STATION_KEYS]) };
  }

  const format = await formatOf(content, [EMT_TABLE, tableOf(layouts)], start);
  if (!format) throw new NotData(content.named ? `${NO_DATA}. ${NAME_COLUMNS}` : why("noData"));
  const records: Records = (sink) => readRecords(content, format, sink);
  if (EMT_JSON_START.test(start)) return { kind: "emt", hourlyStarts: true, records, format };
  return { ...kindOf((await firstRecordOf(records)) ?? new Map(), layouts), records, format };
}

/** The kind of a file that begins with this record. Throws `NotData` if it lacks a column. */
export function kindOf(first: Fields, layouts: readonly Columns[]): FileKind {
  const emt = { kind: "emt", hourlyStarts: isHourly(first) } as const;
  if (isEmtTrip(first) || isSnapshot(first) || isApiReply(first)) return emt;
  return isFeedFile(first)
    ? { kind: "gbfs", first }
    : (openTripIn(layouts, first) ?? tableAmong(layouts, hasIn(first)) ?? emt);
}

const SOUNDS_LIKE_AN_END = /^(?:end|stop|finish|return|arriv|drop|dest|dur|to(?:$|station))/;

/** A trip whose end is in fields that we do not know must not pass for an open one. Its refusal names `--columns`. */
function openTripIn(layouts: readonly Columns[], fields: Fields) {
  const has = hasIn(fields);
  if (nearestOf(layouts, has)?.lacks(has).length === 0) return undefined;
  const [columns] = layouts
    .filter((columns) => columns.fitsOpenTrip(has))
    .toSorted((a, b) => b.found(has).length - a.found(has).length);
  const mayBeEnd = (key: string) => SOUNDS_LIKE_AN_END.test(key) && (fields.get(key) ?? "") !== "";
  if (!columns || [...(fields.keys?.() ?? [])].some(mayBeEnd)) return undefined;
  return { kind: "table", columns, found: columns.found(has) } as const;
}

function tableAmong(layouts: readonly Columns[], has: (key: string) => boolean, names?: readonly string[]) {
  const columns = nearestOf(layouts, has);
  const lacks = columns?.lacks(has) ?? [];
  if (lacks.length > 0) throw lacking(lacks, NAME_COLUMNS, names);
  return columns && ({ kind: "table", columns, found: columns.found(has) } as const);
}

function isFeedFile(fields: Fields): boolean {
  const data = fields.get("data");
  return isObject(data) && (data.stations !== undefined || ["ttl", "lastupdated"].some(hasIn(fields)));
}

const MOST_UNREADABLE = 1000;

async function firstRecordOf(records: Records): Promise<Fields | undefined> {
  let first: Fields | undefined;
  let unreadable = 0;
  const sink = {
    record(fields: Fields) {
      first ??= fields;
    },
    unreadable: () => void unreadable++,
    // After the first record, this skips the rest of the chunk.
    shortcut: (raw: string, start: number) => (first ? raw.length : start),
  };
  try {
    for await (const _ of records(sink)) if (first || unreadable > MOST_UNREADABLE) break;
  } catch (error) {
    // The full reading of the file will meet the same row, and will report it.
    if (!(error instanceof RowTooLong)) throw error;
  }
  return first;
}
