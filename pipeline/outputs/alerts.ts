import { setImmediate as breathe } from "node:timers/promises";
import type { Observable } from "rxjs";
import { type Alert, identityOf } from "../../domain/alert.ts";
import { stationLabel } from "../../domain/station.ts";
import { keepFresh } from "../../sinks/keep-fresh.ts";
import { alertResult } from "../../sinks/results.ts";
import type { Totals } from "../../state/totals.ts";
import type { Context } from "../context.ts";

const EVERY_MS = 1000;

/**
 * Keeps the stream time and the counts in `vitals` up to date. If `tells` is true, it also tells the observer about
 * each alert that opens or clears.
 */
export function followAlerts(
  { observer, vitals }: Context,
  changes: Observable<Totals>,
  tells: boolean,
): Observable<never> {
  let seen: { readonly totals: Totals; readonly version: number; readonly open: ReadonlySet<string> } | null = null;

  /** The alerts that opened or cleared since the last call. The first call leaves out alerts that had already ended. */
  const newsIn = (totals: Totals): readonly Alert[] => {
    // When the fold has started over, `totals` is a new object, whose versions begin again.
    if (seen?.totals !== totals) return totals.openAlerts.filter((alert) => !seen?.open.has(identityOf(alert)));
    const { version, open } = seen;
    return [...totals.alertChangesSince(version)].flat().flatMap(({ alert, withdrawn }) => {
      const wasOpen = open.has(identityOf(alert));
      if (withdrawn) return (wasOpen && totals.trips.findRecovered(alert)) || [];
      return (alert.state === "open" ? !wasOpen : alert.state === "cleared") ? [alert] : [];
    });
  };

  return keepFresh(changes, { leastPauseMs: EVERY_MS, isUrgent: () => false }, async (totals) => {
    while (totals.workAhead()) await breathe();
    const { openAlerts, version, calendar, stations, clock } = totals;
    // While a watcher takes in earlier readings (`--history`), their alerts are old, so they are not reported.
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
