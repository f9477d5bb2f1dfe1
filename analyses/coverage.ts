/** Finds which dates the trips cover, and so the number of days by which a mean per day is divided. */

import { sum } from "../common/lists.ts";
import { ascending, entry } from "../common/maps.ts";
import { type Calendar, type Day, HOUR_MS, type LocalTime, weekdayOf } from "../domain/calendar.ts";
import { type Filters, keepsDate } from "../domain/filters.ts";
import type { Flow } from "../domain/pane.ts";
import type { Columns } from "../domain/tally.ts";
import { DAY_FROM_HOUR } from "../domain/trip.ts";
import type { Counts, Coverage, CoveredDate, TallyDefinition } from "./analysis.ts";
import { ageRange, date, dayType, hour } from "./dimensions.ts";

/**
 * Trips by date and hour. It belongs to the table `days`, so even a pipeline that an older release created counts it
 * for new trips.
 */
export const STARTS: TallyDefinition = { name: "days/starts", where: undefined, key: [date, hour] };

/** The trips that the filters dropped, those without a user code and those with one. Their dates are covered too. */
export const FILTERED: TallyDefinition = { ...STARTS, name: "days/filtered" };
export const FILTERED_WITH_CODE: TallyDefinition = { ...STARTS, name: "days/filtered-with-code" };

/** The trips that were counted in format 3 or later. See `uncorrected.ts`. */
export const CORRECTED: TallyDefinition = { name: "days/corrected", where: undefined, key: [date] };

/** Format 1 did not count `STARTS`. As a substitute, the fold builds this tally from hour panes with `departuresOf`. */
export const DEPARTURES: TallyDefinition = { name: "days/departures", where: undefined, key: [date, hour] };

/** The tallies of the tables `days` and `hours-by-age`, which every format counts. */
const TRIPS_BY_DATE: TallyDefinition = { name: "days", where: undefined, key: [date] };
const TRIPS_BY_HOUR: TallyDefinition = { name: "hours-by-age", where: undefined, key: [ageRange, dayType, hour] };

/**
 * The local time of a window. Windows are whole hours of UTC, so in a zone such as Asia/Kolkata a window may include
 * midnight or 03:00. Its trips could then be on either side of that time, so it has none.
 */
function localHour(startMs: number, calendar: Calendar): LocalTime | null {
  const [first, last] = [calendar.at(startMs), calendar.at(startMs + HOUR_MS - 1)];
  return first.day === last.day && isEarly(first.hour) === isEarly(last.hour) ? first : null;
}

/** Turns an hour pane into a row of `DEPARTURES`. */
export function departuresOf(startMs: number, flows: readonly Flow[], calendar: Calendar): Columns | null {
  const first = localHour(startMs, calendar);
  const departures = sum(flows, (flow) => flow.departures);
  if (departures === 0 || !first) return null;
  return {
    key: [Int32Array.of(first.day), Int32Array.of(first.hour)],
    trips: Float64Array.of(departures),
    durationS: Float64Array.of(0),
  };
}

/** `otherHours` are hours, counted from 1970, in which the input has trips that no tally shows. */
export function coverageOf(
  counts: Pick<Counts, "tally" | "usersOnDay">,
  calendar: Calendar,
  filters: Filters,
  otherHours: readonly number[],
): Coverage {
  const rows = (definition: TallyDefinition) => {
    const { key, trips } = counts.tally(definition).columns;
    return Array.from(trips, (count, row) => ({ key: key.map((column) => column[row] ?? 0), trips: count }));
  };
  const dates = new Map<Day, DateCounts>();
  const on = (day = 0) =>
    entry(dates, day, () => ({ trips: 0, starts: [], departures: [], filtered: [], hasCodes: false }));
  for (const { key, trips } of rows(TRIPS_BY_DATE)) on(key[0]).trips = trips;
  for (const { key, trips } of rows(STARTS)) on(key[0]).starts.push({ hour: key[1] ?? 0, trips });
  for (const { key, trips } of rows(DEPARTURES)) on(key[0]).departures.push({ hour: key[1] ?? 0, trips });
  for (const definition of [FILTERED, FILTERED_WITH_CODE]) {
    for (const { key } of rows(definition)) {
      on(key[0]).filtered.push(key[1] ?? 0);
      on(key[0]).hasCodes ||= definition === FILTERED_WITH_CODE;
    }
  }
  for (const hour of otherHours) {
    const time = localHour(hour * HOUR_MS, calendar);
    if (time) on(time.day).filtered.push(time.hour);
  }

  // For weekdays and for weekends, the trips whose hour is known but not their date.
  const unplaced = { weekday: { early: 0, late: 0 }, weekend: { early: 0, late: 0 } };
  const add = (weekend: boolean, { hour, trips }: HourCount, sign: number) => {
    unplaced[weekend ? "weekend" : "weekday"][isEarly(hour) ? "early" : "late"] += sign * trips;
  };
  for (const { key, trips } of rows(TRIPS_BY_HOUR)) add(key[1] === 1, { hour: key[2] ?? 0, trips }, 1);
  for (const [day, own] of dates) for (const count of placedOn(own)) add(isWeekend(day), count, -1);

  const covered = (day: Day, own: DateCounts): CoveredDate => ({
    ...judge(own, unplaced[isWeekend(day) ? "weekend" : "weekday"]),
    time: calendar.at(calendar.startOf(day)),
    hasCodes: own.hasCodes || counts.usersOnDay(day) > 0,
  });
  return new Map(ascending(dates).flatMap(([day, own]) => (keepsDate(filters, day) ? [[day, covered(day, own)]] : [])));
}

/** How many days there are of each type. */
export function daysByType(coverage: Coverage): { weekday: number; weekend: number } {
  const days = [...coverage.values()].filter(({ isDay }) => isDay);
  const weekend = days.filter(({ time }) => time.weekend).length;
  return { weekday: days.length - weekend, weekend };
}

interface HourCount {
  readonly hour: number;
  readonly trips: number;
}

interface DateCounts {
  trips: number;
  readonly starts: HourCount[];
  readonly departures: HourCount[];
  /** The hours in which filtered trips start, and whether any of those has a user code. */
  readonly filtered: number[];
  hasCodes: boolean;
}

const isEarly = (hour: number) => hour < DAY_FROM_HOUR;
const isWeekend = (day: Day) => weekdayOf(day) > 4;
const tripsIn = (counts: readonly HourCount[]) => sum(counts, ({ trips }) => trips);

/** The hourly counts that hold more of the date's trips. During a replay, hour panes arrive before the tallies do. */
const placedOn = ({ starts, departures }: DateCounts) => (tripsIn(starts) >= tripsIn(departures) ? starts : departures);

/**
 * Decides whether a date counts as a day. The answer is exact if the hour of each of the date's trips is known.
 *
 * Format 1 lacks the hour of a trip with no origin, and of a trip in a window that includes 03:00 or midnight.
 * `unplaced` counts such trips over all dates of the same day type. If this date has more of them than there are early
 * ones in all, some must be late. If there is no late one at all, they are early. Otherwise we assume that they are
 * like the date's other trips, or late if the date has no other trips.
 */
function judge(own: DateCounts, unplaced: { early: number; late: number }) {
  const placed = tripsIn(placedOn(own));
  const unknown = own.trips - placed;
  const hours = [...own.starts, ...own.departures].map(({ hour }) => hour).concat(own.filtered);
  const hasLateUnknown = unknown > 0 && unplaced.late > 0 && (unknown > unplaced.early || placed === 0);
  return {
    trips: Math.max(own.trips, placed),
    hours: hours.length > 0 ? ([Math.min(...hours), Math.max(...hours)] as const) : null,
    isDay: hasLateUnknown || !hours.every(isEarly),
  };
}
