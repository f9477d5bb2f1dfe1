import { ageRange } from "../dimensions.ts";
import { count, meanDuration, medianDuration, share } from "../measures.ts";
import { table } from "../table.ts";

/** How much, and for how long, does each age range ride? */
export const ages = table({
  name: "ages",
  by: { age_range: ageRange },
  measures: { trips: count, share, mean_duration_s: meanDuration, median_duration_s: medianDuration },
});
