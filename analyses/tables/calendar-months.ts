import { year } from "../dimensions.ts";
import { count, type Measure } from "../measures.ts";
import { table } from "../table.ts";

/** Over the years whose month has user codes. */
const meanUniqueUsers: Measure = {
  per: year,
  fractional: true,
  of({ key, parts }, all) {
    const known = parts.map(({ value }) => all.usersInMonth(value, key[0]!)).filter((users) => users > 0);
    return known.length === 0 ? null : known.reduce((sum, users) => sum + users) / known.length;
  },
};

/** Which time of year is busiest, over all years? */
export const calendarMonths = table({
  name: "calendar-months",
  by: { month: { of: (_, start) => start.month } },
  measures: {
    years: { per: year, of: ({ parts }) => parts.length },
    trips: count,
    mean_unique_users: meanUniqueUsers,
  },
});
