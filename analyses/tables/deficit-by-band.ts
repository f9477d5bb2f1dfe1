import { band, dayType, movesABike, station } from "../dimensions.ts";
import { arrivals, deficit, departures, onDays } from "../measures.ts";
import { table } from "../table.ts";

const definition = {
  name: "deficit-by-band",
  where: movesABike,
  by: { day_type: dayType, station, band },
  measures: { departures, arrivals, deficit },
};

/** Which stations lose or gain bikes, and at what time of day? */
export const deficitByBand = table(definition);

export const deficitOnDays = table({ ...definition, measures: { ...definition.measures, on_days: onDays(deficit) } });
