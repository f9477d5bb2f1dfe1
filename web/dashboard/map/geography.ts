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

/** About 90 m, and how many such steps a label may stray from its district's middle. */
const STEP_DEGREES = 0.0008;
const STRAYS = [0, 1, -1, 2, -2, 3, -3, 4, -4];
/** A label is this much wider than tall. */
const ASPECT = 5;

/** Where to write each district's name, clear of the dots. Without streets, these are the only bearings. */
export function districtLabels(stations: readonly Station[]): [string, Place][] {
  const districts = new Map<string, Place[]>();
  for (const { district, place } of stations) if (district && place) entry(districts, district, () => []).push(place);
  const taken = stations.flatMap(({ place }) => place ?? []);
  const room = (spot: Place) =>
    Math.min(
      ...taken.map(({ latitude, longitude }) =>
        Math.hypot(latitude - spot.latitude, (longitude - spot.longitude) / ASPECT),
      ),
    );

  return [...districts].map(([district, places]) => {
    const { latitude, longitude } = middleOf(places);
    const spots = STRAYS.flatMap((north) =>
      STRAYS.map((east) => ({
        latitude: latitude + north * STEP_DEGREES,
        longitude: longitude + 1.5 * east * STEP_DEGREES,
      })),
    );
    const rooms = spots.map(room);
    const best = spots[rooms.indexOf(Math.max(...rooms))]!;
    taken.push(best);
    return [district, best];
  });
}
