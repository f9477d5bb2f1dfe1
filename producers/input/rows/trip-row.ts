import type { TripRow } from "../../../domain/row.ts";
import { stationKey, writtenStationId } from "../../../domain/station-id.ts";
import { arrivalMs } from "../../../domain/trip.ts";
import type { Columns, Role } from "../layouts/layout.ts";
import type { Fields } from "../text/fields.ts";
import { madeId } from "../values/made-id.ts";
import { type Notation, within32Bits } from "../values/notation.ts";
import { spanOf } from "../values/occurrences.ts";
import { ageRangeOf, userTypeOf } from "../values/riders.ts";
import { code } from "../values/scalar.ts";
import { tripRow } from "./trip.ts";

/** Reads a row of a table of trips that a layout describes. */
export function readTripRow(fields: Fields, columns: Columns, notation: Notation): TripRow {
  const cell = (role: Role) => columns.cell(role, fields);
  const starts = notation.occurrences(...cell("start"));
  const [duration, durationName] = cell("duration");
  const written = notation.decimal(duration, durationName);
  const ends = () => notation.occurrences(...cell("end"));
  const { startMs, durationS } = spanOf(
    starts,
    ends,
    written === null ? null : notation.seconds(durationName, written),
  );
  const user = code(...cell("user"));
  const [birthYear] = cell("birth_year");
  const [origin, destination] = [stationOf(...cell("origin")), stationOf(...cell("destination"))];
  const trip = tripRow(
    code(...cell("id")) ?? madeId(startMs, () => ends()[0], origin, destination),
    startMs,
    within32Bits(durationS, "the duration"),
    origin,
    destination,
    user && notation.userCode(user),
    userTypeOf(...cell("user_type"), notation),
    notation.natural(...cell("age_range")) ?? (birthYear ? ageRangeOf(birthYear, notation.yearAt(startMs)) : 0),
  );
  notation.inRange(arrivalMs(trip), "the arrival");
  return trip;
}

/** Reads a station id and returns its key, which is the number that stands for the id in a trip. */
export function stationOf(value: unknown, field: string): number | null {
  const text = code(value, field);
  return text === null ? null : stationKey(writtenStationId(text));
}
