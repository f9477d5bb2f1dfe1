import { month } from "../dimensions.ts";
import { count, dayCount, meanDailyUsers } from "../measures.ts";
import { table } from "../table.ts";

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
