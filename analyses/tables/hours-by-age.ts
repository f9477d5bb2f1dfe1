import { ageRange, dayType, hour } from "../dimensions.ts";
import { count, onDays } from "../measures.ts";
import { table } from "../table.ts";

const definition = {
  name: "hours-by-age",
  by: { age_range: ageRange, day_type: dayType, hour },
  measures: { trips: count },
};

/** When does each age range ride? */
export const hoursByAge = table(definition);

export const hoursOnDays = table({ ...definition, measures: { ...definition.measures, on_days: onDays(count) } });
