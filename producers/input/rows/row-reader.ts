import { entry } from "../../../common/collections.ts";
import { type OpenRow, type Rejection, type Row, rejected, type TripRow } from "../../../domain/row.ts";
import { EMT_TIMED, emtColumnsOf, NOT_A_TRIP } from "../layouts/emt.ts";
import type { Columns } from "../layouts/layout.ts";
import type { Header } from "../text/csv-row.ts";
import { type Fields, fieldsOf } from "../text/fields.ts";
import type { FastRows, RecordSink } from "../text/records.ts";
import { type Label, saysSimulated } from "../values/label.ts";
import type { Notation } from "../values/notation.ts";
import { Fault, reasonOf } from "../values/scalar.ts";
import { type Cells, decliningFaults, fastCells, plainCells } from "./cells.ts";
import { FastJsonTrips } from "./fast-json-trips.ts";
import { FastSnapshots, isApiReply, isSnapshot, readingOf, stationsOf, timeOf } from "./snapshot.ts";
import { STATION_KEYS, StationChanges } from "./station.ts";
import { readingsOf } from "./stock-row.ts";
import { tripsOf } from "./trip.ts";
import { TripStations } from "./trip-stations.ts";
import type { Survey } from "./trip-survey.ts";

export type Holding = "trips" | "stock";

/** A file whose records all have one layout. */
interface OneLayout {
  readonly columns: Columns;
  /** Without it, the reader describes no station of a trip. */
  readonly survey?: Survey | null;
}

/** Turns the records of a file into rows. A record that is no snapshot becomes one trip, reading or rejection. */
export class RowReader implements RecordSink {
  /** An unreadable record is counted as this kind of row. */
  readonly #expected: Rejection["what"];
  readonly #changes = new StationChanges();
  readonly #stations: TripStations;
  readonly #described = new Set<number>();
  readonly #plainReaders = new Map<Columns, (fields: Fields, line: number) => void>();
  readonly #fastTrips: FastJsonTrips;
  readonly #fastSnapshots: FastSnapshots;
  #rows: Row[] = [];

  /** Without a `table`, each record is recognised by itself, as one of EMT's trips, snapshots or API replies. */
  constructor(
    private readonly file: string,
    holds: Holding,
    private readonly notation: Notation,
    private readonly table: OneLayout | null = null,
  ) {
    this.#expected = (table?.columns.layout.holds ?? holds) === "trips" ? "trip" : "reading";
    this.#stations = new TripStations(plainCells(EMT_TIMED, notation));
    this.#fastTrips = new FastJsonTrips(notation);
    this.#fastSnapshots = new FastSnapshots(notation, this.#changes);
  }

  get label(): Label {
    return this.notation.label;
  }

  /** The rows since the last call. */
  drain(): Row[] {
    const rows = this.#rows;
    this.#rows = [];
    return rows;
  }

  record(fields: Fields, line: number): void {
    this.notation.beginRecord(line);
    const snapshot = !this.table && (isSnapshot(fields) || isApiReply(fields));
    try {
      if (snapshot) this.#addSnapshot(fields, line);
      else {
        const columns = this.table?.columns ?? emtColumnsOf(fields);
        if (!columns) throw new Fault(NOT_A_TRIP);
        entry(this.#plainReaders, columns, () => this.#readerOf(plainCells(columns, this.notation)))(fields, line);
        this.label.see(saysSimulated(fields));
      }
    } catch (thrown) {
      const what = snapshot ? "reading" : this.#expected;
      this.#rows.push(rejected({ what, file: this.file, line, reason: reasonOf(thrown) }));
    }
  }

  unreadable(reason: string, line: number): void {
    this.#rows.push(rejected({ what: this.#expected, file: this.file, line, reason }));
  }

  shortcut(raw: string, start: number, line: number): number {
    if (this.table) return start;
    const end = this.#fastTrips.read(raw, start, line, this.#rows);
    return end === start ? this.#fastSnapshots.read(raw, start, this.#rows) : end;
  }

  fastRows(header: Header): FastRows | null {
    // Evidence is gathered from every value, and the fast path skips those that it has seen before.
    if (this.notation.evidence) return null;
    const names = header.fieldsOf([]);
    const isTimed = emtColumnsOf(names) === EMT_TIMED && !isSnapshot(names);
    const cells = (this.table || isTimed) && fastCells(this.table?.columns ?? EMT_TIMED, this.notation, header);
    const hasDetails = STATION_KEYS.some((key) => header.columnOf(key) !== undefined);
    if (!cells) return null;
    const read = this.#readerOf(cells, hasDetails);
    if (header.columnOf("zipcode") === undefined) return decliningFaults(read);
    return decliningFaults((row, line) => {
      read(row, line);
      this.label.see(saysSimulated(row));
    });
  }

  #readerOf<Record extends Fields>(cells: Cells<Record>, hasDetails = true): (record: Record, line: number) => void {
    if (cells.columns.layout.holds === "trips") {
      const tripIn = tripsOf(cells);
      return (record, line) => this.#addTrip(tripIn(record, line), record);
    }
    const readingIn = readingsOf(cells);
    // With no columns of details, only a station's first row can differ from what an earlier header's rows gave.
    const seen = new Set<string>();
    return (record) => {
      const reading = readingIn(record);
      if (!seen.has(reading.station)) this.#changes.beforeTableRow(reading.station, record, this.#rows);
      if (!hasDetails) seen.add(reading.station);
      this.#rows.push(reading);
    };
  }

  #addTrip(trip: TripRow | OpenRow, fields: Fields): void {
    const { origin, startMs } = trip;
    const destination = trip.kind === "trip" ? trip.destination : null;
    if (!this.table) {
      this.#stations.add(origin, startMs, fields, "origin", this.#rows);
      this.#stations.add(destination, startMs, fields, "destination", this.#rows);
    } else {
      if (origin !== null && !this.#described.has(origin)) this.#describe(origin);
      if (destination !== null && !this.#described.has(destination)) this.#describe(destination);
    }
    this.#rows.push(trip);
  }

  #describe(key: number): void {
    this.#described.add(key);
    const station = this.table?.survey?.stations.get(key);
    // A station row with no details would erase the name that another file gives.
    if (station?.name || station?.place) this.#rows.push({ kind: "station", station });
  }

  #addSnapshot(snapshot: Fields, line: number): void {
    this.#fastSnapshots.forgetDetails();
    const stations = stationsOf(snapshot).map(fieldsOf);
    const simulated = stations.some(saysSimulated);
    const timeMs = timeOf(snapshot, this.notation, simulated);
    if (stations.length > 0) this.label.see(simulated);
    for (const fields of stations) {
      try {
        const reading = readingOf(fields, timeMs, this.notation);
        this.#changes.beforeReading(reading.station, fields, this.#rows);
        this.#rows.push(reading);
      } catch (thrown) {
        const id = fields.get("id");
        const facts = { what: "reading", file: this.file, line, reason: reasonOf(thrown) } as const;
        this.#rows.push(rejected(facts, typeof id === "number" ? String(id) : undefined));
      }
    }
  }
}
