import { ageRange, destination, origin } from "../dimensions.ts";
import { count, meanDuration } from "../measures.ts";
import { table } from "../table.ts";

/** Does the same route take longer at another age? */
export const routesByAge = table({
  name: "routes-by-age",
  where: (trip) => trip.origin !== null && trip.destination !== null && trip.ageRange !== 0,
  by: { origin, destination, age_range: ageRange },
  measures: { trips: count, mean_duration_s: meanDuration },
});
