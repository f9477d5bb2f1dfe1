import type { TripRow } from "../../../domain/row.ts";
import { arrivalMs } from "../../../domain/trip.ts";
import { emtHourlyTrips } from "../layouts/emt-hourly-trips.ts";
import { emtTimedTrips } from "../layouts/emt-timed-trips.ts";
import { type Field, fieldOf, type Layout, type Role } from "../layouts/layout.ts";
import type { Table } from "../text/csv-header.ts";
import { type Fields, firstOf } from "../text/fields.ts";
import { Fault } from "../values/fault.ts";
import { type Notation, required, within32Bits } from "../values/notation.ts";
import { type Occurrences, type Span, spanOf } from "../values/occurrences.ts";
import { code, scalar } from "../values/scalar.ts";

/**
 * EMT has published two sets of fields: hourly trips until mid-2021, as JSON, and timed trips since, as CSV. Tools turn
 * either into the other format, so we recognise the set by its fields, and not by the file's format.
 */

const fieldsIn = <Some extends Role>(layout: Layout, ...roles: Some[]) =>
  Object.fromEntries(roles.map((role) => [role, fieldOf(layout, role)])) as Record<Some, Field>;

const NEEDED = ["start", "duration", "origin", "destination"] as const;
const HOURLY = fieldsIn(emtHourlyTrips, ...NEEDED, "id", "user", "user_type", "age_range");
const TIMED = fieldsIn(emtTimedTrips, ...NEEDED, "id", "end", "bike");
const OBJECT_ID = /^[0-9a-f]{24}$/i;

const cell = (fields: Fields, { keys, name }: Field): [value: unknown, name: string] => [firstOf(fields, keys), name];

export const TRIP_TABLE: Table = {
  hint: /plug|minutes|unlock.?date/i,
  lacks(has) {
    const absent = (needed: readonly Field[]) => needed.filter(({ keys }) => !keys.some(has)).map(({ name }) => name);
    const hourly = absent(NEEDED.map((role) => HOURLY[role]));
    // The duration is not needed if there is an end.
    const timed = absent(
      NEEDED.flatMap((role) => (role === "duration" && TIMED.end.keys.some(has) ? [] : TIMED[role])),
    );
    const nearest = hourly.length <= timed.length ? hourly : timed;
    return nearest.length <= 2 ? nearest : null;
  },
};

const TIMED_SIGNS = NEEDED.flatMap((role) => TIMED[role].keys);
const HOURLY_SIGNS = NEEDED.flatMap((role) => HOURLY[role].keys);

export const isHourly = (fields: Fields): boolean =>
  firstOf(fields, HOURLY.start.keys) !== undefined && !isTimed(fields);
const isTimed = (fields: Fields): boolean => firstOf(fields, TIMED_SIGNS) !== undefined;

export const NOT_A_TRIP = "the object is not a trip or snapshot";

export function readTrip(fields: Fields, notation: Notation): TripRow {
  const timed = isTimed(fields);
  if (!timed && firstOf(fields, HOURLY_SIGNS) === undefined) throw new Fault(NOT_A_TRIP);
  const trip = timed ? timedTrip(fields, notation) : hourlyTrip(fields, notation);
  notation.inRange(arrivalMs(trip), "the arrival");
  return trip;
}

function hourlyTrip(fields: Fields, notation: Notation): TripRow {
  // A blank field means "no station". An absent field is a fault, because these files always have both fields.
  const station = (field: Field) => {
    const [value, name] = cell(fields, field);
    if (value === undefined) throw new Fault(`${name} is missing`);
    return notation.natural(value, name);
  };
  const startMs = notation.hour(firstOf(fields, HOURLY.start.keys));
  return tripRow(
    objectIdOf(fields),
    startMs,
    required(notation.whole(...cell(fields, HOURLY.duration)), HOURLY.duration.name),
    station(HOURLY.origin),
    station(HOURLY.destination),
    code(...cell(fields, HOURLY.user)),
    notation.natural(...cell(fields, HOURLY.user_type)) ?? 0,
    notation.natural(...cell(fields, HOURLY.age_range)) ?? 0,
  );
}

function timedTrip(fields: Fields, notation: Notation): TripRow {
  const starts = notation.occurrences(...cell(fields, TIMED.start), true);
  const { startMs, durationS } = timedSpan(fields, starts, notation);
  return tripRow(
    code(...cell(fields, TIMED.id)) ?? bikeAt(fields, starts[0], durationS) ?? objectIdOf(fields),
    startMs,
    durationS,
    notation.natural(...cell(fields, TIMED.origin)),
    notation.natural(...cell(fields, TIMED.destination)),
    null,
    0,
    0,
  );
}

function timedSpan(fields: Fields, starts: Occurrences, notation: Notation): Span {
  const [written, name] = cell(fields, TIMED.duration);
  const duration = notation.decimal(written, name);
  const [end, endName] = cell(fields, TIMED.end);
  const ends = () => notation.occurrences(end, endName, true);
  if (duration !== null)
    return spanOf(starts, ends, within32Bits(notation.seconds(name, duration, emtTimedTrips.durations), name));
  if (scalar(end, endName) === null) throw new Fault(`${name} is missing`);
  const { startMs, durationS } = spanOf(starts, ends, null);
  // If the column of minutes is blank, the publisher did not know the duration. An end that is not after the start is
  // then only a placeholder.
  if (written !== undefined && durationS <= 0) {
    throw new Fault(`${name} is missing, and ${endName} is not after the start`);
  }
  return { startMs, durationS: within32Bits(durationS, "the duration") };
}

/** Every trip is made here, so that all trips share one hidden class in V8, which keeps access to them fast. */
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

function objectIdOf(fields: Fields): string | null {
  // A plain `id` is an `_id` only if it looks like one: row numbers repeat from file to file.
  const plainId = fields.get("id");
  const lookalike = typeof plainId === "string" && OBJECT_ID.test(plainId) ? plainId : null;
  return code(...cell(fields, HOURLY.id)) ?? lookalike;
}

/** Bike `7337` is also written `7337.0` and `7,337`. */
const BIKE_DRESSING = /[.,]00?$|[.,\s]/g;
const WITHOUT_SECONDS = /^[^:]*:[^:]*$/;

export const bikeOf = (value: unknown): string | null =>
  code(value, TIMED.bike.name)?.replace(BIKE_DRESSING, "") ?? null;

/**
 * Makes an id from the bike and the start. Spreadsheets drop the seconds, and a bike that is returned at once is often
 * taken again in the same minute. So if the start has no seconds, the id also includes the duration.
 */
function bikeAt(fields: Fields, startMs: number, durationS: number): string | null {
  const bike = bikeOf(firstOf(fields, TIMED.bike.keys));
  const coarse = WITHOUT_SECONDS.test(String(scalar(...cell(fields, TIMED.start))));
  return bike === null ? null : `${bike}@${startMs}${coarse ? `+${durationS}` : ""}`;
}
