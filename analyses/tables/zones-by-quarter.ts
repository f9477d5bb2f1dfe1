import { quarter, year, zone } from "../dimensions.ts";
import { arrivals, departures } from "../measures.ts";
import { table } from "../table.ts";

/** Which groups of ten station ids are used most? */
export const zonesByQuarter = table({
  name: "zones-by-quarter",
  by: { year, quarter, zone },
  measures: { departures, arrivals },
});
