import { userType } from "../dimensions.ts";
import { count, meanDuration, medianDuration, share } from "../measures.ts";
import { table } from "../table.ts";

/** How much, and for how long, does each type of user ride? */
export const userTypes = table({
  name: "user-types",
  by: { user_type: userType },
  measures: { trips: count, share, mean_duration_s: meanDuration, median_duration_s: medianDuration },
});
