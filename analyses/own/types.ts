/** What users write their own tables in. All of it is plain data and their own functions, so any copy of us can read it. */
import type { LocalTime } from "../../domain/calendar.ts";
import type { Cell } from "../../domain/results.ts";
import type { StationId } from "../../domain/station-id.ts";
import type { Trip } from "../../domain/trip.ts";

/** A trip, with its stations' ids as the results show them. The processors keep the user's code apart from it. */
export interface TableTrip extends Omit<Trip, "origin" | "destination" | "user"> {
  readonly origin: StationId | null;
  readonly destination: StationId | null;
}

/** The end of a trip that is being counted. */
export interface TableEnd {
  readonly station: StationId;
  readonly arrives: boolean;
}

/** Chooses the trips of a table. `start` is the trip's start in local time. */
export type Condition = (trip: TableTrip, start: LocalTime) => boolean;

/** A key column of the vocabulary. `{ ...ageRange, label }` writes its cells in another way. */
export interface DimensionWord<Value extends Cell = Cell> {
  readonly dimension: string;
  label?(value: Value): Cell | undefined;
}

/** A key column of your own. Rows are sorted by the value; true is 1, and null is an empty cell that comes first. */
export interface OwnDimension {
  /** Lets the compiler tell the two kinds of key apart, and so know what a label is given. */
  readonly dimension?: undefined;
  /** Gives a whole number that fits 32 bits. It may read `end` only with `perEnd`. */
  of(trip: TableTrip, start: LocalTime, end: TableEnd): number | boolean | null;
  /** Counts a trip at each end that has a station. */
  readonly perEnd?: boolean;
  /** How a value is written. Undefined leaves the number. */
  label?(value: number): Cell | undefined;
}

export type Dimension = DimensionWord | OwnDimension;

/** A measure of the vocabulary. */
export interface MeasureWord {
  readonly measure: string;
}

/** A measure of your own, worked out from a row's trips and their summed duration. */
export interface OwnMeasure {
  of(row: { readonly trips: number; readonly durationS: number }): Cell;
  /** Writes it with two decimals. */
  readonly fractional?: boolean;
}

export type Measure = MeasureWord | OwnMeasure;

export interface TableDefinition {
  /** It is written as `tables/NAME.csv`. Letters a to z, digits, `-` and `_`. */
  readonly name: string;
  readonly where?: Condition;
  /** The key columns, in order. With none, all trips make one row. */
  readonly by: Readonly<Record<string, Dimension>>;
  /** The other columns, in order. */
  readonly measures: Readonly<Record<string, Measure>>;
  /** Part of the fingerprint. Change it when data that the functions look up has changed. */
  readonly version?: string | number;
}
