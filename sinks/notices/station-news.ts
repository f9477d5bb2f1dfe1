import { type Alert, identityOf, isFromTrips, type NoticeKind } from "../../domain/alert.ts";
import type { Language } from "../../domain/language.ts";
import { stationLabel } from "../../domain/station.ts";
import type { Totals } from "../../state/totals.ts";
import { alertResult } from "../results.ts";
import type { NoticeAlert } from "./notice-alert.ts";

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
