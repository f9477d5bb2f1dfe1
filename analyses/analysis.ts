import type { Day, LocalTime } from "../domain/calendar.ts";
import type { Cell, Column, Table } from "../domain/results.ts";
import type { StationKeys } from "../domain/station.ts";
import type { Tally } from "../domain/tally.ts";
import type { Trip } from "../domain/trip.ts";

/** The end of a trip that is being counted. */
export interface CountedEnd {
  readonly station: number;
  readonly arrives: boolean;
}

/** Something to group by, as a 32-bit integer whose order is the rows' order. */
export interface Dimension {
  readonly of: (trip: Trip, start: LocalTime, end: CountedEnd) => number;
  /** `of` reads `end`, so a trip is counted once at each end that has a station. */
  readonly perEnd?: true;
  /** The values are station keys, so the rows are sorted by station id instead of by value. */
  readonly isStation?: true;
  /** The value depends only on the trip's start date, so the trips of one date are never divided between rows. */
  readonly ofDate?: true;
  /** The column's type. It is needed only if `label` returns something other than a plain number. */
  readonly type?: Column["type"];
  /** Turns a value into its cell. Without a label, the cell is the integer itself. */
  readonly label?: (value: number, stationKeys: StationKeys) => Cell;
}

export type Condition = (trip: Trip, start: LocalTime) => boolean;

/** One tally that the processors keep. Its name and its key are stored in panes, so neither may change. */
export interface TallyDefinition {
  readonly name: string;
  readonly where: Condition | undefined;
  readonly key: readonly Dimension[];
}

/** A date that the input covers and the filters on dates keep. The other filters may leave no trip on it. */
export interface CoveredDate {
  /** Some time on that date. */
  readonly time: LocalTime;
  /** The counted trips that start on it. */
  readonly trips: number;
  /** The local hours of the input's first and last start. Null if a format 1 pipeline did not record them. */
  readonly hours: readonly [first: number, last: number] | null;
  /** Whether it is one of the `days`. A mean per day sums over these, and divides by their number. */
  readonly isDay: boolean;
  /** Whether a trip of the input that starts on it has a user code. */
  readonly hasCodes: boolean;
}

/** In order of date. */
export type Coverage = ReadonlyMap<Day, CoveredDate>;

/** Everything counted so far, merged. */
export interface Counts {
  readonly coverage: Coverage;
  /** Turns the station keys of these counts into ids. */
  readonly stationKeys: StationKeys;
  tally(definition: TallyDefinition): Tally;
  /** Another analysis's rows. */
  table(analysis: Analysis): Table;
  usersOnDay(day: Day): number;
  usersInMonth(year: number, month: number): number;
}

/** One question: what the processors count for it, and the rows that answer it. */
export interface Analysis {
  readonly name: string;
  readonly tallies: readonly TallyDefinition[];
  /** Whether it has a mean of durations, and so needs its implausible trips counted apart. */
  readonly isTimed?: boolean;
  answer(counts: Counts): Table;
}
