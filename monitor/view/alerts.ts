import { ALERT_RULES, type Alert } from "../../domain/alert.ts";

/** Returns the open alerts, sorted by gravity and then oldest first, and the `most` alerts that ended last. */
export function sortAlerts(alerts: readonly Alert[], most: number): { openAlerts: Alert[]; recentAlerts: Alert[] } {
  const byGravity = (a: Alert, b: Alert) => ALERT_RULES[a.kind].gravity - ALERT_RULES[b.kind].gravity;
  const open = alerts.filter(({ endMs }) => endMs === null);
  const ended = alerts.filter(({ endMs }) => endMs !== null);
  return {
    // The sorts are stable and stations come in order of id, which settles ties without comparing ids.
    openAlerts: open.sort((a, b) => byGravity(a, b) || a.startMs - b.startMs),
    recentAlerts: ended.sort((a, b) => b.endMs! - a.endMs! || byGravity(a, b)).slice(0, most),
  };
}
