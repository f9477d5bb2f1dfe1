/** The tables about who rides. */
import { ageRange, dayType, destination, hour, origin, userType } from "../dimensions.ts";
import { count, meanDuration, medianDuration, onDays, share } from "../measures.ts";
import { table } from "../table.ts";

/** How much, and for how long, does each age range ride? */
export const ages = table({
  name: "ages",
  by: { age_range: ageRange },
  measures: { trips: count, share, mean_duration_s: meanDuration, median_duration_s: medianDuration },
});

/** How much, and for how long, does each type of user ride? */
export const userTypes = table({
  name: "user-types",
  by: { user_type: userType },
  measures: { trips: count, share, mean_duration_s: meanDuration, median_duration_s: medianDuration },
});

const byHour = {
  name: "hours-by-age",
  by: { age_range: ageRange, day_type: dayType, hour },
  measures: { trips: count },
};

/** When does each age range ride? */
export const hoursByAge = table(byHour);

export const hoursOnDays = table({ ...byHour, measures: { ...byHour.measures, on_days: onDays(count) } });

/** Does the same route take longer at another age? */
export const routesByAge = table({
  name: "routes-by-age",
  where: (trip) => trip.origin !== null && trip.destination !== null && trip.ageRange !== 0,
  by: { origin, destination, age_range: ageRange },
  measures: { trips: count, mean_duration_s: meanDuration },
});
