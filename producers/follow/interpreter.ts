/** Reads live records with the interpretation that `run` would give to the records so far. */
import { isDeepStrictEqual } from "node:util";
import { entry } from "../../common/collections.ts";
import { Calendar } from "../../domain/calendar.ts";
import { isOfTrip, type OpenRow, type Row, rejected, type TripRow } from "../../domain/row.ts";
import type { Station } from "../../domain/station.ts";
import { NotData } from "../input/containers/content.ts";
import { EMT_TIMED, emtColumnsOf, isEmtTrip, isHourly } from "../input/layouts/emt.ts";
import { hasIn } from "../input/layouts/layout.ts";
import { type FileKind, kindOf } from "../input/recognise.ts";
import { type Cells, plainCells } from "../input/rows/cells.ts";
import { RowReader } from "../input/rows/row-reader.ts";
import { isApiReply, isSnapshot } from "../input/rows/snapshot.ts";
import { STATION_KEYS } from "../input/rows/station.ts";
import { ENDS, endOf, StationSamples } from "../input/rows/trip-stations.ts";
import { TripSurvey } from "../input/rows/trip-survey.ts";
import { type Fields, keyOf } from "../input/text/fields.ts";
import type { RecordSink } from "../input/text/records.ts";
import {
  type Evidence,
  type Interpretation,
  interpret,
  type Question,
  Undecided,
} from "../input/values/interpretation.ts";
import { SIMULATED, saysSimulated } from "../input/values/label.ts";
import { Notation } from "../input/values/notation.ts";
import { code, reasonOf } from "../input/values/scalar.ts";
import type { Found, OnRecord, Raw, ReadOptions } from "./step.ts";
import { digestOfId } from "./trip-ids.ts";

const NAME_THE_SYSTEM = "is not in one of EMT's layouts: say whose it is with --system, and give --time-zone";
const FEED_STOCK = "holds a GBFS feed's stock: give it as --history, with the feed's address";
const NO_TRIP = "is no trip in a known layout; name its fields with --columns";

type SplitRecord = { readonly file: string; readonly line: number; readonly raw: Raw; readonly headers: number } & (
  | { readonly fields: Fields; readonly layout: LayoutReaders }
  | { readonly reason: string }
);

interface LayoutReaders {
  readonly kind: FileKind;
  readonly holds: "trips" | "stock";
  readonly witness: RecordSink & { drain?(): Row[] };
  readonly reader: RowReader;
  /** The reader of EMT's records describes their stations itself. */
  readonly newsOf: ReturnType<typeof stationNews> | null;
}

interface Beginning {
  /** It goes on growing. */
  readonly evidence: Evidence;
  /** How many of the records to come it covers already. */
  readonly witnessed?: number;
  /** A file has one layout: this one, or its first record's. Among held rows, and a topic's trips, each has its own. */
  readonly layout: FileKind | "first record" | "each record" | "each trip";
  readonly hasEnded?: boolean | undefined;
}

/** Collects records as a splitter finds them. `read` then weighs the evidence of all of them before it reads any. */
export class Interpreter implements RecordSink {
  readonly #records: SplitRecord[] = [];
  readonly #readers = new Map<string, LayoutReaders>();
  readonly #notation: Notation;
  /** The witnesses' notation is in UTC, as a survey's is. */
  readonly #witnessing: Notation;
  #only: LayoutReaders | undefined;
  #headers = 0;
  #witnessed: number;

  constructor(
    /** The name that the next records are reported under. */
    public file: string,
    private readonly options: ReadOptions,
    private readonly beginning: Beginning,
  ) {
    this.#notation = new Notation(options.calendar, undefined, options);
    this.#witnessing = new Notation(new Calendar("UTC"), undefined, { evidence: beginning.evidence, nowMs: Infinity });
    this.#witnessed = beginning.witnessed ?? 0;
  }

  /** Throws `NotData` if a file's first record has a layout that cannot be followed. */
  record(fields: Fields, line: number, raw: Raw): void {
    try {
      const layout = this.#only ?? this.#readersOf(fields);
      this.#records.push({ file: this.file, line, raw, headers: this.#headers, fields, layout });
    } catch (error) {
      if (!(error instanceof NotData) || !this.#isMixed) throw error;
      this.unreadable(`the record ${error.message}`, line, "");
    }
  }

  unreadable(reason: string, line: number, raw: string): void {
    this.#records.push({ file: this.file, line, raw, headers: this.#headers, reason });
  }

  header(text: string): void {
    this.beginning.evidence.header = text;
    this.#headers++;
  }

  /** Reads the records that have come since the last call. `earlier` settles what their evidence leaves open. */
  read(earlier: Interpretation | undefined, onRecord?: OnRecord): Found[] {
    const { evidence, hasEnded = false } = this.beginning;
    const records = this.#records.splice(0);
    const kind = (this.#only ?? [...this.#readers.values()][0])?.kind;
    const dates = kind?.kind === "table" ? kind.columns.layout.dates : undefined;
    const settle = () => interpret(evidence, { ...this.options, dates, earlier, hasEnded });
    this.#witnessing.interpretation = settle();
    for (const record of records) {
      if (!("fields" in record) || this.#witnessed-- > 0) continue;
      record.layout.witness.record(record.fields, record.line, record.raw);
      record.layout.witness.drain?.();
    }
    this.#notation.interpretation = settle();
    const found = records.map((record) => this.#found(record));
    for (const [i, { raw }] of records.entries()) onRecord?.(found[i]!, raw);
    return found;
  }

  /** As of the last `read`. */
  get interpretation(): Interpretation {
    return this.#notation.interpretation;
  }

  get #isMixed(): boolean {
    return this.beginning.layout === "each record" || this.beginning.layout === "each trip";
  }

  #found(record: SplitRecord): Found {
    const { file, line } = record;
    const part = this.#isMixed ? undefined : String(record.headers);
    if ("reason" in record) {
      const what = this.#only?.holds === "stock" ? "reading" : "trip";
      return { file, line, rows: [rejected({ what, file, line, reason: record.reason })], simulated: false };
    }
    const { reader, kind, newsOf } = record.layout;
    try {
      reader.record(record.fields, line);
      const rows = reader
        .drain()
        .flatMap((row) => (newsOf && isOfTrip(row) ? [...newsOf(row, record.fields), row] : row));
      const { simulated } = reader.label;
      return { file, line, part, rows, simulated, isHourly: kind.kind === "emt" && isHourly(record.fields) };
    } catch (thrown) {
      if (!(thrown instanceof Undecided)) throw thrown;
      try {
        return { file, line, part, rows: [], simulated: false, ...this.#held(record.fields, kind, thrown.question) };
      } catch (fault) {
        return this.#found({ ...record, reason: reasonOf(fault) });
      }
    }
  }

  /** What may be saved of a record. Its other cells, its id and its rider may all say who rode. */
  #held(fields: Fields, kind: FileKind, question: Question): Pick<Found, "held" | "idDigest"> {
    const columns = kind.kind === "table" ? kind.columns : (emtColumnsOf(fields) ?? EMT_TIMED);
    const { signs = [], holds, ids } = columns.layout;
    const keysOf = (names: readonly string[]) => names.flatMap((name) => name.split("+").map(keyOf));
    const keys = [...columns.keys, ...keysOf(signs), ...(holds === "stock" ? STATION_KEYS : [])].filter(hasIn(fields));
    const [id, user] = [code(...columns.cell("id", fields)), code(...columns.cell("user", fields))];
    const idDigest = id === null ? undefined : digestOfId(id);
    const [idKeys, userKeys] = [keysOf(columns.namesOf("id")), keysOf(columns.namesOf("user"))];
    const saved = (key: string) =>
      idKeys.includes(key) ? (idDigest ?? "") : userKeys.includes(key) ? "" : fields.get(key);
    const cells = Object.fromEntries(keys.map((key) => [key, saved(key)]));
    if (saysSimulated(fields)) cells.zipcode = SIMULATED;
    const held = { question, cells, user: user && ids !== "emt" ? this.#notation.userCode(user) : user };
    return { held, idDigest };
  }

  #readersOf(fields: Fields): LayoutReaders {
    const { file, options, beginning } = this;
    const { evidence, layout } = beginning;
    const kind = typeof layout === "string" ? kindOf(fields, options.layouts) : layout;
    const columns = kind.kind === "table" ? kind.columns : null;
    const isTrip = columns ? columns.layout.holds === "trips" : isEmtTrip(fields);
    if (layout === "each trip" && !isTrip) throw new NotData(NO_TRIP);
    if (kind.kind === "gbfs" || columns?.layout.ids === "feed") throw new NotData(FEED_STOCK, "INPUT_UNREADABLE");
    if (options.onlyEmt && columns?.layout.ids === "unknown") throw new NotData(NAME_THE_SYSTEM, "INPUT_UNREADABLE");
    const holds = columns?.layout.holds ?? (isSnapshot(fields) || isApiReply(fields) ? "stock" : "trips");
    const readerWith = (notation: Notation) => new RowReader(file, holds, notation, columns && { columns });
    const key = `${file}/${columns && options.layouts.indexOf(columns)}/${columns?.found(hasIn(fields))}`;
    const readers = entry(this.#readers, key, () => ({
      kind,
      holds,
      reader: readerWith(this.#notation),
      newsOf: columns && stationNews(plainCells(columns, this.#notation)),
      witness:
        columns && holds === "trips"
          ? new TripSurvey(evidence, columns, this.#witnessing)
          : readerWith(this.#witnessing),
    }));
    if (!this.#isMixed) this.#only = readers;
    return readers;
  }
}

/** Returns a function that gives a row for each station whose description a trip changes. It ends as a survey's does. */
function stationNews(cells: Cells<Fields>): (trip: TripRow | OpenRow, fields: Fields) => Row[] {
  const ends = ENDS.map((end) => [end, endOf(end, cells)] as const);
  const known = new Map<number, { samples: StationSamples; station: Station; timeMs: number }>();
  return (trip, fields) =>
    ends.flatMap(([end, reader]) => {
      const key = trip.kind === "trip" ? trip[end] : end === "origin" ? trip.origin : null;
      if (key === null) return [];
      const own = entry(known, key, () => {
        const samples = new StationSamples();
        return { samples, station: samples.station(key), timeMs: -Infinity };
      });
      if (!own.samples.add(fields, reader)) return [];
      const station = own.samples.station(key);
      if (isDeepStrictEqual(station, own.station)) return [];
      // The description with the latest time wins, and the trips may be in any order.
      [own.station, own.timeMs] = [station, Math.max(trip.startMs, own.timeMs + 1)];
      return { kind: "station", station, timeMs: own.timeMs };
    });
}
