import type { LocalTime } from "../domain/calendar.ts";
import { tripFilter } from "../domain/filters.ts";
import { appliedFilters, type Settings } from "../domain/settings.ts";
import { stationKey } from "../domain/station-id.ts";
import type { Trip } from "../domain/trip.ts";
import { origin } from "./dimensions.ts";
import { count } from "./measures.ts";
import { table } from "./table.ts";

/** The trips that `lacksDistrict` picks out. It is written as a warning, not as a file. */
export const noDistrict = table({ name: "no-district", by: { origin }, measures: { trips: count } });

/** Picks out the trips that pass every other filter, and fail `--district` because their district is unknown. */
export function lacksDistrict(settings: Settings): (trip: Trip, start: LocalTime) => boolean {
  const { district } = settings;
  if (!district) return () => false;
  const known = new Set<number | null>(district.known.map(stationKey));
  const passesOthers = tripFilter({ ...appliedFilters(settings), origins: district.origins });
  return (trip, start) => !known.has(trip.origin) && passesOthers(trip, start);
}
