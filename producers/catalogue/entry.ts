import type { MultiPolygon, Polygon } from "geojson";
import type { Station } from "../../domain/station.ts";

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
