import { HOUR_MS } from "../../../domain/calendar.ts";
import type { Station } from "../../../domain/station.ts";
import type { Columns } from "../layouts/layout.ts";
import { MOST_STATIONS } from "../limits.ts";
import type { Header } from "../text/csv-row.ts";
import type { Fields } from "../text/fields.ts";
import type { FastRows, RecordSink } from "../text/records.ts";
import { type Evidence, fittingUnit } from "../values/interpretation.ts";
import type { Notation } from "../values/notation.ts";
import { reasonOf } from "../values/scalar.ts";
import { decliningFaults, fastCells, plainCells } from "./cells.ts";
import { tripCellsOf } from "./trip.ts";
import { ENDS, endOf, StationSamples } from "./trip-stations.ts";

/**
 * The facts that are only known after a whole table of trips has been read. They are plain data, so that one thread can
 * send them to another.
 */
export interface Survey {
  /** Every station that appears in a trip, even if it has no name and no place. */
  readonly stations: ReadonlyMap<number, Station>;
  /** The earliest and the latest start, by the clock of the survey's calendar. */
  readonly starts: { readonly firstMs: number; readonly lastMs: number; readonly areInOrder: boolean };
  /** For each further header, how many records come before it. A file has such headers if files were joined into it. */
  readonly headers: readonly number[];
  readonly evidence: Evidence;
}

/**
 * Reads every record of a table once, before any trip is counted. It ignores faults, because the later reading of the
 * trips reports them.
 */
export class TripSurvey implements RecordSink {
  readonly #starts = { firstMs: Infinity, lastMs: -Infinity, areInOrder: true };
  readonly #samples = new Map<number, StationSamples>();
  readonly #ends;
  readonly #headers: number[] = [];
  #unreadable = 0;

  /** The notation must add to the same evidence. */
  constructor(
    private readonly evidence: Evidence,
    private readonly columns: Columns,
    private readonly notation: Notation,
  ) {
    const cells = plainCells(columns, notation);
    this.#ends = ENDS.map((end) => [tripCellsOf(cells)[end], endOf(end, cells)] as const);
  }

  record(fields: Fields, line: number): void {
    const { columns, notation } = this;
    const [duration, name] = columns.cell("duration", fields);
    const [end, endName] = columns.cell("end", fields);
    const votes = this.#votesIn(fields);
    notation.beginRecord(line);
    try {
      const startMs = this.#noteStart(notation.instant(...columns.cell("start", fields)));
      for (const [station, reader] of this.#ends) this.#samplesOf(station.in(fields))?.add(fields, reader);
      const written = notation.decimal(duration, name);
      const unit = written !== null && fittingUnit(written, (notation.instant(end, endName) - startMs) / 1000);
      if (votes && unit) votes[unit]++;
    } catch (thrown) {
      reasonOf(thrown);
    }
  }

  fastRows(header: Header): FastRows | null {
    const cells = fastCells(this.columns, this.notation, header);
    if (!cells) return null;
    const cell = tripCellsOf(cells);
    const [origin, destination] = [endOf("origin", cells), endOf("destination", cells)];
    const votes = this.#votesIn(header.fieldsOf([]));
    return decliningFaults((row) => {
      // All cells that may throw are read first, so that a declined row changes nothing.
      const startMs = cell.start.in(row)[0];
      const from = cell.origin.in(row);
      const to = cell.destination.in(row);
      const written = votes ? cell.duration.in(row) : null;
      const unit = written !== null && fittingUnit(written, (cell.end.in(row)[0] - startMs) / 1000);
      if (votes && unit) votes[unit]++;
      this.#noteStart(startMs);
      this.#samplesOf(from)?.add(row, origin);
      this.#samplesOf(to)?.add(row, destination);
      this.evidence.records++;
    });
  }

  header(): void {
    this.#headers.push(this.evidence.records + this.#unreadable);
  }

  unreadable(): void {
    this.#unreadable++;
  }

  /** Call this after the last record. */
  settle(): Survey {
    const stations = new Map(Array.from(this.#samples, ([key, samples]) => [key, samples.station(key)]));
    return { stations, starts: this.#starts, headers: this.#headers, evidence: this.evidence };
  }

  /** Only a record that has both a duration and an end can show the unit of the duration. */
  #votesIn(fields: Fields) {
    const [duration, column] = this.columns.cell("duration", fields);
    if (duration === undefined || this.columns.cell("end", fields)[0] === undefined) return null;
    this.evidence.units[column] ??= { seconds: 0, minutes: 0, milliseconds: 0 };
    return this.evidence.units[column];
  }

  #noteStart(startMs: number): number {
    const starts = this.#starts;
    if (startMs % 1000 !== 0) this.evidence.fineStarts++;
    starts.areInOrder &&= startMs >= starts.lastMs - HOUR_MS;
    if (startMs < starts.firstMs) starts.firstMs = startMs;
    if (startMs > starts.lastMs) starts.lastMs = startMs;
    return startMs;
  }

  #samplesOf(key: number | null): StationSamples | undefined {
    if (key === null) return undefined;
    const known = this.#samples.get(key);
    if (known) return known;
    // Whoever takes the trips applies the limit: a replay is refused, and a watcher rejects the rows beyond it.
    return this.#samples.size < MOST_STATIONS ? this.#samples.set(key, new StationSamples()).get(key) : undefined;
  }
}
