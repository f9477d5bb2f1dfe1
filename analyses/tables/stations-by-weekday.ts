import { station, weekday } from "../dimensions.ts";
import { arrivals, departures, perDay } from "../measures.ts";
import { table } from "../table.ts";

/** What is a usual Monday at this station? */
export const stationsByWeekday = table({
  name: "stations-by-weekday",
  by: { station, weekday },
  measures: { departures, arrivals, mean_departures: perDay(departures), mean_arrivals: perDay(arrivals) },
});
