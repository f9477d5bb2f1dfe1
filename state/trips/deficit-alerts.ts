import type { Alert } from "../../domain/alert.ts";
import { stationIdOf } from "../../domain/station-id.ts";
import { eachRunningDeficit, type Hours, type PassedMs } from "../running-deficit.ts";

type Draft = { -readonly [Field in keyof Alert]: Alert[Field] } & { peak: number };

/** One day's `deficit` and `surplus` alerts, by start and then station, from the hours that have passed. */
export function deficitAlerts(hours: Hours, midnightMs: number, level: number, passedMs: PassedMs): Alert[] {
  const alerts: Draft[] = [];
  const open = new Map<number, Draft>();
  eachRunningDeficit(hours, passedMs, (startMs, { station }, deficit) => {
    let alert = open.get(station);
    if (alert && (alert.kind === "deficit" ? deficit : -deficit) <= level / 2) {
      alert.endMs = startMs;
      alert.state = "cleared";
      open.delete(station);
      alert = undefined;
    }
    if (!alert && Math.abs(deficit) >= level) {
      const kind = deficit > 0 ? "deficit" : "surplus";
      alert = {
        station: String(stationIdOf(station)),
        kind,
        startMs,
        endMs: null,
        state: "open",
        peak: 0,
        minutes: null,
      };
      open.set(station, alert);
      alerts.push(alert);
    }
    if (alert) alert.peak = Math.max(alert.peak, Math.abs(deficit));
  });
  for (const [station, alert] of open) {
    if (passedMs(station) < midnightMs) continue;
    alert.endMs = midnightMs;
    alert.state = "lapsed";
  }
  return alerts;
}
