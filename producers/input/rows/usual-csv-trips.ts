import type { TripRow } from "../../../domain/row.ts";
import type { Columns, Role } from "../layouts/layout.ts";
import type { Header } from "../text/csv-header.ts";
import type { CsvRow } from "../text/csv-row.ts";
import { reasonOf } from "../values/fault.ts";
import { madeId } from "../values/made-id.ts";
import { type Notation, within32Bits } from "../values/notation.ts";
import { secondsBetween } from "../values/occurrences.ts";
import { RepeatedCells } from "../values/repeated-cells.ts";
import { ageRangeOf, userTypeOf } from "../values/riders.ts";
import { code } from "../values/scalar.ts";
import { codeIn, decimalIn, TimeCells } from "../values/usual-cells.ts";
import { bikeOf, tripRow } from "./trip.ts";
import { stationOf } from "./trip-row.ts";

/** With three decimals, the point in `1.234` could be a thousands separator. */
const MOST_DECIMALS = 2;

/**
 * The fast path for CSV, which reads the trips below one header in any declared layout. It declines every row that has
 * a fault. The plain reader, which is the slower and general path, then reads that row and reports the fault. So the
 * faults that are thrown here need no field name.
 */
export class UsualCsvTrips {
  readonly start: TimeCells;
  readonly end: TimeCells;
  readonly origin: RepeatedCells<number | null>;
  readonly destination: RepeatedCells<number | null>;
  readonly durationName: string;
  readonly #duration: number | undefined;
  readonly #id: number | undefined;
  readonly #user: number | undefined;
  readonly #bike: RepeatedCells<string | null>;
  readonly #userType: RepeatedCells<number>;
  readonly #ageRange: RepeatedCells<number | null>;
  readonly #birthYear: RepeatedCells<string | undefined>;
  readonly #isEmt: boolean;
  /** Set when a time in the repeated hour is read. The plain reader decides which occurrence it means. */
  #hasRepeatedHour = false;

  constructor(
    header: Header,
    private readonly columns: Columns,
    private readonly notation: Notation,
  ) {
    const column = (role: Role) => columns.columnOf(role, header);
    const isEmt = columns.layout.ids === "emt";
    const instant = (text: unknown) => {
      const times = notation.occurrences(text, "", isEmt);
      if (times.length === 2) this.#hasRepeatedHour = true;
      return times[0];
    };
    const natural = (text: unknown) => notation.natural(text, "");
    const station = isEmt ? natural : (text: unknown) => stationOf(text, "");
    this.#isEmt = isEmt;
    this.start = new TimeCells(column("start"), instant);
    this.end = new TimeCells(column("end"), instant);
    this.origin = new RepeatedCells(column("origin"), station);
    this.destination = new RepeatedCells(column("destination"), station);
    this.durationName = columns.nameOf("duration", header);
    this.#duration = column("duration");
    this.#id = column("id");
    this.#user = column("user");
    this.#bike = new RepeatedCells(column("bike"), bikeOf);
    this.#userType = new RepeatedCells(column("user_type"), (text) => userTypeOf(text, "", notation));
    this.#ageRange = new RepeatedCells(column("age_range"), natural);
    this.#birthYear = new RepeatedCells(column("birth_year"), (text) => text);
  }

  /** Null if it declines the row. */
  read(row: CsvRow): TripRow | null {
    try {
      return this.#trip(row);
    } catch (thrown) {
      reasonOf(thrown);
      return null;
    }
  }

  /** The number in the column of durations, whatever its unit. */
  writtenDuration(row: CsvRow): number | null {
    if (this.#duration === undefined) return null;
    const usual = decimalIn(row, this.#duration, MOST_DECIMALS);
    return Number.isNaN(usual) ? this.notation.decimal(row.textAt(this.#duration), "") : usual;
  }

  #trip(row: CsvRow): TripRow | null {
    const { notation } = this;
    this.#hasRepeatedHour = false;
    const startMs = this.start.in(row);
    const written = this.writtenDuration(row);
    // The plain reader has special rules for an EMT trip with a blank duration, or with neither an id nor a bike.
    if (this.#isEmt && written === null) return null;
    const seconds =
      written === null
        ? secondsBetween(startMs, this.end.in(row))
        : notation.seconds(this.durationName, written, this.columns.layout.durations);
    const durationS = within32Bits(seconds, "");
    const user = codeAt(row, this.#user);
    const origin = this.origin.in(row);
    const destination = this.destination.in(row);
    const id =
      codeAt(row, this.#id) ?? (this.#isEmt ? this.#bikeAt(row) : this.#madeId(row, startMs, origin, destination));
    if (this.#hasRepeatedHour || (this.#isEmt && id === null)) return null;
    const userType = this.#userType.in(row);
    const birthYear = this.#birthYear.in(row);
    const ageRange = this.#ageRange.in(row) ?? (birthYear ? ageRangeOf(birthYear, notation.yearAt(startMs)) : 0);
    notation.inRange(startMs + Math.max(0, durationS) * 1000, "");
    return tripRow(id, startMs, durationS, origin, destination, user && notation.userCode(user), userType, ageRange);
  }

  /** A closure in `#trip` would be paid for by every row, even one that has an id. */
  #madeId(row: CsvRow, startMs: number, origin: number | null, destination: number | null): string | null {
    return madeId(startMs, () => this.end.in(row), origin, destination);
  }

  /**
   * Makes an id from the bike and the start. Returns null unless the start has the usual spelling, which includes
   * seconds, and the clocks do not change on its date.
   */
  #bikeAt(row: CsvRow): string | null {
    const bike = this.#bike.in(row);
    const startMs = this.start.usualIn(row);
    return bike === null || Number.isNaN(startMs) ? null : `${bike}@${startMs}`;
  }
}

const codeAt = (row: CsvRow, column: number | undefined): string | null =>
  column === undefined ? null : (codeIn(row, column) ?? code(row.textAt(column), ""));
