import type { z } from "zod";
import { RequestFailure } from "../../../common/http.ts";
import type { Calendar } from "../../../domain/calendar.ts";
import { type Rejection, rejected, type StationNews } from "../../../domain/row.ts";
import { type Absence, type Reading, withDetails } from "../../../domain/stock.ts";
import { type Envelope, entriesOf } from "./documents.ts";
import { informationEntry, unlimitedStations } from "./information-entry.ts";
import { FeedClock, ReadingDater, type Status } from "./reading-dater.ts";
import { ebikesOf, type StatusEntry, statusEntry, type VehicleTypes, vehicleTypesOf } from "./status-entry.ts";
import { fields, id, instantOf, meansNever } from "./values.ts";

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
 * names the file in rejections. If a whole file cannot be read, the method throws a `RequestFailure` and changes nothing.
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
    if (raws.length === 0) throw new RequestFailure("lists no station");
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

const identified = fields({ station_id: id });

interface Entries<Entry> {
  readonly entries: Entry[];
  /** Only the faults that are new. */
  readonly rejections: Rejection[];
  /** The ids of the entries, and of the rejected stations that have one. */
  readonly listed: ReadonlySet<string>;
  /** The reason for the first fault, whether it is new or not. */
  readonly firstReason: string | null;
}

/** Reads a file's stations one by one. A fault is reported when it appears, and not again while it lasts. */
class EntryReader<Entry> {
  #faults = new Set<string>();

  constructor(
    private readonly schema: z.ZodType<Entry>,
    private readonly idOf: (entry: Entry) => string,
  ) {}

  read(raws: readonly unknown[], file: string): Entries<Entry> {
    const entries = new Map<string, Entry>();
    const rejections: Rejection[] = [];
    const faults = new Set<string>();
    const rejectedIds: string[] = [];
    let firstReason: string | null = null;
    raws.forEach((raw, index) => {
      const parsed = this.schema.safeParse(raw);
      if (parsed.success && !entries.has(this.idOf(parsed.data))) {
        entries.set(this.idOf(parsed.data), parsed.data);
        return;
      }
      const reason = parsed.success ? "station listed twice" : reasonOf(parsed.error);
      firstReason ??= reason;
      const station = identified.safeParse(raw).data?.station_id;
      if (station !== undefined) rejectedIds.push(station);
      // Faults are compared by station id, because an entry's index and timestamp change from poll to poll.
      const fault = `${reason} ${station}`;
      faults.add(fault);
      if (this.#faults.has(fault)) return;
      rejections.push(rejected({ what: "reading", file, line: index + 1, reason }, station));
    });
    this.#faults = faults;
    return {
      entries: [...entries.values()],
      rejections,
      listed: new Set([...entries.keys(), ...rejectedIds]),
      firstReason,
    };
  }
}

function reasonOf({ issues }: z.ZodError): string {
  const field = issues[0]?.path[0];
  return field === undefined ? "station is not an object" : `${String(field)} is missing or impossible`;
}
