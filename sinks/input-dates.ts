/** What the input held on each date, so that a gap in the files is told apart from the work of a filter. */
import { DAY_FROM_HOUR } from "../analyses/coverage.ts";
import { type Day, HOUR_MS } from "../domain/calendar.ts";
import { keepsDate } from "../domain/filters.ts";
import { ascending } from "../domain/maps.ts";
import { appliedFilters } from "../domain/settings.ts";
import type { Totals } from "../state/totals.ts";

/** The local hours of the first and last start of each date, whether or not those trips passed the filters. */
export function inputHours({ calendar, coverage, replays }: Totals): Map<Day, [first: number, last: number]> {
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
    // In a zone such as Asia/Kolkata an hour of UTC can lie on two dates, and then it proves neither.
    if (start.day === end.day) add(start.day, start.hour);
  }
  return new Map(ascending(dates));
}

/** The dates between the input's first and last day on which it has no day. Not those that a date filter leaves out. */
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
