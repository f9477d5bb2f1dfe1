import type { LocalTime } from "../domain/calendar.ts";
import { NO_STATION } from "../domain/facts.ts";
import { keysOf, tripFilter } from "../domain/filters.ts";
import { appliedFilters, isDistrictOfOrigins, type Settings } from "../domain/settings.ts";
import type { Trip } from "../domain/trip.ts";
import { origin } from "./dimensions.ts";
import { count } from "./measures.ts";
import { table } from "./table.ts";

/** The trips that `unknownStation` picks out, with that station as their origin. It is written as a warning. */
export const noDistrict = table({ name: "no-district", by: { origin }, measures: { trips: count } });

/**
 * Picks out the filtered trips that might pass if the catalogue gave every station's district. It returns the key of the
 * station in doubt, or null for any other trip.
 */
export function unknownStation(settings: Settings): (trip: Trip, start: LocalTime) => number | null {
  const { district, filters } = settings;
  if (!district) return () => null;
  const [known, origins, area] = [district.known, filters.origins, filters.area].map(keysOf);
  const isUnknown = (station: number | null) => !known?.has(station);
  const isOfOrigins = Boolean(filters.originNames) || isDistrictOfOrigins(settings);
  const passesOthers = tripFilter({
    ...appliedFilters(settings),
    ...(isOfOrigins && { origins: district.origins }),
    ...(filters.areaNames && { area: null }),
  });
  return (trip, start) => {
    const { origin, destination } = trip;
    const failsOrigins = origins && !origins.has(origin);
    if ((failsOrigins && !isUnknown(origin)) || !passesOthers(trip, start)) return null;
    if (!area || area.has(origin) || area.has(destination)) return origin ?? NO_STATION;
    // An end with no station is in no area.
    return [origin, destination].find((end) => end !== null && isUnknown(end)) ?? null;
  };
}
