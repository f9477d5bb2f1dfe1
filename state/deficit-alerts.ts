import type { Alert } from "../domain/alert.ts";
import { HOUR_MS } from "../domain/calendar.ts";
import { ascending } from "../domain/maps.ts";
import { deficitOf } from "../domain/pane.ts";
import type { DayTotals } from "./day-totals.ts";

type Draft = { -readonly [Field in keyof Alert]: Alert[Field] } & { peak: number };

/**
 * One day's `deficit` and `surplus` alerts, by start and then station.
 *
 * Only hours that end by `passedMs(station)` are judged. Half an hour would spike falsely, because JSON files put
 * every departure on the hour while arrivals follow.
 */
export function deficitAlerts(
  day: DayTotals,
  midnightMs: number,
  level: number,
  passedMs: (station: number) => number,
): Alert[] {
  const alerts: Draft[] = [];
  const running = new Map<number, number>();
  const open = new Map<number, Draft>();
  for (const [startMs, flows] of ascending(day.hours)) {
    for (const flow of flows.values()) {
      const { station } = flow;
      if (startMs + HOUR_MS > passedMs(station)) continue;
      const deficit = (running.get(station) ?? 0) + deficitOf(flow);
      running.set(station, deficit);

      let alert = open.get(station);
      if (alert && (alert.kind === "deficit" ? deficit : -deficit) <= level / 2) {
        alert.endMs = startMs;
        alert.state = "cleared";
        open.delete(station);
        alert = undefined;
      }
      if (!alert && Math.abs(deficit) >= level) {
        const kind = deficit > 0 ? "deficit" : "surplus";
        alert = { station: String(station), kind, startMs, endMs: null, state: "open", peak: 0, minutes: null };
        open.set(station, alert);
        alerts.push(alert);
      }
      if (alert) alert.peak = Math.max(alert.peak, Math.abs(deficit));
    }
  }
  for (const [station, alert] of open) {
    if (passedMs(station) < midnightMs) continue;
    alert.endMs = midnightMs;
    alert.state = "lapsed";
  }
  return alerts.sort((a, b) => a.startMs - b.startMs || Number(a.station) - Number(b.station));
}
