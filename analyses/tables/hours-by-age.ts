import { ageRange, dayType, hour } from "../dimensions.ts";
import { count } from "../measures.ts";
import { table } from "../table.ts";

/** When does each age range ride? */
export const hoursByAge = table({
  name: "hours-by-age",
  by: { age_range: ageRange, day_type: dayType, hour },
  measures: { trips: count },
});
