import { MINUTE_MS } from "../../domain/calendar.ts";
import type { Totals } from "../../state/totals.ts";
import { LONGEST_SILENCE_MS, newestReadingMs } from "../silence.ts";

/** A living feed in which nothing changes gives no reading for this long. */
const QUIET_MS = 7.5 * MINUTE_MS;

/** Tells up to when the readings show how the stations stand. An alert does not age while nothing is known of it. */
export class ReadingClock {
  #newest: { readonly readingMs: number | null; readonly seenMs: number; readonly hasMoved: boolean } | undefined;

  /** Whether a reading has come from the live source since we began to look. */
  get hasMoved(): boolean {
    return this.#newest?.hasMoved ?? false;
  }

  /** Whether a newer reading has come within the last minute, however old that reading is. */
  get isMoving(): boolean {
    return Date.now() - (this.#newest?.seenMs ?? 0) < MINUTE_MS;
  }

  follow(totals: Totals): void {
    const readingMs = newestReadingMs(totals);
    if (readingMs === this.#newest?.readingMs) return;
    this.#newest = { readingMs, seenMs: Date.now(), hasMoved: this.#newest !== undefined && isCurrent(totals) };
  }

  /** `-Infinity` while all readings are old ones, from a store or a history: the next poll may end their alerts. */
  knownUntilMs(isFeedWell: boolean): number {
    const { readingMs = null, seenMs = 0, hasMoved = false } = this.#newest ?? {};
    if (readingMs === null || (!hasMoved && Date.now() - readingMs > LONGEST_SILENCE_MS)) return -Infinity;
    return readingMs + (isFeedWell ? Math.max(0, Math.min(Date.now() - seenMs, QUIET_MS)) : 0);
  }
}

/** False in a replay, and while history is taken in, whose ticks are live but have a progress. */
export const isCurrent = ({ clock }: Totals): boolean => clock.live && clock.now?.progress === null;
