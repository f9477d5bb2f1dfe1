/**
 * The types in which users define their own tables. A definition holds only plain data and the user's functions, so it
 * works with any installed copy of bicistream.
 */
import type { LocalTime } from "../../domain/calendar.ts";
import type { Cell } from "../../domain/results.ts";
import type { StationId } from "../../domain/station.ts";
import type { Trip } from "../../domain/trip.ts";

/** A trip, with its stations' ids as the results show them. It has no user code: processors count users separately. */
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

/**
 * A key column of your own. Rows are sorted by the value. True counts as 1, and null is an empty cell that is first.
 */
export interface OwnDimension {
  /** Lets the compiler distinguish the two kinds of key, so that it knows the type of a label's argument. */
  readonly dimension?: undefined;
  /** Returns a whole number that fits in 32 bits. It may read `end` only if `perEnd` is true. */
  of(trip: TableTrip, start: LocalTime, end: TableEnd): number | boolean | null;
  /** Counts a trip at each end that has a station. */
  readonly perEnd?: boolean;
  /** Turns a value into its cell. If it returns undefined, the cell is the number itself. */
  label?(value: number): Cell | undefined;
}

export type Dimension = DimensionWord | OwnDimension;

/** A measure of the vocabulary. */
export interface MeasureWord {
  readonly measure: string;
}

/** A measure of your own, worked out from a row's trips and their summed duration. */
export interface OwnMeasure {
  /** `timedTrips` are the trips with a plausible duration, and `durationS` is the sum of those durations. */
  of(row: { readonly trips: number; readonly timedTrips: number; readonly durationS: number }): Cell;
  /** Writes the value with two decimals. */
  readonly fractional?: boolean;
}

export type Measure = MeasureWord | OwnMeasure;

export interface TableDefinition {
  /** The table is written to `tables/NAME.csv`. The name may hold the letters a to z, digits, `-` and `_`. */
  readonly name: string;
  readonly where?: Condition;
  /** The key columns, in order. With none, all trips make one row. */
  readonly by: Readonly<Record<string, Dimension>>;
  /** The other columns, in order. */
  readonly measures: Readonly<Record<string, Measure>>;
  /** Part of the fingerprint. Change it when data that the functions look up has changed. */
  readonly version?: string | number;
}
