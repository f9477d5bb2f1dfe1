import { MINUTE_MS } from "../domain/calendar.ts";
import { systemOf } from "../domain/settings.ts";
import { isFeed } from "../domain/system.ts";
import type { Trouble } from "../domain/trouble.ts";
import type { Totals } from "../state/totals.ts";

/** A watcher publishes every station of a living feed at least each 15 minutes. */
export const LONGEST_SILENCE_MS = 20 * MINUTE_MS;

export const newestReadingMs = ({ stock }: Totals): number | null => stock.days.at(-1)?.newestMs ?? null;

/** The watcher, which knows the reason, is another process. All that we can see is that its readings have stopped. */
export function silenceOf(totals: Totals): Trouble | null {
  // A watcher of trips tells the time each minute, also while there are none.
  const newestMs = isFeed(systemOf(totals.settings)) ? newestReadingMs(totals) : (totals.clock.now?.streamMs ?? null);
  if (!totals.clock.live || newestMs === null || Date.now() - newestMs < LONGEST_SILENCE_MS) return null;
  const text = `The feed has given nothing since ${totals.calendar.minuteText(newestMs)}. Check the watcher.`;
  return { kind: "feed_silent", sinceMs: newestMs, text };
}
