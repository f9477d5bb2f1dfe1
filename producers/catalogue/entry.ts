import type { MultiPolygon, Polygon } from "geojson";
import { type DistrictOutline, type Place, type Station, writtenStationId } from "../../domain/station.ts";
import { detailsOf, labelOf } from "../input/rows/station.ts";
import { fieldsOf, isObject } from "../input/text/fields.ts";

/** What one file says about one station. */
export interface Entry extends Omit<Station, "id"> {
  /** Null in a list that has only the numbers on the street signs. */
  readonly id: string | null;
  /** The address is used as the name if no file gives a name. */
  readonly address: string | null;
}

export type Identified = Entry & Station;

/** Trips identify a feed's station by its `station_id` in some systems, and by its `short_name` in others. */
export interface FeedEntry extends Identified {
  readonly shortName: string | null;
}

export interface Outline {
  readonly district: string;
  readonly shape: Polygon | MultiPolygon;
}

export interface Districts {
  at(place: Place): string | null;
  readonly outlines: readonly DistrictOutline[];
}

/** Everything that one catalogue file holds. */
export interface Listing {
  readonly file: string;
  readonly entries: readonly Entry[];
  readonly outlines: readonly Outline[];
  /** The stations of a GBFS `station_information` file. Such a file has no `entries`. */
  readonly feedEntries: readonly FeedEntry[];
  /** The column that gave the numbers of the entries with no id. */
  readonly numberColumn: string;
}

export const withGapsFilled = (station: Identified, other: Partial<Entry> = {}): Identified => ({
  id: station.id,
  name: station.name ?? other.name ?? null,
  number: station.number ?? other.number ?? null,
  place: station.place ?? other.place ?? null,
  district: station.district ?? other.district ?? null,
  capacity: station.capacity ?? other.capacity ?? null,
  address: station.address ?? other.address ?? null,
});

/** Since version 3 a name is a list of translations. */
const firstText = (value: unknown) => labelOf(Array.isArray(value) && isObject(value[0]) ? value[0].text : value);

/** Reads an entry of a GBFS `station_information` file. */
export function feedEntryOf(item: unknown): FeedEntry[] {
  const fields = fieldsOf(item);
  const [id, shortName, name] = ["stationid", "shortname", "name"].map((key) => firstText(fields.get(key)));
  const { place, capacity } = detailsOf(fields);
  if (!id || !place) return [];
  const details = { name: name ?? null, number: null, place, capacity, district: null, address: null };
  return [{ id: writtenStationId(id), shortName: shortName ? writtenStationId(shortName) : null, ...details }];
}

/** Identifies the entries by `station_id` or by `short_name`, whichever matches more of the trips' stations. */
export function underTripIds(entries: readonly FeedEntry[], tripIds: ReadonlySet<string>): Identified[] {
  const byShortName = entries.flatMap((entry) => (entry.shortName === null ? [] : { ...entry, id: entry.shortName }));
  const matches = (list: readonly Identified[]) => list.filter(({ id }) => tripIds.has(id)).length;
  return matches(byShortName) > matches(entries) ? byShortName : [...entries];
}
