import type { Alert, AlertKind } from "../../domain/alert.ts";

/** At 0, riders are being turned away. At 1 and 2, they soon will be. At 3, a van cannot help. */
const GRAVITY: Record<AlertKind, number> = {
  empty: 0,
  full: 0,
  deficit: 1,
  surplus: 1,
  low: 2,
  crowded: 2,
  no_returns: 3,
  closed: 3,
};

/** Returns the open alerts, sorted by gravity and then oldest first, and the `most` alerts that ended last. */
export function sortAlerts(alerts: readonly Alert[], most: number): { openAlerts: Alert[]; recentAlerts: Alert[] } {
  const byGravity = (a: Alert, b: Alert) => GRAVITY[a.kind] - GRAVITY[b.kind];
  const open = alerts.filter(({ endMs }) => endMs === null);
  const ended = alerts.filter(({ endMs }) => endMs !== null);
  return {
    // The sorts are stable and stations come in order of id, which settles ties without comparing ids.
    openAlerts: open.sort((a, b) => byGravity(a, b) || a.startMs - b.startMs),
    recentAlerts: ended.sort((a, b) => b.endMs! - a.endMs! || byGravity(a, b)).slice(0, most),
  };
}
