import { quarter, year } from "../dimensions.ts";
import { arrivals, deficit, departures } from "../measures.ts";
import { table } from "../table.ts";

/** How many more bikes left stations than reached one? A net figure: trips with no origin can make it negative. */
export const quarters = table({
  name: "quarters",
  by: { year, quarter },
  measures: { departures, arrivals, unreturned: deficit },
});
