import { MINUTE_MS } from "../../../domain/calendar.ts";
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
