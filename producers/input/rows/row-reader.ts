import { rejected } from "../../../domain/privacy.ts";
import type { Rejection, Row, TripRow } from "../../../domain/row.ts";
import { emtTimedTrips } from "../layouts/emt-timed-trips.ts";
import { Columns } from "../layouts/layout.ts";
import type { Header } from "../text/csv-header.ts";
import { type Fields, fieldsOf } from "../text/fields.ts";
import type { RecordSink, UsualRows } from "../text/records.ts";
import { reasonOf } from "../values/fault.ts";
import { type Label, saysSimulated } from "../values/label.ts";
import type { Notation } from "../values/notation.ts";
import { isApiReply, isSnapshot, readingOf, stationsOf, timeOf } from "./snapshot.ts";
import { StationChanges } from "./station-changes.ts";
import { readTrip } from "./trip.ts";
import { EMT_ENDS, TripStations } from "./trip-stations.ts";
import { UsualCsvTrips } from "./usual-csv-trips.ts";
import { UsualSnapshots } from "./usual-snapshot.ts";
import { UsualTrips } from "./usual-trip.ts";

export type Holding = "trips" | "stock";

/** Turns the records of one of EMT's files into rows. Every trip record becomes exactly one trip or one rejection. */
export class RowReader implements RecordSink {
  readonly #file: string;
  /** An unreadable record is counted as this kind of row. */
  readonly #expected: Rejection["what"];
  readonly #notation: Notation;
  readonly #usualTrips: UsualTrips;
  readonly #news = new StationChanges();
  readonly #stations = new TripStations();
  readonly #usualSnapshots: UsualSnapshots;
  #rows: Row[] = [];

  constructor(file: string, holds: Holding, notation: Notation) {
    this.#file = file;
    this.#expected = holds === "trips" ? "trip" : "reading";
    this.#notation = notation;
    this.#usualTrips = new UsualTrips(notation);
    this.#usualSnapshots = new UsualSnapshots(notation, this.#news);
  }

  get label(): Label {
    return this.#notation.label;
  }

  /** The rows since the last call. */
  drain(): Row[] {
    const rows = this.#rows;
    this.#rows = [];
    return rows;
  }

  shortcut(raw: string, start: number): number {
    const end = this.#usualTrips.read(raw, start, this.#rows);
    return end === start ? this.#usualSnapshots.read(raw, start, this.#rows) : end;
  }

  usualRows(header: Header): UsualRows | null {
    const columns = new Columns(emtTimedTrips, {});
    if (columns.columnOf("start", header) === undefined || isSnapshot(header.fieldsOf([]))) return null;
    const trips = new UsualCsvTrips(header, columns, this.#notation);
    return (row) => {
      const trip = trips.read(row);
      if (trip !== null) this.#add(trip, row);
      return trip !== null;
    };
  }

  record(fields: Fields, line: number): void {
    this.#notation.line = line;
    const snapshot = isSnapshot(fields) || isApiReply(fields);
    try {
      if (snapshot) this.#snapshot(fields, line);
      else {
        this.#add(readTrip(fields, this.#notation), fields);
        this.label.see(saysSimulated(fields));
      }
    } catch (thrown) {
      const what = snapshot ? "reading" : this.#expected;
      this.#rows.push(rejected({ what, file: this.#file, line, reason: reasonOf(thrown) }));
    }
  }

  unreadable(reason: string, line: number): void {
    this.#rows.push(rejected({ what: this.#expected, file: this.#file, line, reason }));
  }

  #add(trip: TripRow, fields: Fields): void {
    this.#stations.add(trip.origin, trip.startMs, fields, EMT_ENDS[0], this.#rows);
    this.#stations.add(trip.destination, trip.startMs, fields, EMT_ENDS[1], this.#rows);
    this.#rows.push(trip);
  }

  #snapshot(snapshot: Fields, line: number): void {
    this.#usualSnapshots.forgetDetails();
    const stations = stationsOf(snapshot).map(fieldsOf);
    const simulated = stations.some(saysSimulated);
    const timeMs = timeOf(snapshot, this.#notation, simulated);
    if (stations.length > 0) this.label.see(simulated);
    for (const fields of stations) {
      try {
        const reading = readingOf(fields, timeMs, this.#notation);
        this.#news.beforeReading(reading.station, fields, this.#rows);
        this.#rows.push(reading);
      } catch (thrown) {
        const id = fields.get("id");
        const facts = { what: "reading", file: this.#file, line, reason: reasonOf(thrown) } as const;
        this.#rows.push(rejected(facts, typeof id === "number" ? String(id) : undefined));
      }
    }
  }
}
