import type { TripRow } from "../../../domain/row.ts";
import { arrivalMs } from "../../../domain/trip.ts";
import { MOST_CODE_LENGTH } from "../limits.ts";
import type { Table } from "../text/csv-header.ts";
import { type Fields, firstOf } from "../text/fields.ts";
import { Fault } from "../values/fault.ts";
import { type Notation, required, within32Bits } from "../values/notation.ts";
import { roundHalfEven } from "../values/numbers.ts";
import { scalar } from "../values/scalar.ts";

/**
 * EMT has published two sets of fields: hourly trips until mid-2021, as JSON, and timed trips since, as CSV.
 * Tools turn either into the other format, so the fields tell the era, and the format does not.
 */

/** Flattening names a nested column `unplug_hourTime.$date`. */
const HOUR_KEYS = ["unplughourtime", "unplughourtimedate"];
const OBJECT_ID_KEYS = ["_id", "idoid", "oid"];
const OBJECT_ID = /^[0-9a-f]{24}$/i;

const HOURLY_COLUMNS = {
  traveltime: "travel_time",
  idunplugstation: "idunplug_station",
  idplugstation: "idplug_station",
};
const TIMED_COLUMNS = { tripminutes: "trip_minutes", stationunlock: "station_unlock", stationlock: "station_lock" };

export const TRIP_TABLE: Table = {
  hint: /plug|minutes|unlock.?date/i,
  lacks(has) {
    const absent = (columns: object) => Object.entries(columns).flatMap(([key, name]) => (has(key) ? [] : [name]));
    const hourly = [...(HOUR_KEYS.some(has) ? [] : ["unplug_hourTime"]), ...absent(HOURLY_COLUMNS)];
    const timed = absent({ unlockdate: "unlock_date", ...TIMED_COLUMNS }).filter(
      (name) => name !== "trip_minutes" || !has("lockdate"),
    );
    const nearest = hourly.length <= timed.length ? hourly : timed;
    return nearest.length <= 2 ? nearest : null;
  },
};

const TIMED_SIGNS = ["unlockdate", ...Object.keys(TIMED_COLUMNS)];
const HOURLY_SIGNS = [...HOUR_KEYS, ...Object.keys(HOURLY_COLUMNS)];

export const isHourly = (fields: Fields): boolean => firstOf(fields, HOUR_KEYS) !== undefined && !isTimed(fields);
const isTimed = (fields: Fields): boolean => firstOf(fields, TIMED_SIGNS) !== undefined;

export function readTrip(fields: Fields, notation: Notation): TripRow {
  const timed = isTimed(fields);
  if (!timed && firstOf(fields, HOURLY_SIGNS) === undefined) throw new Fault("the object is not a trip or snapshot");
  const trip = timed ? timedTrip(fields, notation) : hourlyTrip(fields, notation);
  notation.inRange(arrivalMs(trip), "the arrival");
  return trip;
}

function hourlyTrip(fields: Fields, notation: Notation): TripRow {
  // Only a station that is there and blank is "no station": these files never leave one out.
  const station = (key: string, field: string) => {
    if (fields.get(key) === undefined) throw new Fault(`${field} is missing`);
    return notation.natural(fields.get(key), field);
  };
  const startMs = notation.hour(firstOf(fields, HOUR_KEYS));
  return tripRow(
    objectIdOf(fields),
    startMs,
    required(notation.whole(fields.get("traveltime"), "travel_time"), "travel_time"),
    station("idunplugstation", "idunplug_station"),
    station("idplugstation", "idplug_station"),
    code(fields.get("userdaycode"), "user_day_code"),
    notation.natural(fields.get("usertype"), "user_type") ?? 0,
    notation.natural(fields.get("agerange"), "ageRange") ?? 0,
  );
}

function timedTrip(fields: Fields, notation: Notation): TripRow {
  const startMs = notation.instant(fields.get("unlockdate"), "unlock_date", true);
  const durationS = timedDuration(fields, startMs, notation);
  return tripRow(
    code(fields.get("idtrip"), "idTrip") ?? bikeAt(fields, startMs, durationS) ?? objectIdOf(fields),
    startMs,
    durationS,
    notation.natural(fields.get("stationunlock"), "station_unlock"),
    notation.natural(fields.get("stationlock"), "station_lock"),
    null,
    0,
    0,
  );
}

function timedDuration(fields: Fields, startMs: number, notation: Notation): number {
  const written = fields.get("tripminutes");
  const minutes = notation.decimal(written, "trip_minutes");
  if (minutes !== null) return within32Bits(roundHalfEven(minutes * 60), "trip_minutes");
  if (scalar(fields.get("lockdate"), "lock_date") === null) throw new Fault("trip_minutes is missing");
  const seconds = notation.secondsBetween(startMs, notation.instant(fields.get("lockdate"), "lock_date", true));
  // A file that has the minutes and leaves them blank did not know them, and such an end is only a filler.
  if (written !== undefined && seconds <= 0)
    throw new Fault("trip_minutes is missing, and lock_date is not after the start");
  return within32Bits(seconds, "the duration");
}

/** Every trip is made here, so that all have one hidden class. */
export function tripRow(
  id: string | null,
  startMs: number,
  durationS: number,
  origin: number | null,
  destination: number | null,
  user: string | null,
  userType: number,
  ageRange: number,
): TripRow {
  return { kind: "trip", id, startMs, durationS, origin, destination, user, userType, ageRange };
}

export function code(value: unknown, field: string): string | null {
  const text = scalar(value, field)?.toString() ?? null;
  if (text && text.length > MOST_CODE_LENGTH) throw new Fault(`${field} is longer than ${MOST_CODE_LENGTH} characters`);
  return text;
}

function objectIdOf(fields: Fields): string | null {
  // A plain `id` is an `_id` only if it looks like one: row numbers repeat from file to file.
  const plainId = fields.get("id");
  const lookalike = typeof plainId === "string" && OBJECT_ID.test(plainId) ? plainId : null;
  return code(firstOf(fields, OBJECT_ID_KEYS), "_id") ?? lookalike;
}

/** Bike `7337` is also written `7337.0` and `7,337`. */
const BIKE_DRESSING = /[.,]00?$|[.,\s]/g;
const WITHOUT_SECONDS = /^[^:]*:[^:]*$/;

/** Spreadsheets drop the seconds, and a bike put straight back is often taken again within the minute. */
function bikeAt(fields: Fields, startMs: number, durationS: number): string | null {
  const bike = code(fields.get("idbike"), "idBike");
  const coarse = WITHOUT_SECONDS.test(String(scalar(fields.get("unlockdate"), "unlock_date")));
  return bike && `${bike.replace(BIKE_DRESSING, "")}@${startMs}${coarse ? `+${durationS}` : ""}`;
}
