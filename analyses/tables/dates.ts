/** The tables about when people ride. */

import { sum } from "../../common/collections.ts";
import { meanOver } from "../../domain/results.ts";
import type { Analysis } from "../analysis.ts";
import { CORRECTED, STARTS } from "../coverage.ts";
import { date, month, quarter, weekday, year } from "../dimensions.ts";
import {
  arrivals,
  count,
  dayCount,
  daysOf,
  deficit,
  departures,
  type Group,
  type GroupMeasure,
  meanDailyUsers,
  meanDuration,
  medianDuration,
} from "../measures.ts";
import { table } from "../table.ts";

const byDate = table({
  name: "days",
  by: { date },
  measures: {
    trips: count,
    unique_users: { of: ({ key }, all) => all.usersOnDay(key[0]!) || null },
    mean_duration_s: meanDuration,
  },
});

/** How busy was each date? */
export const days: Analysis = { ...byDate, tallies: [...byDate.tallies, STARTS, CORRECTED] };

/** How do the days of the week differ? */
export const weekdays = table({
  name: "weekdays",
  by: { weekday },
  measures: {
    days: dayCount,
    trips: count,
    mean_daily_users: meanDailyUsers,
    mean_duration_s: meanDuration,
    median_duration_s: medianDuration,
  },
});

/** How busy was each month? User codes change daily, so its unique users are user-days. */
export const months = table({
  name: "months",
  by: { month },
  measures: {
    days: dayCount,
    trips: count,
    unique_users: { of: ({ key }, all) => all.usersInMonth(Math.floor(key[0]! / 100), key[0]! % 100) || null },
    mean_daily_users: meanDailyUsers,
  },
});

/** Leaves out a year if the files hold only the first hours of this month in that year. */
const yearsWithDays = (group: Group): number[] => [...new Set(daysOf(group).map(({ time }) => time.year))];

/** The mean over the years in which this month has days and user codes. */
const meanUniqueUsers: GroupMeasure = {
  per: year,
  fractional: true,
  of(group, all) {
    const hasCodes = (value: number) => group.dates.some((date) => date.hasCodes && date.time.year === value);
    const years = yearsWithDays(group).filter(hasCodes);
    return meanOver(
      sum(years, (value) => all.usersInMonth(value, group.key[0]!)),
      years.length,
    );
  },
};

/** Which time of year is busiest, over all years? */
export const calendarMonths = table({
  name: "calendar-months",
  by: { month: { ofDate: true, of: (_, start) => start.month } },
  measures: {
    years: { per: year, of: (group) => yearsWithDays(group).length },
    trips: count,
    mean_unique_users: meanUniqueUsers,
  },
});

/** How many more bikes left stations than arrived at them? Trips with no origin can make this figure negative. */
export const quarters = table({
  name: "quarters",
  by: { year, quarter },
  measures: { departures, arrivals, unreturned: deficit },
});
