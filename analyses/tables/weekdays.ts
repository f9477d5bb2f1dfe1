import { weekday } from "../dimensions.ts";
import { count, dayCount, meanDailyUsers, meanDuration, medianDuration } from "../measures.ts";
import { table } from "../table.ts";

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
