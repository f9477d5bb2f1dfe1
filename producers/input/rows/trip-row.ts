import { createHash } from "node:crypto";
import type { TripRow } from "../../../domain/row.ts";
import { arrivalMs } from "../../../domain/trip.ts";
import type { Columns, Role } from "../layouts/layout.ts";
import type { Fields } from "../text/fields.ts";
import { type Notation, within32Bits } from "../values/notation.ts";
import { roundHalfEven } from "../values/numbers.ts";
import { code, tripRow } from "./trip.ts";

/** Reads a row of a table of trips that a layout describes. */
export function readTripRow(fields: Fields, columns: Columns, notation: Notation): TripRow {
  const cell = (role: Role) => columns.cell(role, fields);
  const startMs = notation.instant(...cell("start"));
  const seconds = notation.decimal(...cell("duration"));
  const durationS =
    seconds === null ? notation.secondsBetween(startMs, notation.instant(...cell("end"))) : roundHalfEven(seconds);
  const user = code(...cell("user"));
  const trip = tripRow(
    code(...cell("id")),
    startMs,
    within32Bits(durationS, "the duration"),
    notation.natural(...cell("origin")),
    notation.natural(...cell("destination")),
    user && digestOf(user),
    notation.natural(...cell("user_type")) ?? 0,
    notation.natural(...cell("age_range")) ?? 0,
  );
  notation.inRange(arrivalMs(trip), "the arrival");
  return trip;
}

/** The column may hold a name or an address, and user codes go to the topics. A digest counts the same. */
const digestOf = (user: string): string => createHash("sha256").update(user).digest("base64url").slice(0, 22);
