import { booleanPointInPolygon } from "@turf/boolean-point-in-polygon";
import type { Outline } from "./entry.ts";
import type { Locator } from "./station-index.ts";

const MOST_CACHED_PLACES = 20_000;

/** Finds the district around a place. Answers are kept, since a live dashboard asks again at every poll. */
export function locator(outlines: readonly Outline[]): Locator {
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
