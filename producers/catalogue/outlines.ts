import { booleanPointInPolygon } from "@turf/boolean-point-in-polygon";
import simplify from "simplify-js";
import { sum } from "../../common/collections.ts";
import type { DistrictOutline } from "../../domain/station.ts";
import type { Districts, Outline } from "./entry.ts";

export const districtsOf = (outlines: readonly Outline[]): Districts => ({
  at: locator(outlines),
  outlines: simplified(outlines),
});

const MOST_CACHED_PLACES = 20_000;

/** Finds the district around a place. Answers are kept, since a live dashboard asks again at every poll. */
function locator(outlines: readonly Outline[]): Districts["at"] {
  const found = new Map<string, string | null>();
  return ({ longitude, latitude }) => {
    const key = `${longitude},${latitude}`;
    if (!found.has(key)) {
      if (found.size >= MOST_CACHED_PLACES) found.clear();
      const outline = outlines.find(({ shape }) => booleanPointInPolygon([longitude, latitude], shape));
      found.set(key, outline?.district ?? null);
    }
    return found.get(key) ?? null;
  };
}

/** This is about 70 kB of JSON, which every report contains and every visit to the dashboard downloads. */
export const MOST_DRAWN_POINTS = 4000;
/** One step is about 10 m. */
const STEPS_PER_DEGREE = 10_000;

/** Simplifies the outlines for a map. They are exact to about 10 m, or coarser if `MOST_DRAWN_POINTS` requires it. */
function simplified(outlines: readonly Outline[]): DistrictOutline[] {
  let districts = outlines.map(({ district, shape }) => ({
    district,
    rings: (shape.type === "Polygon" ? shape.coordinates : shape.coordinates.flat()).map((ring) =>
      ring.map(([longitude = 0, latitude = 0]) => ({
        x: Math.round(longitude * STEPS_PER_DEGREE),
        y: Math.round(latitude * STEPS_PER_DEGREE),
      })),
    ),
  }));
  // A ring ends on its first point, so a ring of fewer than four points has no area. Such rings are dropped, which
  // guarantees that the loop ends.
  for (let steps = 1, points = Infinity; points > MOST_DRAWN_POINTS; steps *= 1.5) {
    districts = districts.map(({ district, rings }) => ({
      district,
      rings: rings.map((ring) => simplify(ring, steps)).filter((ring) => ring.length >= 4),
    }));
    points = sum(districts, ({ rings }) => rings.flat().length);
  }
  return districts
    .filter(({ rings }) => rings.length > 0)
    .map(({ district, rings }) => ({
      district,
      rings: rings.map((ring) => ring.slice(1).map(({ x, y }) => [y / STEPS_PER_DEGREE, x / STEPS_PER_DEGREE])),
    }));
}
