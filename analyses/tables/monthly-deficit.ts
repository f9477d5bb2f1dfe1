import { band, month, movesABike, station } from "../dimensions.ts";
import { deficit } from "../measures.ts";
import { table } from "../table.ts";

/** Each month's weekday deficits, in the order of the files that existing Spark jobs write. */
export const monthlyDeficit = table({
  name: "monthly-deficit",
  where: (trip, start) => !start.weekend && movesABike(trip, start),
  by: { month, band, station },
  measures: { deficit },
});
