/** What the input held on each date. This tells a gap in the files apart from dates that a filter left out. */
import { ascending } from "../common/collections.ts";
import { type Day, dateText, HOUR_MS } from "../domain/calendar.ts";
import { keepsDate } from "../domain/filters.ts";
import { appliedFilters } from "../domain/settings.ts";
import { DAY_FROM_HOUR } from "../domain/trip.ts";
import type { Totals } from "../state/totals.ts";
import type { DateKind, ReportDate } from "./report/payload.ts";

/** The local hours of the first and last start of each date, whether or not those trips passed the filters. */
function inputHours({ calendar, coverage, replays }: Totals): Map<Day, [first: number, last: number]> {
  const dates = new Map<Day, [number, number]>();
  const add = (day: Day, hour: number) => {
    const [first, last] = dates.get(day) ?? [hour, hour];
    dates.set(day, [Math.min(first, hour), Math.max(last, hour)]);
  };
  for (const [day, { hours, isDay }] of coverage) {
    for (const hour of hours ?? [0]) add(day, hour);
    if (isDay) add(day, Math.max(DAY_FROM_HOUR, hours?.[1] ?? 23));
  }
  for (const hour of replays.flatMap(({ hours }) => hours)) {
    const [start, end] = [calendar.at(hour * HOUR_MS), calendar.at((hour + 1) * HOUR_MS - 1)];
    // In a zone such as Asia/Kolkata, a UTC hour can span two dates. We then cannot tell which of them had the trips.
    if (start.day === end.day) add(start.day, start.hour);
  }
  return new Map(ascending(dates));
}

/**
 * The dates within the input's period that have no trips from `DAY_FROM_HOUR` on. Dates that a date filter leaves out
 * do not count as missing.
 */
export function missingTripDays(totals: Totals): Day[] {
  const days = [...inputHours(totals)].flatMap(([day, [, last]]) => (last >= DAY_FROM_HOUR ? [day] : []));
  return gapsIn(days).filter((day) => keepsDate(appliedFilters(totals.settings), day));
}

export function gapsIn(days: readonly Day[]): Day[] {
  const sorted = days.toSorted((a, b) => a - b);
  return sorted.flatMap((day, at) => {
    const length = (sorted[at + 1] ?? day + 1) - day - 1;
    return Array.from({ length }, (_, step) => day + 1 + step);
  });
}

/** A date counts as whole if one trip starts before the first of these hours, and one in the second or later. */
const [MORNING_ENDS, EVENING_BEGINS] = [9, 20];

/** Says what the results hold for each date, in order of date. The report draws its calendar from this. */
export function reportDates(totals: Totals): ReportDate[] {
  const { coverage, settings } = totals;
  const input = inputHours(totals);
  const [firstDay = Infinity] = input.keys();
  // Each loop below overrides the kinds that the loops before it have set.
  const kinds = new Map<Day, DateKind>();
  for (const day of gapsIn([...input.keys()]))
    if (!keepsDate(appliedFilters(settings), day)) kinds.set(day, "filtered");
  for (const { day, departures } of totals.trips.days)
    if (day > firstDay && departures.length > 0) kinds.set(day, "arrivals");
  for (const day of totals.clock.complete ? missingTripDays(totals) : []) kinds.set(day, "missing");
  for (const [day, [first, last]] of input) {
    const whole = first < MORNING_ENDS && last >= EVENING_BEGINS;
    const own = coverage.get(day);
    kinds.set(day, own?.isDay ? (whole ? "covered" : "partial") : own?.trips ? "early" : "filtered");
  }
  return [...kinds]
    .sort(([a], [b]) => a - b)
    .map(([day, kind]) => {
      const { trips = 0, hours = null, hasCodes = false } = coverage.get(day) ?? {};
      return {
        date: dateText(day),
        kind,
        trips,
        hasCodes,
        hours: kind === "partial" ? (input.get(day) ?? null) : hours,
      };
    });
}
