import type { TripRow } from "../../../domain/row.ts";
import { arrivalMs } from "../../../domain/trip.ts";
import { MOST_CODE_LENGTH } from "../limits.ts";
import type { Table } from "../text/csv-header.ts";
import { type Fields, firstOf } from "../text/fields.ts";
import { Fault } from "../values/fault.ts";
import { inRange, type Notation, required, within32Bits } from "../values/notation.ts";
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
    const timed = absent({ unlockdate: "unlock_date", ...TIMED_COLUMNS });
    const nearest = hourly.length <= timed.length ? hourly : timed;
    return nearest.length <= 2 ? nearest : null;
  },
};

export function readTrip(fields: Fields, notation: Notation): TripRow {
  const timed = fields.get("unlockdate") !== undefined || fields.get("tripminutes") !== undefined;
  const trip = timed ? timedTrip(fields, notation) : hourlyTrip(fields, notation);
  inRange(arrivalMs(trip), "the arrival");
  return trip;
}

function hourlyTrip(fields: Fields, notation: Notation): TripRow {
  // Only a station that is there and blank is "no station": these files never leave one out.
  const station = (key: string, field: string) => {
    if (fields.get(key) === undefined) throw new Fault(`${field} is missing`);
    return notation.natural(fields.get(key), field);
  };
  const startMs = notation.instant(firstOf(fields, HOUR_KEYS), "unplug_hourTime");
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
  const minutes = required(notation.decimal(fields.get("tripminutes"), "trip_minutes"), "trip_minutes");
  return tripRow(
    code(fields.get("idtrip"), "idTrip") ?? bikeAt(fields, startMs) ?? objectIdOf(fields),
    startMs,
    within32Bits(roundHalfEven(minutes * 60), "trip_minutes"),
    notation.natural(fields.get("stationunlock"), "station_unlock"),
    notation.natural(fields.get("stationlock"), "station_lock"),
    null,
    0,
    0,
  );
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

function code(value: unknown, field: string): string | null {
  const text = scalar(value, field)?.toString() ?? null;
  if (text && text.length > MOST_CODE_LENGTH) throw new Fault(`${field} is longer than ${MOST_CODE_LENGTH} characters`);
  return text;
}

function objectIdOf(fields: Fields): string | null {
  const id = code(firstOf(fields, OBJECT_ID_KEYS), "_id");
  // A plain `id` is an `_id` only if it looks like one: row numbers repeat from file to file.
  const text = id ?? fields.get("id");
  return typeof text === "string" && OBJECT_ID.test(text) ? text.toLowerCase() : id;
}

/** Bike `7337` is also written `7337.0` and `7,337`. */
function bikeAt(fields: Fields, startMs: number): string | null {
  const bike = code(fields.get("idbike"), "idBike");
  return bike && `${bike.replace(/[.,]00?$|[.,\s]/g, "")}@${startMs}`;
}
