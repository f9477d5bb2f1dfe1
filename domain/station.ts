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

/** A station's id as the results show it. */
export type StationId = number | string;

const WHOLE_ID = /^0*(\d+)(?:\.0+|,00?)?$/;

/** `041` and `41.0` both become `41`. `5329.10` is a text id, like `JC105`, and stays as it is written. */
export const writtenStationId = (text: string): string => WHOLE_ID.exec(text)?.[1] ?? text;

/** Returns the id as a number if it is a whole number that fits in a key, and otherwise as text. */
export const asStationId = (id: string): StationId =>
  /^(?:0|[1-9]\d*)$/.test(id) && Number(id) < 2 ** 31 ? Number(id) : id;

export const isTextKey = (key: number | null): boolean => key !== null && key < -1;

/**
 * Panes and stores hold the keys, so these constants must never change. With these values, no two ids of New York's
 * form, such as `5329.10`, have the same hash.
 */
const [BASE, PRIME] = [1_000_003, 2_147_483_629];

function hashOf(text: string): number {
  let hash = 1;
  for (let i = 0; i < text.length; i++) hash = (hash * BASE + text.charCodeAt(i)) % PRIME;
  return hash;
}

/** A dictionary of text ids. Their keys depend only on the order in which it was given them. */
export class StationKeys {
  readonly #ids = new Map<number, string>();
  readonly #keys = new Map<string, number>();
  #ranks = new Map<number, number>();
  /** Whether some key is not its id's hash. Only then can two dictionaries disagree. */
  hasCollisions = false;

  constructor(ids: readonly string[] = []) {
    for (const id of ids) this.keyOf(id);
  }

  /** In the order in which they came. */
  get textIds(): string[] {
    return [...this.#keys.keys()];
  }

  get hasTextIds(): boolean {
    return this.#ids.size > 0;
  }

  /** Returns the id's key, and adds a text id that is new. */
  keyOf(id: StationId): number {
    return typeof id === "number" ? id : (this.find(id) ?? this.#add(id));
  }

  /** Like `keyOf`, but it adds nothing. Use it for untrusted ids, such as an id in a request. */
  find(id: string): number | undefined {
    const known = this.#keys.get(id) ?? asStationId(id);
    return typeof known === "number" ? known : undefined;
  }

  idOf(key: number): StationId {
    return key >= -1 ? key : (this.#ids.get(key) ?? unknownKey());
  }

  /** A 32-bit integer that sorts as the ids do: numbers by value, and then text ids. */
  rankOf(key: number): number {
    if (key >= -1) return (key - 2 ** 31) | 0;
    if (this.#ranks.size < this.#ids.size) {
      const sorted = [...this.#ids].sort(([, a], [, b]) => compareIds(a, b));
      this.#ranks = new Map(sorted.map(([known], rank) => [known, rank]));
    }
    return this.#ranks.get(key) ?? unknownKey();
  }

  #add(id: string): number {
    let hash = hashOf(id);
    for (; this.#ids.has(-2 - hash); hash = (hash + 1) % PRIME) this.hasCollisions = true;
    // Copy the id, because a substring keeps in memory the whole chunk of the file that it was cut from.
    const [key, text] = [(-2 - hash) | 0, [...id].join("")];
    this.#ids.set(key, text);
    this.#keys.set(text, key);
    return key;
  }
}

/**
 * The keys of trips on their way from a reader or a topic into a processor. They never leave this thread's memory: a
 * topic holds the ids, an emission has keys of its own, and so has each fold. So no result depends on what is in here.
 */
export const TRIP_KEYS = new StationKeys();
export const stationKey = (id: StationId): number => TRIP_KEYS.keyOf(id);
export const stationIdOf = (key: number): StationId => TRIP_KEYS.idOf(key);

export const compareStationIds = (a: StationId, b: StationId): number => compareIds(String(a), String(b));

/** This avoids `node:assert`, because browser code imports this module indirectly. */
function unknownKey(): never {
  throw new Error("A station's key came before its id.");
}

/** A district's border, simplified for drawing. Stations are assigned to districts with the full border. */
export interface DistrictOutline {
  readonly district: string;
  /** Both islands and holes are rings. A place is in the district if an odd number of rings surround it. */
  readonly rings: [latitude: number, longitude: number][][];
}

/** The trips from one station to another. */
export interface TripFlow {
  readonly origin: string;
  readonly destination: string;
  readonly trips: number;
}

/** The IUGG mean radius. */
const EARTH_RADIUS_KM = 6371.0088;
const RADIANS = Math.PI / 180;

/** By the haversine formula, which stays accurate for neighbouring stations. */
export function greatCircleKm(a: Place, b: Place): number {
  const north = Math.sin(((b.latitude - a.latitude) * RADIANS) / 2);
  const east = Math.sin(((b.longitude - a.longitude) * RADIANS) / 2);
  const haversine = north ** 2 + Math.cos(a.latitude * RADIANS) * Math.cos(b.latitude * RADIANS) * east ** 2;
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(haversine)));
}
