import { setImmediate as breathe } from "node:timers/promises";
import type { Observable } from "rxjs";
import { type Alert, identityOf } from "../domain/alert.ts";
import { stationLabel } from "../domain/station.ts";
import { keepFresh } from "../sinks/keep-fresh.ts";
import { alertResult } from "../sinks/results.ts";
import type { Totals } from "../state/totals.ts";
import type { Context } from "./context.ts";

const EVERY_MS = 1000;

/** Keeps the vitals' stream time and counts current. With `tells`, the observer hears of alerts that open or clear. */
export function followAlerts(
  { observer, vitals }: Context,
  changes: Observable<Totals>,
  tells: boolean,
): Observable<never> {
  let seen: { readonly totals: Totals; readonly version: number; readonly open: ReadonlySet<string> } | null = null;

  /** What was over before we began to look is history, not news. */
  const newsIn = (totals: Totals): readonly Alert[] => {
    // A fold that had to start over has other totals.
    if (seen?.totals !== totals) return totals.openAlerts;
    const { version, open } = seen;
    return [...totals.alertChangesSince(version)].flat().flatMap(({ alert, withdrawn }) => {
      const isNews = alert.state === "open" ? !open.has(identityOf(alert)) : alert.state === "cleared";
      return isNews && !withdrawn ? [alert] : [];
    });
  };

  return keepFresh(changes, { leastPauseMs: EVERY_MS, isUrgent: () => false }, async (totals) => {
    while (totals.workAhead()) await breathe();
    const { openAlerts, version, calendar, stations, clock } = totals;
    // The alerts of the earlier readings that a watcher takes in are no news either.
    const isHistory = clock.live && clock.now?.progress !== null;
    const news = (tells && !isHistory ? newsIn(totals) : []).map((alert) => ({
      alert: alertResult(alert, calendar),
      label: stationLabel(stations, alert.station),
    }));
    seen = isHistory ? null : { totals, version, open: new Set(openAlerts.map(identityOf)) };
    vitals.openAlerts = openAlerts.length;
    vitals.streamMs = clock.now?.streamMs ?? null;
    vitals.rejected = totals.rejections.count;
    if (news.length > 0) observer.alerts(news, clock.live);
  });
}
