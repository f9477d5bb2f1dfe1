import { entry } from "../../../domain/maps.ts";
import type { Place, Station } from "../../../domain/station.ts";

/** About 50 km. */
const CITY_DEGREES = 0.5;

const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1]!;

const middleOf = (places: readonly Place[]): Place => ({
  latitude: median(places.map(({ latitude }) => latitude)),
  longitude: median(places.map(({ longitude }) => longitude)),
});

/** The places to frame. Feeds hold depots and test stations far away, which would shrink the city to a speck. */
export function cityOf(places: readonly Place[]): readonly Place[] {
  const middle = middleOf(places);
  const near = places.filter(
    ({ latitude, longitude }) => Math.hypot(latitude - middle.latitude, longitude - middle.longitude) < CITY_DEGREES,
  );
  return near.length > places.length / 2 ? near : places;
}

/** Where to write each district's name. Without streets, these are the only bearings. */
export function districtMiddles(stations: Iterable<Station>): [string, Place][] {
  const places = new Map<string, Place[]>();
  for (const { district, place } of stations) if (district && place) entry(places, district, () => []).push(place);
  return [...places].map(([district, within]) => [district, middleOf(within)]);
}
