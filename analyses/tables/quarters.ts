import { quarter, year } from "../dimensions.ts";
import { arrivals, deficit, departures } from "../measures.ts";
import { table } from "../table.ts";

/** How many bikes left a station and came back to none? */
export const quarters = table({
  name: "quarters",
  by: { year, quarter },
  measures: { departures, arrivals, unreturned: deficit },
});
