import { band, dayType, movesABike, station } from "../dimensions.ts";
import { arrivals, deficit, departures } from "../measures.ts";
import { table } from "../table.ts";

/** Which stations lose or gain bikes, and at what time of day? */
export const deficitByBand = table({
  name: "deficit-by-band",
  where: movesABike,
  by: { day_type: dayType, station, band },
  measures: { departures, arrivals, deficit },
});
