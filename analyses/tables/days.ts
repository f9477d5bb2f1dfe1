import { date } from "../dimensions.ts";
import { count, meanDuration } from "../measures.ts";
import { table } from "../table.ts";

/** How busy was each date? */
export const days = table({
  name: "days",
  by: { date },
  measures: {
    trips: count,
    unique_users: { of: ({ key }, all) => all.usersOnDay(key[0]!) || null },
    mean_duration_s: meanDuration,
  },
});
