import { MINUTE_MS } from "../domain/calendar.ts";
import { systemOf } from "../domain/settings.ts";
import { isFeed } from "../domain/system.ts";
import type { Trouble } from "../domain/trouble.ts";
import type { Totals } from "../state/totals.ts";

/** While a feed works, its watcher publishes every station at least once in 15 minutes. */
export const LONGEST_SILENCE_MS = 20 * MINUTE_MS;

export const newestReadingMs = ({ stock }: Totals): number | null => stock.days.at(-1)?.newestMs ?? null;

/** Detects that the data has stopped. We cannot say why, because only the watcher knows, and it is another process. */
export function silenceOf(totals: Totals): Trouble | null {
  // A watcher of trips sends a tick every minute, even when there are no trips.
  const newestMs = isFeed(systemOf(totals.settings)) ? newestReadingMs(totals) : (totals.clock.now?.streamMs ?? null);
  if (!totals.clock.live || newestMs === null || Date.now() - newestMs < LONGEST_SILENCE_MS) return null;
  const text = `The feed has given nothing since ${totals.calendar.minuteText(newestMs)}. Check the watcher.`;
  return { kind: "feed_silent", sinceMs: newestMs, text };
}
