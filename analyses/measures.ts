import { sum } from "../domain/lists.ts";
import { type Cell, type Column, meanOver } from "../domain/results.ts";
import type { Counts, Dimension } from "./analysis.ts";
import { ARRIVALS, DEPARTURES, date, direction, duration } from "./dimensions.ts";

/** The trips of one row of a table. */
export interface Group {
  readonly key: readonly number[];
  readonly trips: number;
  readonly durationS: number;
  /** The trips of all the table's rows together. */
  readonly tableTrips: number;
  /** The same trips, split by the measure's `per`, in ascending order of value. */
  readonly parts: readonly { readonly value: number; readonly trips: number }[];
}

/** A column computed from a row's trips. */
export interface Measure<Value extends Cell = Cell> {
  /** Makes the processors count the row's trips separately for each value of this dimension. */
  readonly per?: Dimension;
  readonly fractional?: true;
  readonly type?: Column["type"];
  /** What the table must satisfy for this measure to be right. `check.ts` enforces and explains each requirement. */
  readonly needs?: "trips once in a row" | "trips once in the table" | "whole dates";
  readonly of: (group: Group, counts: Counts) => Value;
}

const tripsWith = (value: number, { parts }: Group) => parts.find((part) => part.value === value)?.trips ?? 0;

export const count: Measure = { needs: "trips once in a row", of: (group) => group.trips };
export const share: Measure = {
  needs: "trips once in the table",
  fractional: true,
  of: (group) => (100 * group.trips) / group.tableTrips,
};
export const meanDuration: Measure = {
  needs: "trips once in a row",
  fractional: true,
  of: (group) => group.durationS / group.trips,
};

/** The lower median. */
export const medianDuration: Measure = {
  needs: "trips once in a row",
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
/** Departures and arrivals together. */
export const movements: Measure = { per: direction, of: (group) => group.trips };

/** The number of dates in the data that count as days. It is counted, and never estimated from a number of weeks. */
export const dayCount: Measure = {
  per: date,
  of: ({ parts }, all) => parts.filter(({ value }) => all.isDay(value)).length,
};

/** A day whose trips have no user codes would dilute the mean, so it is left out of the divisor. */
export const meanDailyUsers: Measure = {
  needs: "whole dates",
  per: date,
  fractional: true,
  of({ parts }, all) {
    const withCodes = parts.map(({ value }) => value).filter((day) => all.usersOnDay(day) > 0);
    return meanOver(sum(withCodes, all.usersOnDay), withCodes.filter(all.isDay).length);
  },
};
