/**
 * EMT has published two sets of fields: hourly trips until mid-2021, as JSON, and timed trips since, as CSV. Tools turn
 * either into the other format, and one file may mix them with each other and with snapshots. So each record is
 * recognised by its own fields, and `--columns` does not change these layouts.
 */
import type { Table } from "../text/csv-row.ts";
import { type Fields, firstOf, keyOf } from "../text/fields.ts";
import { code, Fault } from "../values/scalar.ts";
import { Columns, hasIn, nearestOf } from "./layout.ts";

/** Tools that flatten the JSON make columns such as `unplug_hourTime.$date`. */
const HOURLY = new Columns({
  holds: "trips",
  ids: "emt",
  durations: "seconds",
  columns: {
    start: ["unplug_hourTime", "unplug_hourTime.$date"],
    duration: ["travel_time"],
    origin: ["idunplug_station"],
    destination: ["idplug_station"],
    id: ["_id", "_id.$oid", "$oid"],
    user: ["user_day_code"],
    user_type: ["user_type"],
    age_range: ["ageRange"],
  },
  parsers: {
    time: (cell, _, notation) => [notation.hour(cell)],
    duration: (cell, name, notation) => notation.whole(cell, name),
    // A blank field means "no station". An absent field is a fault, because these files always have both fields.
    station(cell, name, notation) {
      if (cell === undefined) throw new Fault(`${name} is missing`);
      return notation.natural(cell, name);
    },
    userType: (cell, name, notation) => notation.natural(cell, name) ?? 0,
  },
});

/** Some months have no `idTrip`. */
export const EMT_TIMED = new Columns({
  holds: "trips",
  ids: "emt",
  durations: "minutes",
  columns: {
    start: ["unlock_date"],
    end: ["lock_date"],
    duration: ["trip_minutes"],
    origin: ["station_unlock"],
    destination: ["station_lock"],
    id: ["idTrip"],
    bike: ["idBike"],
    origin_name: ["unlock_station_name"],
    destination_name: ["lock_station_name"],
    origin_point: ["geolocation_unlock", "geolocation_unlock.coordinates"],
    destination_point: ["geolocation_lock", "geolocation_lock.coordinates"],
  },
  parsers: {
    time: (cell, name, notation) => notation.occurrences(cell, name, true),
    station: (cell, name, notation) => notation.natural(cell, name),
  },
});

export const EMT_TABLE: Table = {
  hint: /plug|minutes|unlock.?date/i,
  lacks: (has) => nearestOf([HOURLY, EMT_TIMED], has)?.lacks(has) ?? null,
};

/** Whether a record has the fields of one of EMT's trips, which may be open. */
export const isEmtTrip = (fields: Fields): boolean =>
  EMT_TABLE.lacks(hasIn(fields))?.length === 0 || (emtColumnsOf(fields)?.fitsOpenTrip(hasIn(fields)) ?? false);

export const NOT_A_TRIP = "the object is not a trip or snapshot";

const SIGNS = [EMT_TIMED, HOURLY].map((columns) => ({
  columns,
  keys: columns.namesOf("start", "duration", "origin", "destination").map(keyOf),
}));

/** One field that a layout needs is enough, so that a rejection can name the others. */
export const emtColumnsOf = (fields: Fields): Columns | undefined =>
  SIGNS.find(({ keys }) => firstOf(fields, keys) !== undefined)?.columns;

export const isHourly = (fields: Fields): boolean =>
  emtColumnsOf(fields) === HOURLY && HOURLY.cell("start", fields)[0] !== undefined;

const OBJECT_ID = /^[0-9a-f]{24}$/i;

/** The id that MongoDB gave a trip. A plain `id` is one only if it looks like one: row numbers repeat from file to file. */
export function objectIdOf(fields: Fields): string | null {
  const plainId = fields.get("id");
  return (
    code(...HOURLY.cell("id", fields)) ?? (typeof plainId === "string" && OBJECT_ID.test(plainId) ? plainId : null)
  );
}
