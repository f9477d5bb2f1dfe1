import { type Calendar, HOUR_MS } from "../../../domain/calendar.ts";
import { type Row, rejected } from "../../../domain/row.ts";
import type { Reading } from "../../../domain/stock.ts";
import { type Envelope, nameOf } from "../../gbfs/read/documents.ts";
import { FeedReader } from "../../gbfs/read/feed-reader.ts";
import type { Fields, RecordSink } from "../text/records.ts";
import { IN_THE_FUTURE, isInFuture } from "../values/occurrences.ts";
import { envelopeIn, savedAtMs } from "./feed-file.ts";

/** Turns saved polls into the rows that `watch` would have made of them. */
export class PollReader implements RecordSink {
  /** The name of the file that is being read, for rejections. */
  file = "";
  #feed: FeedReader;
  /** The latest documents that describe the stations, for a new `FeedReader`. */
  #information: Envelope | undefined;
  #vehicleTypes: Envelope | undefined;
  /** The last reading of each station that is not absent. */
  readonly #readings = new Map<string, Reading>();
  #rows: Row[] = [];

  constructor(
    private readonly calendar: Calendar,
    private readonly nowMs: number,
  ) {
    this.#feed = new FeedReader(calendar);
  }

  /** The rows since the last call. Station rows are held until a reading follows, because they take its time. */
  drain(): Row[] {
    if (this.#rows.at(-1)?.kind === "station") return [];
    return this.#rows.splice(0);
  }

  /** Returns the remaining rows. Call this after the last file. */
  end(): Row[] {
    this.#repeatReadings();
    return this.#rows.splice(0);
  }

  record(fields: Fields, line: number): void {
    const envelope = envelopeIn(fields);
    const name = envelope && nameOf(envelope);
    if (!envelope) this.unreadable("the object is not a GBFS file", line);
    else if (name === "station_status") this.#status(envelope, line);
    else if (name === "station_information") {
      this.#information = envelope;
      this.#add(this.#feed.information(envelope, this.file));
    } else if (name === "vehicle_types") {
      this.#vehicleTypes = envelope;
      this.#feed.vehicleTypes(envelope);
    }
  }

  unreadable(reason: string, line: number): void {
    this.#rows.push(rejected({ what: "reading", file: this.file, line, reason }));
  }

  #status(envelope: Envelope, line: number): void {
    const timeMs = savedAtMs(envelope, this.calendar, this.nowMs);
    if (timeMs === null || isInFuture(timeMs, this.nowMs)) {
      this.unreadable(timeMs === null ? "the poll has no time in it" : IN_THE_FUTURE, line);
      return;
    }
    const sinceMs = timeMs - (this.#feed.timeMs ?? timeMs);
    if (sinceMs < 0 || sinceMs > HOUR_MS) this.#repeatReadings();
    if (sinceMs < 0) this.#startAgain();
    this.#add(this.#feed.status(envelope, this.file, timeMs).rows);
  }

  /** A live feed's reader ignores a poll older than the last. Saved polls may be in any order, and each one counts. */
  #startAgain(): void {
    this.#feed = new FeedReader(this.calendar);
    this.#readings.clear();
    if (this.#information) this.#feed.information(this.#information, this.file);
    if (this.#vehicleTypes) this.#feed.vehicleTypes(this.#vehicleTypes);
  }

  /**
   * `FeedReader` repeats an unchanged reading only now and then. Before a gap in the polls, and at their end, this
   * repeats every reading at the time of the last poll, so that an outage is counted up to that time.
   */
  #repeatReadings(): void {
    const timeMs = this.#feed.timeMs ?? 0;
    this.#add([...this.#readings.values()].filter((last) => last.timeMs < timeMs).map((last) => ({ ...last, timeMs })));
  }

  #add(rows: readonly Row[]): void {
    for (const row of rows) {
      if (row.kind === "reading") this.#readings.set(row.station, row);
      else if (row.kind === "absence") this.#readings.delete(row.station);
      this.#rows.push(row);
    }
  }
}
