import { type Calendar, HOUR_MS } from "../../../domain/calendar.ts";
import { type Row, rejected } from "../../../domain/row.ts";
import type { Place } from "../../../domain/station.ts";
import type { Reading } from "../../../domain/stock.ts";
import { asEnvelope, type Envelope, entriesOf, type FileName, nameOf } from "../../gbfs/read/documents.ts";
import { FeedReader } from "../../gbfs/read/feed-reader.ts";
import { informationEntry, type SystemInformation, systemInformationOf } from "../../gbfs/read/information-entry.ts";
import { MOST_STATUS_AGE_MS } from "../../gbfs/read/reading-dater.ts";
import { instantOf } from "../../gbfs/read/values.ts";
import { type Content, UnreadData } from "../containers/content.ts";
import type { Fields } from "../text/fields.ts";
import type { RecordSink, Records } from "../text/records.ts";
import { IN_THE_FUTURE, isInFuture } from "../values/occurrences.ts";

/** The little that is kept of a saved file until it is read. It may hold many polls, or be one of tens of thousands. */
export interface FeedFile {
  readonly content: Content;
  readonly records: Records;
  /** This field and the fields below describe the first document in the file. */
  readonly name: FileName;
  readonly timeMs: number;
  readonly system: SystemInformation | null;
  /** The places of a few stations, which are enough to identify the city. */
  readonly places: readonly Place[];
}

const PLACES_KEPT = 9;

/** Null for a file that says nothing of stations, such as `gbfs.json` or `system_alerts.json`. */
export function feedFileOf(
  content: Content,
  records: Records,
  first: Fields,
  calendar: Calendar,
  nowMs: number,
): FeedFile | null {
  const envelope = envelopeIn(first);
  const name = envelope && nameOf(envelope);
  if (!envelope || !name) return null;
  const timeMs = savedAtMs(envelope, calendar, nowMs);
  if (timeMs === null && name === "station_status") throw new UnreadData("is a GBFS poll with no time in it");
  const described = name === "station_information" ? entriesOf(envelope).slice(0, PLACES_KEPT) : [];
  return {
    content,
    records,
    name,
    timeMs: timeMs ?? 0,
    system: name === "system_information" ? systemInformationOf(envelope) : null,
    places: described.flatMap((raw) => informationEntry.safeParse(raw).data?.station.place ?? []),
  };
}

const envelopeIn = (fields: Fields): Envelope | null =>
  asEnvelope({
    last_updated: fields.get("lastupdated") ?? fields.get("lastupdatedother"),
    version: fields.get("version"),
    data: fields.get("data"),
  });

/**
 * Estimates when a poll was downloaded, because a saved poll does not record that. The estimate is `last_updated`. If
 * most stations reported long after that time, the feed has stopped updating the field, and the newest report is used
 * instead. The median decides this, so one station with a wrong clock does not cause it.
 */
function savedAtMs({ lastUpdated, data }: Envelope, calendar: Calendar, nowMs: number): number | null {
  const updatedMs = instantOf(lastUpdated, calendar);
  const reportsMs = (Array.isArray(data.stations) ? data.stations : [])
    .flatMap((entry) => instantOf(entry?.last_reported ?? entry?.lastReported, calendar) ?? [])
    .sort((a, b) => a - b);
  const middleMs = reportsMs[(reportsMs.length - 1) >> 1] ?? 0;
  return updatedMs !== null && middleMs - updatedMs <= MOST_STATUS_AGE_MS
    ? updatedMs
    : (reportsMs.findLast((ms) => !isInFuture(ms, nowMs)) ?? updatedMs ?? reportsMs.at(-1) ?? null);
}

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
