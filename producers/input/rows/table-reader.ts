import { rejected } from "../../../domain/privacy.ts";
import type { Row, TripRow } from "../../../domain/row.ts";
import type { Reading } from "../../../domain/stock.ts";
import type { Fit } from "../layouts/layout.ts";
import type { Header } from "../text/csv-header.ts";
import type { Fields } from "../text/fields.ts";
import type { RecordSink, UsualRows } from "../text/records.ts";
import { reasonOf } from "../values/fault.ts";
import { type Label, saysSimulated } from "../values/label.ts";
import { withMadeId } from "../values/made-id.ts";
import type { Notation } from "../values/notation.ts";
import { STATION_KEYS } from "./station.ts";
import { StationChanges } from "./station-changes.ts";
import { type End, plainEnd } from "./station-samples.ts";
import { plainReadings, usualReadings } from "./stock-row.ts";
import { readTripRow } from "./trip-row.ts";
import { type TripEnd, TripStations } from "./trip-stations.ts";
import type { Survey } from "./trip-survey.ts";
import { UsualCsvTrips } from "./usual-csv-trips.ts";

/** Turns each record of a table that has a layout into exactly one trip, reading or rejection. */
export class TableReader implements RecordSink {
  readonly #file: string;
  readonly #table: Fit;
  readonly #notation: Notation;
  readonly #readingOf: ((fields: Fields) => Reading) | null;
  readonly #news = new StationChanges();
  readonly #rows: Row[] = [];
  readonly #survey: Survey | null;
  readonly #told = new Set<number>();
  /** Null if the survey has seen all the trips. */
  readonly #followed: { readonly stations: TripStations; readonly ends: readonly [TripEnd, TripEnd] } | null;

  /** A survey of a file that `isGrowing` has seen only its first trips. */
  constructor(file: string, table: Fit, notation: Notation, survey: Survey | null = null, isGrowing = survey === null) {
    const endOf = (end: End): TripEnd => {
      const { name, place } = plainEnd(end, table.columns);
      return {
        title: (fields, key) => ({ name: survey?.stations.get(key)?.name ?? name(fields), number: null }),
        place,
      };
    };
    this.#followed = isGrowing ? { stations: new TripStations(), ends: [endOf("origin"), endOf("destination")] } : null;
    this.#survey = survey;
    this.#file = file;
    this.#table = table;
    this.#notation = notation;
    this.#readingOf = table.columns.layout.holds === "stock" ? plainReadings(table.columns, notation) : null;
  }

  get label(): Label {
    return this.#notation.label;
  }

  /** The rows since the last call. */
  drain(): Row[] {
    return this.#rows.splice(0);
  }

  record(fields: Fields, line: number): void {
    this.#notation.line = line;
    try {
      const row = this.#readingOf?.(fields) ?? readTripRow(fields, this.#table.columns, this.#notation);
      if (row.kind === "trip") this.#addTrip(row, fields);
      else {
        this.#news.beforeTableRow(row.station, fields, this.#rows);
        this.#rows.push(row);
      }
      this.label.see(saysSimulated(fields));
    } catch (thrown) {
      this.unreadable(reasonOf(thrown), line);
    }
  }

  usualRows(header: Header): UsualRows | null {
    const { columns } = this.#table;
    if (columns.joinsCells(header)) return null;
    return this.#readingOf ? this.#usualReadings(header) : this.#usualTrips(header);
  }

  #usualReadings(header: Header): UsualRows {
    const read = usualReadings(this.#table.columns, this.#notation, header);
    const hasDetails = STATION_KEYS.some((key) => header.columnOf(key) !== undefined);
    // With no such columns only a station's first row can differ from what is known, which an earlier header gave.
    const seen = new Set<string>();
    return (row) => {
      const reading = read(row);
      if (reading === null) return false;
      if (!seen.has(reading.station)) this.#news.beforeTableRow(reading.station, row, this.#rows);
      if (!hasDetails) seen.add(reading.station);
      this.#rows.push(reading);
      return true;
    };
  }

  #usualTrips(header: Header): UsualRows {
    const { columns } = this.#table;
    const trips = new UsualCsvTrips(header, columns, this.#notation);
    return (row) => {
      const trip = trips.read(row);
      if (trip === null) return false;
      this.#addTrip(trip, row);
      return true;
    };
  }

  #addTrip(trip: TripRow, fields: Fields): void {
    const { origin, destination, startMs } = trip;
    if (this.#followed) {
      const { stations, ends } = this.#followed;
      stations.add(origin, startMs, fields, ends[0], this.#rows);
      stations.add(destination, startMs, fields, ends[1], this.#rows);
    } else {
      if (origin !== null && !this.#told.has(origin)) this.#tell(origin);
      if (destination !== null && !this.#told.has(destination)) this.#tell(destination);
    }
    this.#rows.push(this.#notation.interpretation.hasFineTimes ? withMadeId(trip) : trip);
  }

  #tell(key: number): void {
    this.#told.add(key);
    const station = this.#survey?.stations.get(key);
    // A station row with no details would erase the name that another file gives.
    if (station?.name || station?.place) this.#rows.push({ kind: "station", station });
  }

  unreadable(reason: string, line: number): void {
    this.#rows.push(rejected({ what: this.#readingOf ? "reading" : "trip", file: this.#file, line, reason }));
  }
}
