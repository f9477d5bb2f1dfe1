import type { DistrictOutline } from "./map-layers.ts";

export interface Place {
  readonly latitude: number;
  readonly longitude: number;
}

/** What is known of a station. Its text comes from users' files and feeds, and is never trusted. */
export interface Station {
  /** The id in the trip files, as text, or a GBFS feed's own id. It is never the number on the street sign. */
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

/** A catalogue as plain data, which a pipeline or a watcher's store saves. */
export interface StationList {
  /** The names of the files that it was read from. */
  readonly files: readonly string[];
  readonly content: unknown;
}

/** What `--stations` files say. */
export interface Catalogue {
  /** Absent if no files were given. */
  readonly list?: StationList | undefined;
  readonly outlines?: readonly DistrictOutline[];
  /**
   * Returns the catalogue's stations, with missing details taken from the stations that the stream names.
   *
   * A live feed has its own ids, so its stations take only their district from the catalogue, by its outlines. A GBFS
   * list of stations is used only for another system's `tables`, because the ids in BiciMAD's feed differ from the ids
   * in its `files`.
   */
  describe(named: Iterable<Station>, source: "files" | "feed" | "tables"): Stations;
  /** The ids of the stations in these districts, ascending. Throws a usage error that lists the known districts. */
  idsIn(districts: readonly string[]): (number | string)[];
  /**
   * This catalogue, plus the stations that the survey found in another system's trips. Pass null for BiciMAD's files.
   */
  forTrips(surveyed: readonly Station[] | null): Catalogue;
}

export const placesIn = (catalogue: Catalogue): Place[] =>
  [...catalogue.describe([], "tables").values()].flatMap(({ place }) => place ?? []);

/** The median latitude and longitude. Unlike a mean, a median is not moved by a few wrong GPS positions. */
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
