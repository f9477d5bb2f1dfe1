import { quarter, year } from "../dimensions.ts";
import { arrivals, deficit, departures } from "../measures.ts";
import { table } from "../table.ts";

/** How many more bikes left stations than arrived at them? Trips with no origin can make this figure negative. */
export const quarters = table({
  name: "quarters",
  by: { year, quarter },
  measures: { departures, arrivals, unreturned: deficit },
});
