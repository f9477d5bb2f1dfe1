import type { Cell } from "../domain/results.ts";
import type { Counts, Dimension } from "./analysis.ts";
import { ARRIVALS, DEPARTURES, date, direction, duration } from "./dimensions.ts";

/** The trips of one row of a table. */
export interface Group {
  readonly key: readonly number[];
  readonly trips: number;
  readonly durationS: number;
  /** The same trips, split by the measure's `per`, in ascending order of value. */
  readonly parts: readonly { readonly value: number; readonly trips: number }[];
}

/** A column computed from a row's trips. */
export interface Measure<Value extends Cell = Cell> {
  /** Has the processors count the row's trips separately for each value of this. */
  readonly per?: Dimension;
  readonly fractional?: true;
  readonly of: (group: Group, counts: Counts) => Value;
}

const tripsWith = (value: number, { parts }: Group) => parts.find((part) => part.value === value)?.trips ?? 0;

export const count: Measure = { of: (group) => group.trips };
export const share: Measure = { fractional: true, of: (group, all) => (100 * group.trips) / all.trips };
export const meanDuration: Measure = { fractional: true, of: (group) => group.durationS / group.trips };

/** The lower median. */
export const medianDuration: Measure = {
  per: duration,
  of({ trips, parts }) {
    let passed = 0;
    for (const part of parts) {
      passed += part.trips;
      if (2 * passed >= trips) return part.value;
    }
    return null;
  },
};

export const departures: Measure<number> = { per: direction, of: (group) => tripsWith(DEPARTURES, group) };
export const arrivals: Measure<number> = { per: direction, of: (group) => tripsWith(ARRIVALS, group) };
export const deficit: Measure = {
  per: direction,
  of: (group) => tripsWith(DEPARTURES, group) - tripsWith(ARRIVALS, group),
};

/** Dates with at least one trip: never an assumed number of weeks. */
export const dayCount: Measure = { per: date, of: ({ parts }) => parts.length };

export const meanDailyUsers: Measure = {
  per: date,
  fractional: true,
  of: ({ parts }, all) => parts.reduce((sum, { value }) => sum + all.usersOnDay(value), 0) / parts.length || null,
};
