import { BicistreamError } from "../../domain/errors.ts";
import { type Catalogue, compareIds, type Place, type Station, type Stations } from "../../domain/station.ts";
import { printable } from "../../domain/text.ts";
import { type Identified, withGapsFilled } from "./entry.ts";
import { districtKey, districtName } from "./names.ts";

export type Locator = (place: Place) => string | null;

export class StationIndex implements Catalogue {
  readonly #listed: readonly Identified[];
  readonly #districtAt: Locator;

  constructor(listed: readonly Identified[], districtAt: Locator) {
    this.#listed = listed;
    this.#districtAt = districtAt;
  }

  describe(named: Iterable<Station>, source: "files" | "feed"): Stations {
    const stations = new Map<string, Identified>();
    for (const station of named) stations.set(station.id, { ...station, address: null });
    if (source === "files") {
      for (const listed of this.#listed) stations.set(listed.id, withGapsFilled(listed, stations.get(listed.id)));
    }
    const sorted = [...stations.values()].sort((a, b) => compareIds(a.id, b.id));
    return new Map(sorted.map((station) => [station.id, this.#finished(station)]));
  }

  idsIn(districts: readonly string[]): number[] {
    const stations = [...this.describe([], "files").values()];
    const known = new Map(stations.flatMap(({ district }) => (district ? [[districtKey(district), district]] : [])));
    if (known.size === 0) {
      const message = "--district needs --stations with each station's district, or with places and district outlines.";
      throw new BicistreamError("USAGE", message);
    }
    const wanted = districts.map((typed) => {
      const key = districtKey(districtName(typed.trim()));
      if (known.has(key)) return key;
      const names = [...known.keys()].sort().map((key) => known.get(key));
      const message = `No station is in a district called "${typed}". The districts are ${names.join(", ")}.`;
      throw new BicistreamError("USAGE", printable(message));
    });
    return stations
      .filter(({ district }) => district && wanted.includes(districtKey(district)))
      .map(({ id }) => Number(id));
  }

  #finished({ address, ...station }: Identified): Station {
    const district = station.district ?? (station.place && this.#districtAt(station.place));
    return { ...station, name: station.name ?? address, district };
  }
}
