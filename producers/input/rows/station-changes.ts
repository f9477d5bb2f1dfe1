import type { Row, TripRow } from "../../../domain/row.ts";
import type { Station } from "../../../domain/station.ts";
import { emtTimedTrips } from "../layouts/emt-timed-trips.ts";
import { fieldOf, type Role } from "../layouts/layout.ts";
import { MOST_NAME_LENGTH } from "../limits.ts";
import { shortened } from "../text/encoding.ts";
import type { Fields } from "../text/fields.ts";
import { detailsOf, flatPointOf, pointOf, titleOf } from "./station.ts";

const keyOfRole = (role: Role): string => fieldOf(emtTimedTrips, role).keys[0] ?? role;
const keysAt = (end: "origin" | "destination") => ({
  idKey: keyOfRole(end),
  nameKey: keyOfRole(`${end}_name`),
  placeKey: keyOfRole(`${end}_point`),
});

/** The keys of the columns that describe the origin and the destination in EMT's trips since mid-2021. */
export const TRIP_ENDS = [keysAt("origin"), keysAt("destination")] as const;

export const DETAIL_KEYS = ["name", "number", "latitude", "longitude", "totalbases"];

/** Remembers what one file has said about its stations, so that a station row is only added for new details. */
export class StationChanges {
  readonly #fromTrips = new Map<number, Station>();
  readonly #fromSnapshots = new Map<string, unknown[]>();

  /** A trip's place is the bike's own GPS position, which differs a little each time, so the first place is kept. */
  beforeTrip(trip: TripRow, fields: Fields, rows: Row[]): void {
    this.#tripEnd(trip.origin, fields, TRIP_ENDS[0], rows);
    this.#tripEnd(trip.destination, fields, TRIP_ENDS[1], rows);
  }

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

  #tripEnd(id: number | null, fields: Fields, { nameKey, placeKey }: (typeof TRIP_ENDS)[number], rows: Row[]): void {
    if (id === null) return;
    const known = this.#fromTrips.get(id);
    if (known?.name && known.place) return;
    const { name, number } = known?.name ? known : titleOf(fields.get(nameKey));
    const place = known?.place ?? pointOf(fields.get(placeKey));
    if (name === (known?.name ?? null) && place === (known?.place ?? null)) return;
    // An interrupted replay resumes by the numbers of its facts, so a file must always give the same rows. Pipelines of
    // format 1 did not read these spellings of a point, so such a point alone must not add a row.
    const flat = place ?? flatPointOf(fields.get(`${placeKey}coordinates`) ?? fields.get(placeKey));
    const station = { id: String(id), name, number, place: flat, district: null, capacity: null };
    this.#fromTrips.set(id, station);
    rows.push({ kind: "station", station });
  }
}

function comparable(value: unknown): unknown {
  const text = typeof value === "object" ? JSON.stringify(value) : value;
  return typeof text === "string" && text.length > MOST_NAME_LENGTH ? shortened(text, MOST_NAME_LENGTH) : text;
}
