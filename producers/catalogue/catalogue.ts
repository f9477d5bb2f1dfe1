import { basename } from "node:path";
import type { Catalogue, StationList } from "../../domain/station.ts";
import { type Districts, type ListContent, StationIndex } from "./station-index.ts";

const NO_DISTRICTS: Districts = { at: () => null, outlines: [] };

export const NO_CATALOGUE: Catalogue = new StationIndex(undefined, NO_DISTRICTS);

/** Merges `--stations` files; where two disagree, the first wins. With no files, the readers are not imported. */
export async function loadCatalogue(
  paths: readonly string[],
  note: (message: string) => void,
  encoding?: string,
): Promise<Catalogue> {
  if (paths.length === 0) return NO_CATALOGUE;
  const [{ readListings }, { merge }] = await Promise.all([import("./listing.ts"), import("./merge.ts")]);
  const listings = await readListings(paths, note, encoding);
  const content: ListContent = {
    listed: merge(listings, note),
    feedEntries: listings.flatMap(({ feedEntries }) => feedEntries),
    outlines: listings.flatMap(({ outlines }) => outlines),
  };
  return catalogueFrom({ files: paths.map((path) => basename(path)), content });
}

export async function catalogueFrom(list: StationList): Promise<Catalogue> {
  const { outlines } = list.content as ListContent;
  const districts = outlines.length > 0 ? (await import("./outlines.ts")).districtsOf(outlines) : NO_DISTRICTS;
  return new StationIndex(list, districts);
}
