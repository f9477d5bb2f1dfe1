import { basename } from "node:path";
import { printable } from "../../common/safe-text.ts";
import { BicistreamError, usage } from "../../domain/errors.ts";
import {
  asStationId,
  type Catalogue,
  compareIds,
  type DistrictOutline,
  type Station,
  type StationId,
  type StationList,
  type Stations,
} from "../../domain/station.ts";
import {
  type Districts,
  type FeedEntry,
  type Identified,
  type Outline,
  underTripIds,
  withGapsFilled,
} from "./entry.ts";
import { districtKey, districtName } from "./names.ts";

/** The content of a `StationList`. Pipelines and stores keep it as JSON, so a new field must be optional. */
export interface ListContent {
  readonly listed: readonly Identified[];
  readonly feedEntries: readonly FeedEntry[];
  readonly outlines: readonly Outline[];
}

class StationIndex implements Catalogue {
  readonly #listed: readonly Identified[];
  readonly #feedEntries: readonly FeedEntry[];

  constructor(
    readonly list: StationList | undefined,
    private readonly districts: Districts,
    private readonly surveyed: readonly Station[] | null = null,
  ) {
    const { listed = [], feedEntries = [] } = (list?.content ?? {}) as Partial<ListContent>;
    this.#listed = listed;
    this.#feedEntries = feedEntries;
  }

  get outlines(): readonly DistrictOutline[] {
    return this.districts.outlines;
  }

  forTrips(surveyed: readonly Station[] | null): Catalogue {
    if (surveyed) return new StationIndex(this.list, this.districts, surveyed);
    if (this.#feedEntries.length === 0) return this;
    throw new BicistreamError("CATALOGUE", "--stations names a GBFS file, whose ids are not those of BiciMAD's files.");
  }

  describe(named: Iterable<Station>, source: "files" | "feed" | "tables"): Stations {
    const stations = new Map<string, Identified>();
    for (const station of [...(this.surveyed ?? []).filter(({ place }) => place), ...named])
      stations.set(station.id, { ...station, address: null });
    const tripIds = new Set([...stations.keys(), ...(this.surveyed ?? []).map(({ id }) => id)]);
    const all =
      source === "tables" || this.surveyed
        ? [...underTripIds(this.#feedEntries, tripIds), ...this.#listed]
        : // BiciMAD's ids are numbers, so an id that is text is a heading or a total.
          this.#listed.filter(({ id }) => typeof asStationId(id) === "number");
    for (const listed of source === "feed" ? [] : all) {
      stations.set(listed.id, withGapsFilled(listed, stations.get(listed.id)));
    }
    const sorted = [...stations.values()].sort((a, b) => compareIds(a.id, b.id));
    return new Map(sorted.map((station) => [station.id, this.#finished(station)]));
  }

  idsIn(districts: readonly string[]): StationId[] {
    const stations = [...this.describe([], "files").values()];
    const known = new Map(stations.flatMap(({ district }) => (district ? [[districtKey(district), district]] : [])));
    if (known.size === 0) {
      throw usage("--district needs --stations with each station's district, or with places and district outlines.");
    }
    const wanted = districts.map((typed) => {
      const key = [typed, districtName(typed.trim())].map(districtKey).find((key) => known.has(key));
      if (key !== undefined) return key;
      const names = [...known.keys()].sort().map((key) => known.get(key));
      const message = `No station is in a district called "${typed}". The districts are ${names.join(", ")}.`;
      throw usage(printable(message));
    });
    return stations
      .filter(({ district }) => district && wanted.includes(districtKey(district)))
      .map(({ id }) => asStationId(id));
  }

  #finished({ address, ...station }: Identified): Station {
    const district = station.district ?? (station.place && this.districts.at(station.place));
    return { ...station, name: station.name ?? address, district };
  }
}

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
