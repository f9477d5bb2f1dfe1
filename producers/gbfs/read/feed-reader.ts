import type { Calendar } from "../../../domain/calendar.ts";
import type { Rejection, StationNews } from "../../../domain/row.ts";
import { type Absence, type Reading, withDetails } from "../../../domain/stock.ts";
import { FeedFailure } from "../failure.ts";
import { type Envelope, entriesOf } from "./documents.ts";
import { EntryReader } from "./entry-reader.ts";
import { informationEntry, unlimitedStations } from "./information-entry.ts";
import { FeedClock, ReadingDater, type Status } from "./reading-dater.ts";
import { ebikesOf, type StatusEntry, statusEntry, type VehicleTypes, vehicleTypesOf } from "./status-entry.ts";
import { instantOf, meansNever } from "./values.ts";

export type FeedRow = Reading | Absence | StationNews | Rejection;

export interface StatusNews {
  readonly rows: FeedRow[];
  /** The ids in the file. */
  readonly listed: ReadonlySet<string>;
  /** The file is older than one read before, so it gave no reading. */
  readonly isOld: boolean;
  /** If all stations were rejected, the reason for the first. */
  readonly allRejected: string | null;
}

/**
 * Turns the files of one feed into facts. It uses no clock and does no input or output, so it also works for saved
 * polls. Give it the polls in order of time, and give it the files that describe the stations before the status. `file`
 * names the file in rejections. If a whole file cannot be read, the method throws a `FeedFailure` and changes nothing.
 */
export class FeedReader {
  readonly #calendar: Calendar;
  readonly #statusReader = new EntryReader(statusEntry, (entry) => entry.station);
  readonly #informationReader = new EntryReader(informationEntry, (entry) => entry.station.id);
  readonly #clock = new FeedClock();
  readonly #dater: ReadingDater;
  #described: ReadonlySet<string> = new Set();
  #unlimited: ReadonlySet<string> = new Set();
  #types: VehicleTypes = new Map();

  /**
   * The calendar is for timestamps with no offset. A `present` station that the feed no longer lists is marked as
   * retired.
   */
  constructor(calendar: Calendar, present: Iterable<string> = []) {
    this.#calendar = calendar;
    this.#dater = new ReadingDater(present);
  }

  /** When the newest status was true, or null before the first. */
  get timeMs(): number | null {
    return Number.isFinite(this.#dater.timeMs) ? this.#dater.timeMs : null;
  }

  vehicleTypes(envelope: Envelope): void {
    this.#types = vehicleTypesOf(envelope);
  }

  /** The stations that are new or have changed. */
  information(envelope: Envelope, file: string): (StationNews | Rejection)[] {
    const { entries, rejections } = this.#informationReader.read(entriesOf(envelope), file);
    const stations = entries.map(({ station }) => station);
    const changed = stations.filter((station) => !this.#described.has(JSON.stringify(station)));
    this.#described = new Set(stations.map((station) => JSON.stringify(station)));
    this.#unlimited = unlimitedStations(entries);
    return [...changed.map((station): StationNews => ({ kind: "station", station })), ...rejections];
  }

  /** No reading is dated after `receivedMs`, which is also the date of a file that holds no timestamp at all. */
  status(envelope: Envelope, file: string, receivedMs: number): StatusNews {
    const raws = entriesOf(envelope);
    // An empty list is far more likely to be a server's fault than a city that has removed every station.
    if (raws.length === 0) throw new FeedFailure("lists no station");
    const { entries, rejections, listed, firstReason } = this.#statusReader.read(raws, file);
    if (entries.length === 0) return { rows: rejections, listed, isOld: false, allRejected: firstReason };

    const reportsMs = entries.flatMap(({ lastReported }) => instantOf(lastReported, this.#calendar) ?? []);
    const updatedMs = instantOf(envelope.lastUpdated, this.#calendar);
    const feedMs = this.#clock.timeOf({ updatedMs, reportsMs }, receivedMs);
    if (feedMs === null) return { rows: rejections, listed, isOld: true, allRejected: null };

    const statuses = entries.map((entry) => this.#statusOf(entry, reportsMs.length > 0));
    const facts = this.#dater.news({ statuses, listed, feedMs, receivedMs });
    return { rows: [...facts, ...rejections], listed, isOld: false, allRejected: null };
  }

  #statusOf(entry: StatusEntry, feedTellsReports: boolean): Status {
    const { station, bikes, closed, refusesReturns, disabledBikes, lastReported } = entry;
    const freeDocks = this.#unlimited.has(station) ? null : entry.freeDocks;
    const details = withDetails({}, { refusesReturns, disabledBikes, ebikes: ebikesOf(entry, this.#types) });
    // If a feed writes "never" for every station, that only means that it does not record the time of reports.
    const neverReported = feedTellsReports && meansNever(lastReported, this.#calendar);
    return {
      stock: { station, bikes, freeDocks, closed, ...details },
      reportedMs: neverReported ? Number.NEGATIVE_INFINITY : instantOf(lastReported, this.#calendar),
    };
  }
}
