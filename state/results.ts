/** The totals as the records that topics and embedders get. */
import type { Alert } from "../domain/alert.ts";
import { type Calendar, dateText } from "../domain/calendar.ts";
import { ascending } from "../domain/maps.ts";
import { deficitOf } from "../domain/pane.ts";
import type { AlertResult, Result, StationWindowResult } from "../schemas/outputs.ts";
import type { DayTotals } from "./day-totals.ts";
import type { Flows } from "./flows.ts";
import type { Totals } from "./totals.ts";

export function alertResult(
  { station, kind, state, startMs, endMs, peak, minutes }: Alert,
  calendar: Calendar,
): AlertResult {
  const text = (timeMs: number) =>
    kind === "deficit" || kind === "surplus" ? calendar.minuteText(timeMs) : calendar.secondText(timeMs);
  const cleared_ms = state === "cleared" ? endMs : null;
  const cleared = cleared_ms === null ? null : text(cleared_ms);
  return { station, kind, state, opened: text(startMs), opened_ms: startMs, cleared, cleared_ms, peak, minutes };
}

/** What has changed since this version, a day at a time. Each day is read when it is asked for. */
export function* resultsSince(totals: Totals, since: number): Generator<Result[]> {
  for (const day of totals.daysSince(since)) yield windowResults(totals, day, since);
  for (const [day, changed] of ascending(totals.stock.days)) {
    if (changed <= since) continue;
    yield totals.stock
      .hoursOn(day)
      .filter(({ version }) => version > since)
      .map(({ station, startMs, bikes, freeDocks, state, runningDeficit }) => ({
        station,
        size: "stock_hour",
        start: totals.calendar.minuteText(startMs),
        start_ms: startMs,
        bikes,
        free_docks: freeDocks,
        state,
        running_deficit: runningDeficit,
      }));
  }
}

function windowResults(totals: Totals, { day, hours, stations }: DayTotals, since: number): Result[] {
  const results: StationWindowResult[] = [];
  const add = (flows: Flows, size: "hour" | "day", start: string, start_ms: number) => {
    for (const flow of flows.values()) {
      const { station, departures, arrivals, version } = flow;
      if (version <= since) continue;
      const unique_users = size === "day" ? totals.uniqueUsers(day, flow) : null;
      results.push({ station, size, start, start_ms, departures, arrivals, deficit: deficitOf(flow), unique_users });
    }
  };
  for (const [startMs, flows] of ascending(hours)) add(flows, "hour", totals.calendar.minuteText(startMs), startMs);
  add(stations, "day", dateText(day), totals.calendar.startOf(day));
  return results;
}
