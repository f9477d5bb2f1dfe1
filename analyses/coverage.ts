/** Finds which dates the trips cover, and so the number of days by which a mean per day is divided. */

import { ascending, entry } from "../common/collections.ts";
import type { Calendar, Day } from "../domain/calendar.ts";
import { type Filters, keepsDate } from "../domain/filters.ts";
import { DAY_FROM_HOUR } from "../domain/trip.ts";
import type { Counts, Coverage, CoveredDate, TallyDefinition } from "./analysis.ts";
import { date, hour } from "./dimensions.ts";

/**
 * Trips by date and hour. It belongs to the table `days`, so even a pipeline that an older release created counts it
 * for new trips.
 */
export const STARTS: TallyDefinition = { name: "days/starts", where: undefined, key: [date, hour] };

/** The trips that the filters dropped, those without a user code and those with one. Their dates are covered too. */
export const FILTERED: TallyDefinition = { ...STARTS, name: "days/filtered" };
export const FILTERED_WITH_CODE: TallyDefinition = { ...STARTS, name: "days/filtered-with-code" };

/** Some counted trips with a user code, at least one of each date that has any. An open trip's code gives a date none. */
export const WITH_CODE: TallyDefinition = { name: "days/with-code", where: undefined, key: [date] };

/** The trips that were counted in format 3 or later. See `uncorrected.ts`. */
export const CORRECTED: TallyDefinition = { name: "days/corrected", where: undefined, key: [date] };

/** The tally of the table `days` itself. */
export const TRIPS_BY_DATE: TallyDefinition = { name: "days", where: undefined, key: [date] };

/** A date and an hour at which trips start. Null stands for an unknown hour that is not early. */
export type Start = readonly [day: Day, hour: number | null];

export const isEarly = (hour: number): boolean => hour < DAY_FROM_HOUR;

/** The rows of a tally whose key has at most three columns. */
export function rowsOf(counts: Pick<Counts, "tally">, definition: TallyDefinition) {
  const { key, trips } = counts.tally(definition).columns;
  return Array.from(trips, (count, row) => ({
    key: key.map((column) => column[row]) as [number, number, number],
    trips: count,
  }));
}

/** `unrecorded` gives the starts that none of the tallies above shows. */
export function coverageOf(
  counts: Pick<Counts, "tally" | "usersOnDay">,
  calendar: Calendar,
  filters: Filters,
  unrecorded: Iterable<Start>,
): Coverage {
  const dates = new Map<Day, { trips: number; hours: (number | null)[]; hasCodes: boolean }>();
  const on = (day: Day) => entry(dates, day, () => ({ trips: 0, hours: [], hasCodes: false }));
  const corrected = new Map(rowsOf(counts, CORRECTED).map(({ key, trips }) => [key[0], trips]));
  for (const {
    key: [day],
    trips,
  } of rowsOf(counts, TRIPS_BY_DATE)) {
    // The trips of formats 1 and 2 are not in `WITH_CODE`.
    Object.assign(on(day), { trips, hasCodes: trips > (corrected.get(day) ?? 0) && counts.usersOnDay(day) > 0 });
  }
  for (const { key } of [WITH_CODE, FILTERED_WITH_CODE].flatMap((tally) => rowsOf(counts, tally)))
    on(key[0]).hasCodes = true;
  const recorded = [STARTS, FILTERED, FILTERED_WITH_CODE].flatMap((tally) => rowsOf(counts, tally));
  for (const [day, hour] of [...recorded.map(({ key }) => key), ...unrecorded]) on(day).hours.push(hour);

  const coverage = new Map<Day, CoveredDate>();
  for (const [day, { trips, hours, hasCodes }] of ascending(dates).filter(([day]) => keepsDate(filters, day))) {
    const known = hours.filter((hour) => hour !== null);
    coverage.set(day, {
      time: calendar.at(calendar.startOf(day)),
      trips,
      hours: known.length > 0 ? [Math.min(...known), Math.max(...known)] : null,
      isDay: hours.some((hour) => hour === null || !isEarly(hour)),
      hasCodes,
    });
  }
  return coverage;
}

/** How many days there are of each type. */
export function daysByType(coverage: Coverage): { weekday: number; weekend: number } {
  const days = [...coverage.values()].filter(({ isDay }) => isDay);
  const weekend = days.filter(({ time }) => time.weekend).length;
  return { weekday: days.length - weekend, weekend };
}
