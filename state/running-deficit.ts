/** Computes the running deficit, from trips and from stock. Alerts, files and the dashboard all use these functions. */

import type { Alert } from "../domain/alert.ts";
import { HOUR_MS } from "../domain/calendar.ts";
import { deficitOf, type Flow } from "../domain/pane.ts";
import type { StationKeys } from "../domain/station.ts";

/** One day's hours, in order. */
export type Hours = readonly (readonly [startMs: number, flows: readonly Flow[]])[];

/** Returns the time up to which a station's hours are final. */
export type PassedMs = (station: number) => number;

/**
 * Visits one day's station-hours in order, each with the sum of that station's deficits since midnight.
 *
 * Only the hours that have passed are visited. A partial hour can show a false peak, because EMT's JSON puts every
 * departure at the start of its hour, while the arrivals come later.
 */
export function eachRunningDeficit(
  hours: Hours,
  passedMs: PassedMs,
  visit: (startMs: number, flow: Flow, runningDeficit: number) => void,
): void {
  const stations = new Map<number, { readonly passedMs: number; deficit: number }>();
  for (const [startMs, flows] of hours) {
    for (const flow of flows) {
      let own = stations.get(flow.station);
      if (!own) {
        own = { passedMs: passedMs(flow.station), deficit: 0 };
        stations.set(flow.station, own);
      }
      if (startMs + HOUR_MS > own.passedMs) continue;
      own.deficit += deficitOf(flow);
      visit(startMs, flow, own.deficit);
    }
  }
}

/** The running deficit from stock is the fall in bikes since the day's first reading, so it includes van moves. */
export const stockDeficit = (firstBikes: number, bikes: number): number => firstBikes - bikes;

type Draft = { -readonly [Field in keyof Alert]: Alert[Field] } & { peak: number };

/** One day's `deficit` and `surplus` alerts, by start and then station, from the hours that have passed. */
export function deficitAlerts(
  hours: Hours,
  midnightMs: number,
  level: number,
  passedMs: PassedMs,
  keys: StationKeys,
): Alert[] {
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
        station: String(keys.idOf(station)),
        kind,
        startMs,
        endMs: null,
        state: "open",
        peak: 0,
        firstPeak: Math.abs(deficit),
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
