import { DAY_MS, MINUTE_MS } from "../../../domain/calendar.ts";
import type { Absence, Reading } from "../../../domain/stock.ts";
import { wholeSeconds } from "./values.ts";

/** The specification says that a status must not be older than this. */
export const MOST_STATUS_AGE_MS = 5 * MINUTE_MS;

/** The timestamps in one copy of `station_status.json`. */
export interface Stamps {
  /** `last_updated` */
  readonly updatedMs: number | null;
  /** Every `last_reported` that holds a valid time. */
  readonly reportsMs: readonly number[];
}

/** Works out when each copy of a feed's status was true. This time never goes back, and is never in the future. */
export class FeedClock {
  #stamps: string | null = null;
  #updated: { readonly statedMs: number; readonly believedMs: number } | null = null;
  #timeMs = Number.NEGATIVE_INFINITY;

  /** Null for a copy older than one already seen, as a cache may serve. */
  timeOf({ updatedMs, reportsMs }: Stamps, receivedMs: number): number | null {
    const nowMs = wholeSeconds(receivedMs);
    const stamps = `${updatedMs} ${reportsMs.join()}`;
    const isDated = updatedMs !== null || reportsMs.length > 0;
    // A time in the future is replaced by the present only once. If that happened at every poll, a frozen feed would
    // seem to be updating.
    if (isDated && stamps === this.#stamps) return this.#timeMs;
    if (updatedMs !== null && updatedMs !== this.#updated?.statedMs) {
      const believedMs = Math.min(updatedMs, nowMs);
      if (this.#updated && believedMs < this.#updated.believedMs) return null;
      this.#updated = { statedMs: updatedMs, believedMs };
    }
    this.#stamps = stamps;

    const declaredMs = updatedMs === null ? null : this.#updated?.believedMs;
    const newestMs = reportsMs.reduce((newest, each) => (each <= nowMs ? Math.max(newest, each) : newest), 0);
    // A report much later than `last_updated` shows that the feed is updating, but that field is not.
    const statedMs = declaredMs && newestMs - declaredMs <= MOST_STATUS_AGE_MS ? declaredMs : newestMs;
    this.#timeMs = Math.max(this.#timeMs, statedMs || nowMs);
    return this.#timeMs;
  }
}

export type UndatedReading = Omit<Reading, "kind" | "timeMs">;

/** What a feed says about one station. */
export interface Status {
  readonly stock: UndatedReading;
  /** `last_reported`: null if it holds no valid time, and minus infinity for "never". */
  readonly reportedMs: number | null;
}

/** One copy of `station_status.json`. */
export interface Poll {
  readonly statuses: readonly Status[];
  /** Every id in the file. A station whose entry was rejected has no status, but it is still in the feed. */
  readonly listed: ReadonlySet<string>;
  /** When the feed says that it was true. It must never go back. */
  readonly feedMs: number;
  readonly receivedMs: number;
}

/**
 * An unchanged reading is repeated after this time. We promise a reading at least every 15 minutes. Half of that keeps
 * the promise for any feed that updates at a steady interval of up to 15 minutes.
 */
const HEARTBEAT_MS = 7.5 * MINUTE_MS;
/**
 * Many stations report only when something changes. So a station that the feed lists is trusted to be current, until it
 * has not reported for this long. Then it is *silent*.
 */
const SILENT_AFTER_MS = DAY_MS;
const SECOND_MS = 1000;

type StockFact = Reading | Absence;

/**
 * Decides which statuses must be published, and with what time. A reading gets the time of the feed, and not that of
 * the station's last report. The facts of one station always move forward in time, so different counts never share a
 * second.
 */
export class ReadingDater {
  /** The last fact published for each station, or null if an earlier watcher published it. */
  readonly #published: Map<string, StockFact | null>;
  /** The stations that had a current status in the last poll, and the time of that poll. */
  #vouched: ReadonlySet<string> = new Set();
  #feedMs = Number.NEGATIVE_INFINITY;
  #timeMs = Number.NEGATIVE_INFINITY;

  /** `present` names the stations that were in the feed when it was last read. */
  constructor(present: Iterable<string> = []) {
    this.#published = new Map(Array.from(present, (station) => [station, null]));
  }

  /** The time of the newest poll, or minus infinity. */
  get timeMs(): number {
    return this.#timeMs;
  }

  news({ statuses, listed, feedMs, receivedMs }: Poll): StockFact[] {
    const isSilent = ({ reportedMs }: Status) => reportedMs !== null && feedMs - reportedMs >= SILENT_AFTER_MS;
    const vouched = statuses.filter((status) => !isSilent(status)).map(({ stock }) => stock);
    // If the counts change but the timestamps do not, the time of the download is the only time that we have.
    const isStuck = feedMs === this.#feedMs && vouched.some((stock) => this.#hasChanged(stock));
    const timeMs = Math.max(this.#timeMs, feedMs, isStuck ? wholeSeconds(receivedMs) : feedMs);

    const gone = [...this.#published.keys()].filter((station) => !listed.has(station));
    const news = [
      ...vouched.flatMap((stock) => this.#reading(stock, timeMs)),
      ...statuses.filter(isSilent).flatMap(({ stock }) => this.#absence(stock.station, "silent", timeMs)),
      ...gone.flatMap((station) => this.#absence(station, "retired", timeMs)),
    ];
    // A retired station is remembered only while its return could share a second with its retirement.
    for (const station of gone)
      if ((this.#published.get(station)?.timeMs ?? 0) < timeMs) this.#published.delete(station);
    this.#vouched = new Set(vouched.map(({ station }) => station));
    [this.#feedMs, this.#timeMs] = [feedMs, timeMs];
    return news;
  }

  #hasChanged(stock: UndatedReading): boolean {
    const last = this.#published.get(stock.station);
    return last?.kind === "reading" && differ(last, stock);
  }

  #reading(stock: UndatedReading, timeMs: number): StockFact[] {
    const last = this.#published.get(stock.station);
    if (last?.kind === "reading" && !differ(last, stock) && timeMs - last.timeMs < HEARTBEAT_MS) return [];
    return [this.#publish({ kind: "reading", ...stock, timeMs })];
  }

  #absence(station: string, reason: Absence["reason"], timeMs: number): StockFact[] {
    const last = this.#published.get(station);
    if (last?.kind === "absence" && last.reason === reason) return [];
    // An outage is counted up to the last reading. So that reading is repeated at the time of the last poll in which
    // the station was current.
    const isOwed = last?.kind === "reading" && this.#vouched.has(station) && last.timeMs < this.#timeMs;
    const owed = isOwed ? [this.#publish({ ...last, timeMs: this.#timeMs })] : [];
    return [...owed, this.#publish({ kind: "absence", station, timeMs, reason })];
  }

  #publish(fact: StockFact): StockFact {
    const last = this.#published.get(fact.station);
    const published = last && fact.timeMs <= last.timeMs ? { ...fact, timeMs: last.timeMs + SECOND_MS } : fact;
    this.#published.set(fact.station, published);
    return published;
  }
}

const STOCK_FIELDS = ["bikes", "freeDocks", "closed", "refusesReturns", "ebikes", "disabledBikes"] as const;
const differ = (a: UndatedReading, b: UndatedReading): boolean => STOCK_FIELDS.some((field) => a[field] !== b[field]);
