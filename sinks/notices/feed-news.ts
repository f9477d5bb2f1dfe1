import { MINUTE_MS } from "../../domain/calendar.ts";
import { systemOf } from "../../domain/settings.ts";
import type { Totals } from "../../state/totals.ts";
import type { NoticeAlert } from "./notice-alert.ts";
import type { NoticeRules } from "./station-news.ts";

/** A stretch of time in which the feed was down or frozen, by our own clock. */
export interface FeedTrouble {
  readonly startMs: number;
  readonly endMs: number | null;
  readonly reason: string;
  readonly isAnnounced: boolean;
}

/** Updates the trouble after one more check of the feed. `reason` is null when the feed works. */
export function troubleAfter(before: FeedTrouble | null, reason: string | null): FeedTrouble | null {
  if (reason !== null) return { startMs: Date.now(), isAnnounced: false, ...before, endMs: null, reason };
  return before?.isAnnounced ? { ...before, endMs: before.endMs ?? Date.now() } : null;
}

/** Returns the news about the feed, and the trouble to remember once that news is in a notice. */
export function feedNews(
  { calendar, settings }: Totals,
  trouble: FeedTrouble | null,
  { afterMs, kinds }: NoticeRules,
): { news: NoticeAlert[]; trouble: FeedTrouble | null } {
  if (!trouble) return { news: [], trouble };
  const { startMs, endMs, reason, isAnnounced } = trouble;
  const lastedMs = Math.max(0, (endMs ?? Date.now()) - startMs);
  const isDue = isAnnounced ? endMs !== null : kinds.includes("feed") && lastedMs >= afterMs;
  if (!isDue) return { news: [], trouble };
  const alert: NoticeAlert = {
    station: null,
    name: systemOf(settings).name,
    kind: "feed",
    state: endMs === null ? "open" : "cleared",
    opened: calendar.secondText(startMs),
    opened_ms: startMs,
    cleared: endMs === null ? null : calendar.secondText(endMs),
    cleared_ms: endMs,
    peak: null,
    minutes: Math.floor(lastedMs / MINUTE_MS),
    reason,
  };
  return { news: [alert], trouble: endMs === null ? { ...trouble, isAnnounced: true } : null };
}
