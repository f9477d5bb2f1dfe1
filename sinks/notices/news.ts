/** What there is to announce about the stations and about the feed. */
import { type Alert, identityOf, isFromTrips, type NoticeKind } from "../../domain/alert.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import type { Language } from "../../domain/language.ts";
import { systemOf } from "../../domain/settings.ts";
import { stationLabel } from "../../domain/station.ts";
import type { AlertResult } from "../../schemas/outputs.ts";
import type { Totals } from "../../state/totals.ts";
import { alertResult } from "../results.ts";

/** An alert that has lasted long enough, or the end of one that was announced. */
export interface NoticeAlert extends Omit<AlertResult, "station" | "kind" | "state"> {
  /** Null for an alert about the feed. */
  readonly station: string | null;
  /** The name of the station or, for an alert about the feed, of the system. */
  readonly name: string;
  readonly kind: NoticeKind;
  /** `withdrawn` means that late data showed that the alert never happened. */
  readonly state: Alert["state"] | "withdrawn";
  /** What is wrong with the feed. */
  readonly reason?: string;
}

export interface NoticeRules {
  readonly afterMs: number;
  readonly kinds: readonly NoticeKind[];
  readonly language?: Language | undefined;
}

/** An alert whose start was announced, and whose end was not. */
export type Announced = Pick<Alert, "station" | "kind" | "startMs">;

const topicOf = ({ station, kind }: Announced) => `${kind}/${station}`;
const announcedOf = ({ station, kind, startMs }: Announced): Announced => ({ station, kind, startMs });

/**
 * Compares the alerts that are open now with those that were announced. It does not read the list of changes, so alerts
 * that began and ended between two checks, such as during a restart, are never announced.
 */
export function stationNews(
  totals: Totals,
  before: readonly Announced[],
  { afterMs, kinds }: NoticeRules,
  stockKnownUntilMs: number,
): { news: NoticeAlert[]; announced: Announced[] } {
  const { calendar, stations, clock, openAlerts } = totals;
  const open = new Map(openAlerts.map((alert) => [topicOf(alert), alert]));
  const news: NoticeAlert[] = [];
  const announced = new Map<string, Announced>();
  const describe = (alert: Alert) => ({ ...alertResult(alert, calendar), name: stationLabel(stations, alert.station) });

  for (const earlier of before) {
    const topic = topicOf(earlier);
    const now = open.get(topic);
    const same =
      now && identityOf(now) === identityOf(earlier)
        ? now
        : totals.findAlert(earlier.station, earlier.kind, earlier.startMs);
    if (same && same.state !== "open") news.push(describe(same));
    // Late data may have moved the alert's start. For the reader it is still the same alert.
    else if (now) announced.set(topic, announcedOf(now));
    else
      news.push({
        ...describe({ ...earlier, endMs: null, state: "open", peak: null, minutes: null }),
        state: "withdrawn",
      });
  }
  for (const [topic, alert] of open) {
    const untilMs = isFromTrips(alert) ? (clock.now?.streamMs ?? -Infinity) : stockKnownUntilMs;
    if (announced.has(topic) || !kinds.includes(alert.kind) || untilMs - alert.startMs < afterMs) continue;
    news.push(describe(alert));
    announced.set(topic, announcedOf(alert));
  }
  return { news, announced: [...announced.values()] };
}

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
