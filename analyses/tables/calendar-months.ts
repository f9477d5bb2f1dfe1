import { sum } from "../../common/lists.ts";
import { meanOver } from "../../domain/results.ts";
import { year } from "../dimensions.ts";
import { count, daysOf, type Group, type Measure } from "../measures.ts";
import { table } from "../table.ts";

/** Leaves out a year if the files hold only the first hours of this month in that year. */
const yearsWithDays = (group: Group): number[] => [...new Set(daysOf(group).map(({ time }) => time.year))];

/** The mean over the years in which this month has days and user codes. */
const meanUniqueUsers: Measure = {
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
