import { withoutPersonalData } from "../../../domain/privacy.ts";
import type { Rejection, Row } from "../../../domain/row.ts";
import type { Fit } from "../layouts/layout.ts";
import { MOST_SHOWN_LENGTH } from "../limits.ts";
import { decode, detached, shortened } from "../text/encoding.ts";
import { type Fields, fieldsOf } from "../text/fields.ts";
import type { RecordSink } from "../text/records.ts";
import { reasonOf } from "../values/fault.ts";
import type { Notation } from "../values/notation.ts";
import { isApiReply, isSnapshot, readingOf, stationsOf, timeOf } from "./snapshot.ts";
import { StationChanges } from "./station-changes.ts";
import { StockRows } from "./stock-row.ts";
import { readTrip } from "./trip.ts";
import { readTripRow } from "./trip-row.ts";
import { UsualTrips } from "./usual-trip.ts";

export type Holding = "trips" | "stock";

/** Turns the records of one file into rows. Every trip record becomes exactly one trip or one rejection. */
export class RowReader implements RecordSink {
  readonly #file: string;
  /** What a record that cannot be read is taken to have been. */
  readonly #expected: Rejection["what"];
  readonly #notation: Notation;
  readonly #usualTrips: UsualTrips;
  readonly #table: Fit | undefined;
  readonly #stockRows: StockRows | undefined;
  readonly #news = new StationChanges();
  #rows: Row[] = [];

  /** With a `table`, every record is a row of it. Without, each is one of EMT's trips or snapshots. */
  constructor(file: string, holds: Holding, notation: Notation, table?: Fit) {
    this.#table = table;
    this.#stockRows = table?.columns.layout.holds === "stock" ? new StockRows(table.columns, notation) : undefined;
    this.#file = file;
    this.#expected = holds === "trips" ? "trip" : "reading";
    this.#notation = notation;
    this.#usualTrips = new UsualTrips(notation);
  }

  /** The rows since the last call. */
  drain(): Row[] {
    const rows = this.#rows;
    this.#rows = [];
    return rows;
  }

  shortcut(raw: string, start: number): number {
    return this.#table ? start : this.#usualTrips.read(raw, start, this.#rows);
  }

  record(fields: Fields, line: number, raw: string | (() => string)): void {
    this.#notation.line = line;
    const snapshot = isSnapshot(fields) || isApiReply(fields);
    try {
      if (this.#stockRows) this.#stockRow(this.#stockRows, fields);
      else if (this.#table) this.#rows.push(readTripRow(fields, this.#table.columns, this.#notation));
      else if (snapshot) this.#snapshot(fields, line);
      else this.#trip(fields);
    } catch (thrown) {
      this.#reject(snapshot ? "reading" : this.#expected, reasonOf(thrown), line, this.#textOf(raw));
    }
  }

  unreadable(reason: string, line: number, raw: string): void {
    this.#reject(this.#expected, reason, line, this.#textOf(raw));
  }

  #trip(fields: Fields): void {
    const trip = readTrip(fields, this.#notation);
    this.#news.beforeTrip(trip, fields, this.#rows);
    this.#rows.push(trip);
  }

  #stockRow(table: StockRows, fields: Fields): void {
    const reading = table.read(fields);
    this.#news.beforeTableRow(reading.station, fields, this.#rows);
    this.#rows.push(reading);
  }

  #snapshot(snapshot: Fields, line: number): void {
    const timeMs = timeOf(snapshot, this.#notation);
    for (const station of stationsOf(snapshot)) {
      try {
        const fields = fieldsOf(station);
        const reading = readingOf(fields, timeMs, this.#notation);
        this.#news.beforeReading(reading.station, fields, this.#rows);
        this.#rows.push(reading);
      } catch (thrown) {
        this.#reject("reading", reasonOf(thrown), line, shown(JSON.stringify(station)));
      }
    }
  }

  #textOf(raw: string | (() => string)): string {
    // Nothing in the shape of `maria` or `1234` shows it to be a user.
    if (this.#table?.found.includes("user")) return "(not shown, because the row names a user)";
    return shownStartOf(typeof raw === "string" ? raw : raw());
  }

  #reject(what: Rejection["what"], reason: string, line: number, text: string): void {
    this.#rows.push({ kind: "rejection", what, file: this.#file, line, reason, text });
  }
}

const shown = (text: string): string => shortened(text.trimEnd(), MOST_SHOWN_LENGTH);

/** A character takes at most four bytes. */
export const shownStartOf = (raw: string): string =>
  detached(withoutPersonalData(shown(decode(raw.slice(0, 4 * MOST_SHOWN_LENGTH)))));
