import { entry } from "../../../common/collections.ts";
import { type DistrictOutline, middleOf, type Place } from "../../../domain/station.ts";

/** About 50 km. */
const CITY_DEGREES = 0.5;

/**
 * The places that belong to the city. Feeds include distant depots and test stations, which would make it look tiny.
 */
export function cityOf(places: readonly Place[]): readonly Place[] {
  const middle = middleOf(places);
  const near = places.filter(
    ({ latitude, longitude }) =>
      middle && Math.hypot(latitude - middle.latitude, longitude - middle.longitude) < CITY_DEGREES,
  );
  return near.length > places.length / 2 ? near : places;
}

/** The distance to the nearest other place, in degrees of latitude. Longitudes are multiplied by `eastScale`. */
function roomAround(spot: Place, others: readonly Place[], eastScale: number): number {
  let least = Infinity;
  for (const other of others) {
    const square = (other.latitude - spot.latitude) ** 2 + ((other.longitude - spot.longitude) * eastScale) ** 2;
    if (other !== spot && square < least) least = square;
  }
  return Math.sqrt(least);
}

const SAMPLED_PLACES = 200;

/** The usual distance from a station to its nearest neighbour, in degrees of longitude. */
export function spacingOf(places: readonly Place[]): number {
  const step = Math.ceil(places.length / SAMPLED_PLACES);
  const eastScale = Math.cos(((middleOf(places)?.latitude ?? 0) * Math.PI) / 180);
  const rooms = places.filter((_, at) => at % step === 0).map((place) => roomAround(place, places, eastScale));
  return (Float64Array.from(rooms).sort()[rooms.length >> 1] ?? Infinity) / eastScale;
}

/** A step is about 90 m. `STRAYS` lists how many steps a name may lie from the middle of its district's stations. */
const STEP_DEGREES = 0.0008;
const STRAYS = [0, 1, -1, 2, -2, 3, -3, 5, -5, 8, -8];
/** A name is this much wider than tall. */
const ASPECT = 5;
/** Where a name's ends and middle lie, in steps to the east, when the whole city is in view. */
const NAME_PARTS = [-12, 0, 12];

function isInside(rings: DistrictOutline["rings"], latitude: number, longitude: number): boolean {
  let inside = false;
  for (const ring of rings) {
    for (const [at, [north, east]] of ring.entries()) {
      const [lastNorth, lastEast] = ring.at(at - 1) ?? [north, east];
      if (north > latitude === lastNorth > latitude) continue;
      if (longitude < east + ((lastEast - east) * (latitude - north)) / (lastNorth - north)) inside = !inside;
    }
  }
  return inside;
}

/**
 * Where to write each district's name: inside its outline, and near its dots without covering them. Districts with more
 * stations come first. The middle of the outline is not used, because a district may reach far out of view.
 */
export function districtLabels(
  stations: readonly { district: string | null; place: Place }[],
  outlines: readonly DistrictOutline[],
): [string, Place][] {
  const districts = new Map<string, Place[]>();
  for (const { district, place } of stations) if (district) entry(districts, district, () => []).push(place);

  return [...districts]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([district, places]) => {
      const rings = outlines.flatMap((outline) => (outline.district === district ? outline.rings : []));
      const { latitude = 0, longitude = 0 } = middleOf(places) ?? {};
      const spots = STRAYS.flatMap((north) =>
        STRAYS.map((east) => {
          const spot = { latitude: latitude + north * STEP_DEGREES, longitude: longitude + 1.5 * east * STEP_DEGREES };
          const partsInside = NAME_PARTS.filter((part) =>
            isInside(rings, spot.latitude, spot.longitude + part * STEP_DEGREES),
          );
          const roomInSteps = Math.min(3, roomAround(spot, places, 1 / ASPECT) / STEP_DEGREES);
          return { spot, score: 4 * partsInside.length + roomInSteps - Math.hypot(north, east) / 10 };
        }),
      );
      return [district, spots.reduce((best, each) => (each.score > best.score ? each : best)).spot];
    });
}
