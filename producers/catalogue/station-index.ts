import { printable } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { DistrictOutline } from "../../domain/map-layers.ts";
import {
  type Catalogue,
  compareIds,
  type Place,
  type Station,
  type StationList,
  type Stations,
} from "../../domain/station.ts";
import { asStationId, type StationId } from "../../domain/station-id.ts";
import { type FeedEntry, type Identified, type Outline, withGapsFilled } from "./entry.ts";
import { underTripIds } from "./feed-list.ts";
import { districtKey, districtName } from "./names.ts";

export interface Districts {
  at(place: Place): string | null;
  readonly outlines: readonly DistrictOutline[];
}

/** The content of a `StationList`. Pipelines and stores keep it as JSON, so a new field must be optional. */
export interface ListContent {
  readonly listed: readonly Identified[];
  readonly feedEntries: readonly FeedEntry[];
  readonly outlines: readonly Outline[];
}

export class StationIndex implements Catalogue {
  readonly #listed: readonly Identified[];
  readonly #districts: Districts;
  readonly #feedEntries: readonly FeedEntry[];
  readonly #surveyed: readonly Station[] | null;

  constructor(
    readonly list: StationList | undefined,
    districts: Districts,
    surveyed: readonly Station[] | null = null,
  ) {
    const { listed = [], feedEntries = [] } = (list?.content ?? {}) as Partial<ListContent>;
    this.#feedEntries = feedEntries;
    this.#surveyed = surveyed;
    this.#listed = listed;
    this.#districts = districts;
  }

  get outlines(): readonly DistrictOutline[] {
    return this.#districts.outlines;
  }

  forTrips(surveyed: readonly Station[] | null): Catalogue {
    if (surveyed) return new StationIndex(this.list, this.#districts, surveyed);
    if (this.#feedEntries.length === 0) return this;
    throw new BicistreamError("CATALOGUE", "--stations names a GBFS file, whose ids are not those of BiciMAD's files.");
  }

  describe(named: Iterable<Station>, source: "files" | "feed" | "tables"): Stations {
    const stations = new Map<string, Identified>();
    for (const station of [...(this.#surveyed ?? []).filter(({ place }) => place), ...named])
      stations.set(station.id, { ...station, address: null });
    const tripIds = new Set([...stations.keys(), ...(this.#surveyed ?? []).map(({ id }) => id)]);
    const all =
      source === "tables" || this.#surveyed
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
      const message = "--district needs --stations with each station's district, or with places and district outlines.";
      throw new BicistreamError("USAGE", message);
    }
    const wanted = districts.map((typed) => {
      const key = [typed, districtName(typed.trim())].map(districtKey).find((key) => known.has(key));
      if (key !== undefined) return key;
      const names = [...known.keys()].sort().map((key) => known.get(key));
      const message = `No station is in a district called "${typed}". The districts are ${names.join(", ")}.`;
      throw new BicistreamError("USAGE", printable(message));
    });
    return stations
      .filter(({ district }) => district && wanted.includes(districtKey(district)))
      .map(({ id }) => asStationId(id));
  }

  #finished({ address, ...station }: Identified): Station {
    const district = station.district ?? (station.place && this.#districts.at(station.place));
    return { ...station, name: station.name ?? address, district };
  }
}
