import { MINUTE_MS } from "../domain/calendar.ts";
import { systemOf } from "../domain/settings.ts";
import { isFeed } from "../domain/system.ts";
import type { Trouble } from "../domain/vitals.ts";
import type { Totals } from "../state/totals.ts";

/** While a feed works, its watcher publishes every station at least once in 15 minutes. */
const LONGEST_SILENCE_MS = 20 * MINUTE_MS;

export const newestReadingMs = ({ stock }: Totals): number | null => stock.days.at(-1)?.newestMs ?? null;

/** Detects that the data has stopped. We cannot say why, because only the watcher knows, and it is another process. */
export function silenceOf(totals: Totals): Trouble | null {
  // A watcher of trips sends a tick every minute, even when there are no trips.
  const newestMs = isFeed(systemOf(totals.settings)) ? newestReadingMs(totals) : (totals.clock.now?.streamMs ?? null);
  if (!totals.clock.live || newestMs === null || Date.now() - newestMs < LONGEST_SILENCE_MS) return null;
  const text = `The feed has given nothing since ${totals.calendar.minuteText(newestMs)}. Check the watcher.`;
  return { kind: "feed_silent", sinceMs: newestMs, text };
}

/** A working feed can give no reading for this long, when none of its stations changes. */
const QUIET_MS = 7.5 * MINUTE_MS;

/** Tells up to what time we know the state of the stations. An alert does not grow older while no data arrives. */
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

  /**
   * Returns `-Infinity` while we have only old readings, from a store or an imported history, because the next poll may
   * end their alerts.
   */
  knownUntilMs(isFeedWell: boolean): number {
    const { readingMs = null, seenMs = 0, hasMoved = false } = this.#newest ?? {};
    if (readingMs === null || (!hasMoved && Date.now() - readingMs > LONGEST_SILENCE_MS)) return -Infinity;
    return readingMs + (isFeedWell ? Math.max(0, Math.min(Date.now() - seenMs, QUIET_MS)) : 0);
  }
}

/** False in a replay, and during the import of a history. The ticks of an import are live but carry a `progress`. */
export const isCurrent = ({ clock }: Totals): boolean => clock.live && clock.now?.progress === null;
