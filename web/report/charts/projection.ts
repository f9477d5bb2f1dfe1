import type { Place } from "../../../domain/station.ts";
import { largest } from "../../../sinks/report/rows.ts";

/** Kilometres east and north of the middle of the city. */
export type Point = [number, number];

const KM_PER_DEGREE = 111.195;
/** Farther than this from the rest, a place is a mistake such as 0°, 0°, and would shrink the city to a dot. */
const FARTHEST_KM = 100;

const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1]!;

/** Flat, which over one city is exact to the eye. Stations with no believable place are left out. */
export function project(places: ReadonlyMap<string, Place | null>): Map<string, Point> {
  const known = [...places].flatMap(([id, place]) => (place ? [{ id, ...place }] : []));
  const middleLatitude = median(known.map((place) => place.latitude));
  const middleLongitude = median(known.map((place) => place.longitude));
  const kmPerDegreeEast = KM_PER_DEGREE * Math.cos((middleLatitude * Math.PI) / 180);
  const points = known.map(({ id, latitude, longitude }): [string, Point] => [
    id,
    [(longitude - middleLongitude) * kmPerDegreeEast, (latitude - middleLatitude) * KM_PER_DEGREE],
  ]);
  return new Map(points.filter(([, point]) => Math.hypot(...point) <= FARTHEST_KM));
}

/** Bounds that hold every point with a margin, and give a kilometre the same length on both axes. */
export function frame(points: readonly Point[], sizePx: Point): { min: number; max: number }[] {
  const axes = sizePx.map((lengthPx, axis) => {
    const [min, max] = [-largest(points, (point) => -point[axis]!), largest(points, (point) => point[axis]!)];
    return { lengthPx, middle: (min + max) / 2, spanKm: Math.max(1, (max - min) * 1.1) };
  });
  const kmPerPx = largest(axes, ({ spanKm, lengthPx }) => spanKm / lengthPx);
  return axes.map(({ middle, lengthPx }) => ({
    min: middle - (kmPerPx * lengthPx) / 2,
    max: middle + (kmPerPx * lengthPx) / 2,
  }));
}
