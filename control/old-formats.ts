/** What the panes of format 1 cover, and the places that format 2 saved in them. */
import type { Coverage, Part, SavedCoverage } from "./proof/coverage.ts";

/** The stream that format 1's panes count. It is numbered by the offsets of the movements. */
export const FORMAT_1 = "format 1";

export function partOf(from: number, to: number, reachMs: number | null): Part {
  return { stream: FORMAT_1, ranges: [[from, to, null, null]], digest: 0, reach: to, reachMs, total: null };
}

/** The offset after the last movement record that made format 1's processor send panes. */
export const format1End = (coverage: Coverage): number => coverage.part(FORMAT_1)?.reach ?? 0;

export interface Format2Place {
  readonly coverage: SavedCoverage;
  readonly format1To?: number;
}

export function convertedPlace<Old extends Format2Place>({ format1To, ...place }: Old): Omit<Old, "format1To"> {
  const { proven, parts } = place.coverage;
  return format1To ? { ...place, coverage: { proven, parts: [partOf(0, format1To, null), ...parts] } } : place;
}
