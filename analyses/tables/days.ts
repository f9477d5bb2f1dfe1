import type { Analysis } from "../analysis.ts";
import { CORRECTED, STARTS } from "../coverage.ts";
import { date } from "../dimensions.ts";
import { count, meanDuration } from "../measures.ts";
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
