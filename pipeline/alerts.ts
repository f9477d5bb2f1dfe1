import type { Observable } from "rxjs";
import { stationLabel } from "../domain/station.ts";
import { keepFresh } from "../sinks/keep-fresh.ts";
import { AlertChanges } from "../state/alert-changes.ts";
import { alertResult } from "../state/results.ts";
import type { Totals } from "../state/totals.ts";
import type { Context } from "./context.ts";

const EVERY_MS = 1000;

/** Keeps the vitals' stream time and counts current. With `tells`, the observer hears of alerts that open or clear. */
export function followAlerts(
  { observer, vitals }: Context,
  changes: Observable<Totals>,
  tells: boolean,
): Observable<never> {
  let alerts = new AlertChanges();
  let followed: Totals | undefined;
  return keepFresh(changes, { leastPauseMs: EVERY_MS, isUrgent: () => false }, async (totals) => {
    // A fold that had to start over has other totals.
    const first = totals !== followed;
    if (first) [alerts, followed] = [new AlertChanges(), totals];
    const news = alerts.take(totals).flatMap(({ before, after }) => {
      // What was over before we began to look is history, not news.
      const isNews =
        after && after.state !== "lapsed" && after.state !== before?.state && !(first && after.state !== "open");
      if (!isNews || !tells) return [];
      return { alert: alertResult(after, totals.calendar), label: stationLabel(totals.stations, after.station) };
    });
    vitals.openAlerts = alerts.openCount;
    vitals.streamMs = totals.clock.now?.streamMs ?? null;
    vitals.rejected = totals.rejections.length;
    if (news.length > 0) observer.alerts(news, totals.clock.live);
  });
}
