/** Reads a station's details from snapshots, trip CSVs and catalogues. An invalid detail becomes null, never 0. */
import { type Row, withoutTripIds } from "../../../domain/row.ts";
import type { Place, Station } from "../../../domain/station.ts";
import { MOST_NAME_LENGTH } from "../limits.ts";
import { shortened } from "../text/encoding.ts";
import { type Fields, firstOf, isObject } from "../text/fields.ts";
import { decimalOf, isMissing, tidyNumber } from "../values/scalar.ts";

export const NAME_KEYS = ["name", "nombre", "stationname", "nombreestacion"];
export const NUMBER_KEYS = ["number", "numero", "nroestacion", "numeroestacion", "stationnumber", "nmero", "namero"];
export const LATITUDE_KEYS = ["latitude", "latitud", "lat"];
const LONGITUDE_KEYS = ["longitude", "longitud", "lon", "lng", "long"];
/** Tools that flatten a GeoJSON point call its column `geometry.coordinates`. */
export const POINT_KEYS = ["geometry", "geometrycoordinates", "coordinates", "thegeom", "geom", "wkt"];
const CAPACITY_KEYS = [
  "totalbases",
  "plazas",
  "numerodeplazas",
  "capacity",
  "docks",
  "nmerodeplazas",
  "namerodeplazas",
];

/** Every column that may describe a station. */
export const STATION_KEYS = [NAME_KEYS, NUMBER_KEYS, LATITUDE_KEYS, LONGITUDE_KEYS, POINT_KEYS, CAPACITY_KEYS].flat();

export type Details = Pick<Station, "name" | "number" | "place" | "capacity">;

export function detailsOf(fields: Fields): Details {
  const { name, number } = titleOf(firstOf(fields, NAME_KEYS));
  const capacity = numberOf(firstOf(fields, CAPACITY_KEYS));
  return {
    name,
    number: signNumberOf(firstOf(fields, NUMBER_KEYS)) ?? number,
    place: placeOf(fields),
    capacity: Number.isInteger(capacity) && capacity >= 0 && capacity < 2 ** 31 ? capacity : null,
  };
}

const placeOf = (fields: Fields): Place | null =>
  placeAt(firstOf(fields, LATITUDE_KEYS), firstOf(fields, LONGITUDE_KEYS)) ??
  placeAt(fields.get("geometrycoordinates1"), fields.get("geometrycoordinates0")) ??
  pointOf(firstOf(fields, POINT_KEYS));

/** Cleans a name: puts it on one line, composes its accents, and removes terminal colour codes. */
export function labelOf(value: unknown): string | null {
  if (typeof value !== "string" && typeof value !== "number") return null;
  const text = String(value)
    .slice(0, 4 * MOST_NAME_LENGTH)
    .replace(/\p{Cc}\[[\d;]*m/gu, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim();
  return isMissing(text) ? null : shortened(withoutTripIds(text).normalize(), MOST_NAME_LENGTH);
}

/**
 * Matches a name after its number, as in `27 - Huertas`. Since 2023, the number may be there twice, as in
 * `80-A - 80A - Avd. Ciudad de Barcelona`.
 */
const NUMBERED = /^((\d{1,4})(?:[ -]?[a-z]|-\d|\.)?) [-–—] (?:\2[a-z]? ?[-–—] ?)?(.+)$/i;

export function titleOf(value: unknown): Pick<Station, "name" | "number"> {
  const label = labelOf(value);
  const [, number, , name] = NUMBERED.exec(label ?? "") ?? [];
  return { name: name ?? label, number: signNumberOf(number) };
}

/** Normalises the number on a station's sign, so that `001 a`, `1-A` and `1a` are equal. */
function signNumberOf(value: unknown): string | null {
  const label = labelOf(value)?.toLowerCase();
  return label?.replace(/^0+(?=\d)|[.,]0*$|(?<=\d)[ -](?=[a-z]$)/g, "") || null;
}

/** The longitude and latitude in a point as JSON, Python or NumPy prints it, or in `POINT (-3.7 40.4)`. */
const COORDINATES = /(?:\[|POINT\s*Z?\s*\()\s*(-?[\d.]+)(?:\s*,\s*|\s+)(-?[\d.]+)/i;

/** A GeoJSON point, its coordinates, or their text. A pair with no brackets is not read, as it could be in either order. */
export function pointOf(value: unknown): Place | null {
  if (typeof value === "string") {
    const found = COORDINATES.exec(value);
    return found && placeAt(Number(found[2]), Number(found[1]));
  }
  const pair = isObject(value) ? value.coordinates : value;
  return Array.isArray(pair) ? placeAt(pair[1], pair[0]) : null;
}

export function placeAt(north: unknown, east: unknown): Place | null {
  const [latitude, longitude] = [numberOf(north), numberOf(east)];
  // A GPS receiver that has no position reports 0, 0.
  const onEarth = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 && (latitude !== 0 || longitude !== 0);
  return onEarth ? { latitude, longitude } : null;
}

export function numberOf(value: unknown): number {
  if (isObject(value)) return numberOf(value.$numberDouble ?? value.$numberInt ?? value.$numberLong);
  if (typeof value === "string") return decimalOf(tidyNumber(value.trim()));
  return typeof value === "number" ? value : Number.NaN;
}

export const DETAIL_KEYS = ["name", "number", "latitude", "longitude", "totalbases"];

/** Remembers what one file of stock has said about its stations, so that a station row is only added for new details. */
export class StationChanges {
  readonly #fromSnapshots = new Map<string, unknown[]>();

  beforeReading(id: string, fields: Fields, rows: Row[]): void {
    const known = this.#fromSnapshots.get(id);
    if (known && DETAIL_KEYS.every((key, index) => comparable(fields.get(key)) === known[index])) return;
    this.#fromSnapshots.set(
      id,
      DETAIL_KEYS.map((key) => comparable(fields.get(key))),
    );
    rows.push({ kind: "station", station: { id, district: null, ...detailsOf(fields) } });
  }

  /** Most tables have only counts. A station row with no details would erase the name that another file gives. */
  beforeTableRow(id: string, fields: Fields, rows: Row[]): void {
    const before = rows.length;
    this.beforeReading(id, fields, rows);
    if (rows.length > before && Object.values(detailsOf(fields)).every((detail) => detail === null)) rows.pop();
  }
}

function comparable(value: unknown): unknown {
  const text = typeof value === "object" ? JSON.stringify(value) : value;
  return typeof text === "string" && text.length > MOST_NAME_LENGTH ? shortened(text, MOST_NAME_LENGTH) : text;
}
