import type { Catalogue } from "../../domain/station.ts";
import { StationIndex } from "./station-index.ts";

/** Merges `--stations` files; where two disagree, the first wins. With none, no reader is even loaded. */
export async function loadCatalogue(paths: readonly string[], note: (message: string) => void): Promise<Catalogue> {
  if (paths.length === 0) return new StationIndex([], [], () => null);
  const [{ readListings }, { merge }] = await Promise.all([import("./listing.ts"), import("./merge.ts")]);
  const listings = await readListings(paths, note);
  const outlines = listings.flatMap((listing) => listing.outlines);
  const districtAt = outlines.length > 0 ? (await import("./outlines.ts")).locator(outlines) : () => null;
  return new StationIndex(
    merge(listings, note),
    listings.flatMap(({ feedEntries }) => feedEntries),
    districtAt,
  );
}
