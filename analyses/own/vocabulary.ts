/** The vocabulary for users' tables. An analysis file receives it, and the package exports it. See `docs/tables.md`. */
import type { StationId } from "../../domain/station.ts";
import { compile } from "./compile.ts";
import type { DIMENSIONS, MEASURES } from "./shape.ts";
import type { Condition, DimensionWord, MeasureWord, TableDefinition } from "./types.ts";

export { ageRangeName } from "../../domain/trip.ts";

/** Checks a definition and returns it. If the table's numbers would be wrong, it throws with the code `ANALYSIS`. */
export function table(definition: TableDefinition): TableDefinition {
  compile(definition);
  return definition;
}

const key = <Value extends StationId = number>(dimension: keyof typeof DIMENSIONS): DimensionWord<Value> => ({
  dimension,
});
const measure = (name: keyof typeof MEASURES): MeasureWord => ({ measure: name });

export const date = key<string>("date");
export const year = key("year");
export const quarter = key("quarter");
export const month = key<string>("month");
export const weekday = key<string>("weekday");
export const dayType = key<string>("dayType");
export const hour = key("hour");
export const band = key("band");
export const ageRange = key("ageRange");
export const userType = key("userType");
export const duration = key("duration");
export const origin = key<StationId>("origin");
export const destination = key<StationId>("destination");
export const station = key<StationId>("station");
export const zone = key("zone");
export const direction = key<string>("direction");

export const count = measure("count");
export const share = measure("share");
export const meanDuration = measure("meanDuration");
export const medianDuration = measure("medianDuration");
export const dayCount = measure("dayCount");
export const meanDailyUsers = measure("meanDailyUsers");
export const departures = measure("departures");
export const arrivals = measure("arrivals");
export const deficit = measure("deficit");
export const movements = measure("movements");

/**
 * Leaves out round trips. Fingerprints use its `word` instead of its code, because each build prints the code
 * differently.
 */
export const movesABike: Condition = Object.assign(
  ({ origin, destination }: Parameters<Condition>[0]) => origin !== destination,
  {
    word: "movesABike",
  },
);
