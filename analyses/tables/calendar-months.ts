import { dayOf } from "../../domain/calendar.ts";
import { sum } from "../../domain/lists.ts";
import { meanOver } from "../../domain/results.ts";
import type { Counts } from "../analysis.ts";
import { year } from "../dimensions.ts";
import { count, type Group, type Measure } from "../measures.ts";
import { table } from "../table.ts";

function hasDays(all: Counts, year: number, month: number): boolean {
  const dates = Array.from({ length: 31 }, (_, i) => dayOf(year, month, i + 1));
  return dates.some((day) => day !== null && all.isDay(day));
}

/** Leaves out a year if the files hold only the first hours of this month in that year. */
const yearsWithDays = ({ key, parts }: Group, all: Counts): number[] =>
  parts.map(({ value }) => value).filter((value) => hasDays(all, value, key[0]!));

/** The mean over the years in which this month has days and user codes. */
const meanUniqueUsers: Measure = {
  per: year,
  fractional: true,
  of(group, all) {
    const users = yearsWithDays(group, all).map((value) => all.usersInMonth(value, group.key[0]!));
    return meanOver(sum(users, Number), users.filter(Boolean).length);
  },
};

/** Which time of year is busiest, over all years? */
export const calendarMonths = table({
  name: "calendar-months",
  by: { month: { ofDate: true, of: (_, start) => start.month } },
  measures: {
    years: { per: year, of: (group, all) => yearsWithDays(group, all).length },
    trips: count,
    mean_unique_users: meanUniqueUsers,
  },
});
