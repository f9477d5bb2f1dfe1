import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";

/** What a feed says of one station. */
export interface Status extends Pick<Reading, "station" | "bikes" | "freeDocks" | "closed"> {
  /** `last_reported` */
  readonly reportedMs: number | null;
}

/** Half of the promised 15 minutes, so that the promise holds at any steady rate of updates up to that. */
const HEARTBEAT_MS = 7.5 * MINUTE_MS;
/** Some stations report only when something happens, so the feed's word stands for them, but not for ever. */
const VOUCHED_FOR_MS = HOUR_MS;
/** Bounds memory under a feed whose ids come and go. */
const FORGOTTEN_AFTER_MS = DAY_MS;
const SECOND_MS = 1000;

interface Published {
  readonly reading: Reading;
  readonly reportedMs: number | null;
  /** The latest time that the feed had given, for itself or the station, when the reading went out. */
  readonly heardMs: number;
}

/**
 * Decides which statuses are news, and of what time. A station's readings never go back in time, different counts
 * never share a time, and the time of the download is used only when the feed's own cannot be right.
 */
export class ReadingDater {
  readonly #published = new Map<string, Published>();
  #updatedMs: number | null = null;
  #feedMs = Number.NEGATIVE_INFINITY;

  /** Null for a copy older than one already seen, as a cache may serve. `updatedMs` is `last_updated`. */
  news(statuses: readonly Status[], updatedMs: number, downloadMs: number): Reading[] | null {
    const nowMs = Math.floor(downloadMs / SECOND_MS) * SECOND_MS;
    // A time in the future is cut to the present once. Cut on every poll, a frozen feed would seem alive.
    const feedMs = updatedMs === this.#updatedMs ? this.#feedMs : Math.min(updatedMs, nowMs);
    if (feedMs < this.#feedMs) return null;
    this.#updatedMs = updatedMs;
    this.#feedMs = feedMs;

    const readings = statuses.flatMap((status) => this.#newsOf(status, nowMs) ?? []);
    for (const [station, { heardMs }] of this.#published) {
      if (feedMs - heardMs > FORGOTTEN_AFTER_MS) this.#published.delete(station);
    }
    return readings;
  }

  #newsOf({ reportedMs, ...stock }: Status, nowMs: number): Reading | null {
    const feedMs = this.#feedMs;
    const last = this.#published.get(stock.station);
    const ownMs = reportedMs !== null && reportedMs <= nowMs ? reportedMs : feedMs;
    const heardMs = reportedMs === last?.reportedMs ? feedMs : Math.max(feedMs, ownMs);
    let timeMs = ownMs;
    if (last && differ(last.reading, stock)) {
      const lastMs = last.reading.timeMs;
      timeMs = [ownMs, feedMs, nowMs].find((candidateMs) => candidateMs > lastMs) ?? lastMs + SECOND_MS;
    } else if (last) {
      if (heardMs - last.heardMs < HEARTBEAT_MS) return null;
      timeMs = Math.max(last.reading.timeMs, heardMs - ownMs <= VOUCHED_FOR_MS ? heardMs : ownMs);
    }
    const reading: Reading = { kind: "reading", ...stock, timeMs };
    this.#published.set(stock.station, { reading, reportedMs, heardMs });
    return reading;
  }
}

const differ = (a: Reading, b: Omit<Status, "reportedMs">): boolean =>
  a.bikes !== b.bikes || a.freeDocks !== b.freeDocks || a.closed !== b.closed;
