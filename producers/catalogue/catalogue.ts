import type { Catalogue } from "../../domain/station.ts";
import { type Districts, StationIndex } from "./station-index.ts";

const NO_DISTRICTS: Districts = { at: () => null, outlines: [] };

/** Merges `--stations` files; where two disagree, the first wins. With no files, the readers are not imported. */
export async function loadCatalogue(paths: readonly string[], note: (message: string) => void): Promise<Catalogue> {
  if (paths.length === 0) return new StationIndex([], [], NO_DISTRICTS);
  const [{ readListings }, { merge }] = await Promise.all([import("./listing.ts"), import("./merge.ts")]);
  const listings = await readListings(paths, note);
  const outlines = listings.flatMap((listing) => listing.outlines);
  const districts = outlines.length > 0 ? (await import("./outlines.ts")).districtsOf(outlines) : NO_DISTRICTS;
  return new StationIndex(
    merge(listings, note),
    listings.flatMap(({ feedEntries }) => feedEntries),
    districts,
  );
}
