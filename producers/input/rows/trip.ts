/** Builds every trip, in any layout, apart from those of the fast path for EMT's JSON. */
import type { OpenRow, TripRow } from "../../../domain/row.ts";
import { stationKey, writtenStationId } from "../../../domain/station.ts";
import { arrivalMs } from "../../../domain/trip.ts";
import { objectIdOf } from "../layouts/emt.ts";
import { type Columns, ENDING_ROLES, type Role, type TripParsers } from "../layouts/layout.ts";
import { type Fields, keyOf } from "../text/fields.ts";
import { madeId, withMadeId } from "../values/made-id.ts";
import { type Notation, within32Bits } from "../values/notation.ts";
import { spanOf } from "../values/occurrences.ts";
import { code, Fault, scalar } from "../values/scalar.ts";
import type { Cells } from "./cells.ts";

const PARSERS: TripParsers = {
  time: (cell, name, notation) => notation.occurrences(cell, name),
  duration: (cell, name, notation) => notation.decimal(cell, name),
  station(cell, name) {
    const text = code(cell, name);
    return text === null ? null : stationKey(writtenStationId(text));
  },
  userType: userTypeOf,
};

/** With three decimals, the point in `1.234` could be a thousands separator. */
const MOST_DECIMALS = 2;
/** Bike `7337` is also written `7337.0` and `7,337`. */
const BIKE_DRESSING = /[.,]00?$|[.,\s]/g;
const WITHOUT_SECONDS = /^[^:]*:[^:]*$/;

export function tripCellsOf<Row extends Fields>(cells: Cells<Row>) {
  const parsers = { ...PARSERS, ...cells.columns.layout.parsers };
  return {
    start: cells.time("start", parsers.time),
    end: cells.time("end", parsers.time),
    duration: cells.number("duration", parsers.duration, MOST_DECIMALS),
    durationName: cells.name("duration"),
    origin: cells.of("origin", parsers.station),
    destination: cells.of("destination", parsers.station),
    id: cells.code("id"),
    bike: cells.of("bike", (cell, name) => code(cell, name)?.replace(BIKE_DRESSING, "") ?? null),
    user: cells.code("user"),
    userType: cells.of("user_type", parsers.userType),
    ageRange: cells.of("age_range", (cell, name, notation) => notation.natural(cell, name)),
    birthYear: cells.of("birth_year", (cell) => cell),
  };
}

/** The reader throws a `Fault` for a row that is no trip, and then has changed nothing. */
export function tripsOf<Row extends Fields>(cells: Cells<Row>): (row: Row, line: number) => TripRow | OpenRow {
  const { columns, notation } = cells;
  const { areEmtTrips, layout } = columns;
  const cell = tripCellsOf(cells);
  // One closure serves all rows, since a new one would be paid for by every row.
  let present: Row;
  const ends = () => cell.end.in(present);
  const firstEnd = () => ends()[0];

  /**
   * EMT's id for a row that has none. Spreadsheets drop the seconds, and a bike that is returned at once is often taken
   * again in the same minute. So if the start has no seconds, the id also includes the duration.
   */
  function bikeAt(row: Row, startMs: number, durationS: number | null): string | null {
    const bike = cell.bike.in(row);
    if (bike === null) return objectIdOf(row);
    const isCoarse = startMs % 60_000 === 0 && WITHOUT_SECONDS.test(String(scalar(...columns.cell("start", row))));
    if (!isCoarse) return `${bike}@${startMs}`;
    return durationS === null ? null : `${bike}@${startMs}+${durationS}`;
  }

  const published = (user: string | null) => (user === null || areEmtTrips ? user : notation.userCode(user));

  function ageRangeIn(row: Row, startMs: number): number {
    const birthYear = cell.birthYear.in(row);
    return cell.ageRange.in(row) ?? (birthYear ? ageRangeOf(birthYear, notation.yearAt(startMs)) : 0);
  }

  function endedTrip(row: Row, line: number): TripRow {
    present = row;
    const starts = cell.start.in(row);
    const written = cell.duration.in(row);
    const name = cell.durationName.in(row);
    const mustCheckEnd = areEmtTrips && written === null;
    if (mustCheckEnd && scalar(...columns.cell("end", row)) === null) throw new Fault(`${name} is missing`);
    const span = spanOf(starts, ends, written === null ? null : notation.seconds(name, written, layout.durations));
    const { startMs } = span;
    const durationS = within32Bits(span.durationS, areEmtTrips && written !== null ? name : "the duration");
    if (mustCheckEnd && durationS <= 0) refusePlaceholder(columns, row);
    const origin = cell.origin.in(row);
    const destination = cell.destination.in(row);
    const user = cell.user.in(row);
    const trip: TripRow = {
      kind: "trip",
      id:
        cell.id.in(row) ??
        (areEmtTrips ? bikeAt(row, starts[0], durationS) : madeId(startMs, firstEnd, origin, destination)),
      startMs,
      durationS,
      origin,
      destination,
      user: published(user),
      userType: cell.userType.in(row),
      ageRange: ageRangeIn(row, startMs),
      line,
    };
    notation.inRange(arrivalMs(trip), "the arrival");
    return !areEmtTrips && notation.interpretation.hasFineTimes ? withMadeId(trip) : trip;
  }

  function openTrip(row: Row, line: number): OpenRow | null {
    const lacks = (...roles: Role[]) => roles.every((role) => scalar(...columns.cell(role, row)) === null);
    if (!lacks(...ENDING_ROLES)) return null;
    const [startMs, repeatedStartMs] = cell.start.in(row);
    const origin = cell.origin.in(row);
    if (origin === null) return null;
    const id = cell.id.in(row) ?? (areEmtTrips ? bikeAt(row, startMs, null) : null);
    // The row that ends it would be taken for another trip, and the departure would count twice.
    if (id === null) throw new Fault("the trip has no end, and no id by which a later row could end it");
    return {
      kind: "open",
      id,
      startMs,
      repeatedStartMs,
      origin,
      user: published(cell.user.in(row)),
      userType: lacks("user_type") ? null : cell.userType.in(row),
      ageRange: lacks("age_range", "birth_year") ? null : ageRangeIn(row, startMs),
      line,
    };
  }

  return (row, line) => {
    try {
      return endedTrip(row, line);
    } catch (thrown) {
      // Only a row that has failed is asked whether it is open, so that the others pay nothing for it.
      const open = thrown instanceof Fault && openTrip(row, line);
      if (open) return open;
      throw thrown;
    }
  };
}

/** Where EMT left the duration blank, it did not know it. An end that is not after the start is then a placeholder. */
function refusePlaceholder(columns: Columns, fields: Fields): void {
  const [duration, name] = columns.cell("duration", fields);
  const [, endName] = columns.cell("end", fields);
  if (duration !== undefined) throw new Fault(`${name} is missing, and ${endName} is not after the start`);
}

/** Converts the rider types and birth years of other systems to our codes. */

const MEMBER = /^(?:(?:annual)?member|subscriber|registered|(?:monthly|annual|flex)pass|indego(?:30|365|flex))$/;
const CASUAL = /^(?:casual(?:member)?|customer|walkup|(?:one)?daypass)$/;
const WORD = /^\p{L}/u;

/** A number is the code itself. A word that we do not know, such as `Dependent`, is an unknown type. */
function userTypeOf(value: unknown, field: string, notation: Notation): number {
  const written = scalar(value, field);
  if (typeof written !== "string" || !WORD.test(written)) return notation.natural(written, field) ?? 0;
  const word = keyOf(written);
  return MEMBER.test(word) ? 1 : CASUAL.test(word) ? 2 : 0;
}

/** The greatest age of each range. An age above the last comes from a placeholder year, such as 1885. */
const OLDEST = [16, 18, 26, 40, 65, 110];

/**
 * The range of the age that the rider reaches in the year of the trip. Riders type their birth year themselves, so an
 * impossible year gives the range "unknown" and does not reject the trip.
 */
function ageRangeOf(birthYear: unknown, tripYear: number): number {
  const age = tripYear - Number(birthYear);
  return age >= 0 ? OLDEST.findIndex((oldest) => age <= oldest) + 1 : 0;
}
