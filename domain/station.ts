import type { DistrictOutline } from "./map.ts";

export interface Place {
  readonly latitude: number;
  readonly longitude: number;
}

/** What is known of a station. Its text comes from users' files and feeds, and is never trusted. */
export interface Station {
  /** The id in the trip files, as text, or a GBFS feed's own id. Never the number on the street sign. */
  readonly id: string;
  readonly name: string | null;
  /** The number on the street sign, such as `1a`. */
  readonly number: string | null;
  readonly place: Place | null;
  readonly district: string | null;
  /** Docks, broken ones included. */
  readonly capacity: number | null;
}

export type Stations = ReadonlyMap<string, Station>;

/** What `--stations` files say. */
export interface Catalogue {
  readonly outlines?: readonly DistrictOutline[];
  /**
   * The catalogue's stations, with gaps filled from those that the stream itself names.
   * A live feed has ids of its own, so its stations take nothing from the catalogue but their district's outline.
   * A GBFS list describes only the stations of another system's `tables`, since BiciMAD's feed has other ids than its `files`.
   */
  describe(named: Iterable<Station>, source: "files" | "feed" | "tables"): Stations;
  /** Ids in these districts, ascending. Throws a usage error that lists the known ones. */
  idsIn(districts: readonly string[]): (number | string)[];
  /** The same, knowing beforehand the stations of another system's trips. Null stands for BiciMAD's files. */
  forTrips(surveyed: readonly Station[] | null): Catalogue;
}

export const placesIn = (catalogue: Catalogue): Place[] =>
  [...catalogue.describe([], "tables").values()].flatMap(({ place }) => place ?? []);

/** The median latitude and longitude, which a few wild GPS fixes do not move. */
export function middleOf(places: readonly Place[]): Place | null {
  const median = (part: keyof Place) =>
    new Float64Array(places.map((place) => place[part])).sort()[(places.length - 1) >> 1];
  const [latitude, longitude] = [median("latitude"), median("longitude")];
  return latitude === undefined || longitude === undefined ? null : { latitude, longitude };
}

export const stationLabel = (stations: Stations, id: string | number): string =>
  stations.get(String(id))?.name ?? `Station ${id}`;

const WHOLE_NUMBER = /^\d{1,15}$/;

/** Numbers by value, then other ids by code unit, so that no locale matters. */
export function compareIds(a: string, b: string): number {
  const [x, y] = [a, b].map((id) => (WHOLE_NUMBER.test(id) ? Number(id) : Number.MAX_VALUE)) as [number, number];
  return x - y || (a < b ? -1 : Number(a > b));
}
