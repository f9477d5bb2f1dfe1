/** Turns the totals into the records that go to the topics and to users of the library. */

import { isDeepStrictEqual } from "node:util";
import { type Alert, isFromTrips } from "../domain/alert.ts";
import { type Calendar, type Day, dateText } from "../domain/calendar.ts";
import { deficitOf } from "../domain/pane.ts";
import {
  type AlertRecord,
  type AlertResult,
  type Result,
  type StationWindowResult,
  type WindowResult,
  windowResult,
} from "../schemas/outputs.ts";
import type { FlowTotal, Totals } from "../state/totals.ts";

export function alertResult(
  { station, kind, state, startMs, endMs, peak, minutes }: Alert,
  calendar: Calendar,
): AlertResult {
  const text = (timeMs: number) => (isFromTrips({ kind }) ? calendar.minuteText(timeMs) : calendar.secondText(timeMs));
  const cleared_ms = state === "cleared" ? endMs : null;
  const cleared = cleared_ms === null ? null : text(cleared_ms);
  return { station, kind, state, opened: text(startMs), opened_ms: startMs, cleared, cleared_ms, peak, minutes };
}

/**
 * The records that bring a reader up to date with an alert. A reader to whom it `isNew` first gets the alert as it was
 * when it opened, even if it has ended since.
 */
export function alertRecords(alert: Alert, isNew: boolean, calendar: Calendar): AlertRecord[] {
  const present = { ...alertResult(alert, calendar), first: false };
  if (!isNew) return [present];
  const opening: Alert = { ...alert, state: "open", peak: alert.firstPeak, minutes: alert.minutes && 0 };
  const first = { ...alertResult(opening, calendar), first: true };
  return isDeepStrictEqual(opening, alert) ? [first] : [first, present];
}

/** What has changed since this version, a day at a time. Each day is read when it is asked for. */
export function* resultsSince(totals: Totals, since: number): Generator<Result[]> {
  for (const { day, version } of totals.trips.days) if (version > since) yield flowResults(totals, day, since);
  for (const { day, version } of totals.stock.days) if (version > since) yield stockResults(totals, day, since);
}

/** The days on which a chosen window starts that has changed since this version, in order. */
export function windowDaysSince({ windows }: Totals, since: number): Day[] {
  const changed = windows.chosen.flatMap((window) => windows.daysOf(window).filter(({ version }) => version > since));
  return [...new Set(changed.map(({ day }) => day))].sort((a, b) => a - b);
}

/** The day's rows of every chosen window that have changed since this version. */
export function* windowsOn(
  { calendar, windows, stationKeys }: Totals,
  day: Day,
  since: number,
): Generator<WindowResult> {
  for (const window of windows.chosen) {
    for (const [startMs, rows] of windows.on(window, day, since)) {
      const start = calendar.minuteText(startMs);
      const period = { window: window.name, start, start_ms: startMs, end_ms: startMs + window.sizeMs };
      for (const row of rows) yield windowResult(String(stationKeys.idOf(row.station)), period, row);
    }
  }
}

/** The results, from this place in `voidedHours` on, that may have been published and are gone. Only their keys are real. */
export function voidedResults({ calendar, stock }: Totals, from: number): Result[] {
  const isGone = ([station, startMs]: readonly [string, number]) =>
    !stock.hoursOn(calendar.at(startMs).day, station).some((hour) => hour.startMs === startMs);
  return stock.voidedHours
    .slice(from)
    .filter(isGone)
    .map(([station, startMs]) => ({
      station,
      size: "stock_hour",
      start: calendar.minuteText(startMs),
      start_ms: startMs,
      bikes: 0,
      free_docks: null,
      state: "closed",
      running_deficit: 0,
    }));
}

function flowResults({ calendar, trips, stationKeys }: Totals, day: Day, since: number): Result[] {
  const results: StationWindowResult[] = [];
  const add = (flow: FlowTotal, size: "hour" | "day", start: string, start_ms: number, unique_users: number | null) => {
    const { departures, arrivals, version } = flow;
    if (version <= since) return;
    const station = stationKeys.idOf(flow.station);
    results.push({ station, size, start, start_ms, departures, arrivals, deficit: deficitOf(flow), unique_users });
  };
  for (const [startMs, flows] of trips.hoursOn(day)) {
    const start = calendar.minuteText(startMs);
    for (const flow of flows) add(flow, "hour", start, startMs, null);
  }
  const [date, midnightMs] = [dateText(day), calendar.startOf(day)];
  for (const flow of trips.stationDays(day)) add(flow, "day", date, midnightMs, flow.uniqueUsers);
  return results;
}

function stockResults({ calendar, stock }: Totals, day: Day, since: number): Result[] {
  return stock
    .hoursOn(day)
    .filter(({ version }) => version > since)
    .map(({ station, startMs, bikes, freeDocks, state, runningDeficit }) => ({
      station,
      size: "stock_hour",
      start: calendar.minuteText(startMs),
      start_ms: startMs,
      bikes,
      free_docks: freeDocks,
      state,
      running_deficit: runningDeficit,
    }));
}
