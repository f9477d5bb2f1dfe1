import { sum } from "../common/collections.ts";
import { type Cell, type Column, meanOver } from "../domain/results.ts";
import { isPlausible } from "../domain/trip.ts";
import type { Counts, CoveredDate, Dimension } from "./analysis.ts";
import { ARRIVALS, DEPARTURES, date, direction, duration } from "./dimensions.ts";
import { implausible, type Subset, spill } from "./subsets.ts";

/** The trips of one row of a table. */
export interface Group {
  readonly key: readonly number[];
  readonly trips: number;
  readonly durationS: number;
  /** The trips of all the table's rows together. */
  readonly tableTrips: number;
  /** The same trips, split by the measure's `per`, in ascending order of value. */
  readonly parts: readonly { readonly value: number; readonly trips: number }[];
  /** The covered dates that fit the row's keys of dates, whether or not the row has a trip on them. */
  readonly dates: readonly CoveredDate[];
  /** Whether the row holds every counted trip of those dates. */
  readonly hasWholeDates: boolean;
}

/** A column computed from a row's trips. */
export interface GroupMeasure<Value extends Cell = Cell> {
  /** Makes the processors count the row's trips separately for each value of this dimension. */
  readonly per?: Dimension;
  readonly fractional?: true;
  readonly type?: Column["type"];
  /** What the table must satisfy for this measure to be right. `table.ts` enforces and explains each requirement. */
  readonly needs?: "trips once in a row" | "trips once in the table" | "whole dates";
  /** The trips that the measure leaves out. `of` gets the row's share of them as `leftOut`. */
  readonly without?: Subset;
  readonly of: (group: Group, counts: Counts, leftOut: Group) => Value;
}

const tripsWith = (value: number, { parts }: Group) => parts.find((part) => part.value === value)?.trips ?? 0;

export const count: GroupMeasure<number> = { needs: "trips once in a row", of: (group) => group.trips };
export const share: GroupMeasure = {
  needs: "trips once in the table",
  fractional: true,
  of: (group) => (100 * group.trips) / group.tableTrips,
};
export const meanDuration: GroupMeasure = {
  needs: "trips once in a row",
  fractional: true,
  without: implausible,
  of: (group, _, leftOut) => meanOver(group.durationS - leftOut.durationS, group.trips - leftOut.trips),
};

/** The lower median. */
export const medianDuration: GroupMeasure = {
  needs: "trips once in a row",
  per: duration,
  of(group) {
    const parts = group.parts.filter(({ value }) => isPlausible(value));
    const trips = sum(parts, (part) => part.trips);
    let passed = 0;
    for (const part of parts) {
      passed += part.trips;
      if (2 * passed >= trips) return part.value;
    }
    return null;
  },
};

export const departures: GroupMeasure<number> = { per: direction, of: (group) => tripsWith(DEPARTURES, group) };
export const arrivals: GroupMeasure<number> = { per: direction, of: (group) => tripsWith(ARRIVALS, group) };
export const deficit: GroupMeasure<number> = {
  per: direction,
  of: (group) => tripsWith(DEPARTURES, group) - tripsWith(ARRIVALS, group),
};
/** Departures and arrivals together. */
export const movements: GroupMeasure = { per: direction, of: (group) => group.trips };

export const daysOf = ({ dates }: Group): CoveredDate[] => dates.filter(({ isDay }) => isDay);

/** The part of a total that falls on the days. This is what a mean per day divides. */
export const onDays = (total: GroupMeasure<number>): GroupMeasure<number> => ({
  ...total,
  without: spill,
  of: (group, all, leftOut) => total.of(group, all, leftOut) - total.of(leftOut, all, leftOut),
});

export function perDay(total: GroupMeasure<number>): GroupMeasure {
  const summed = onDays(total);
  return {
    ...summed,
    fractional: true,
    of: (group, all, leftOut) => meanOver(summed.of(group, all, leftOut), daysOf(group).length),
  };
}

/** The row's days. If the row takes only some of a date's trips, these are the days on which it has a trip. */
export const dayCount: GroupMeasure = {
  per: date,
  of: (group, { coverage }) =>
    (group.hasWholeDates ? daysOf(group) : group.parts.filter(({ value }) => coverage.get(value)?.isDay)).length,
};

/** A day whose trips have no user codes would dilute the mean, so it is left out. */
export const meanDailyUsers: GroupMeasure = {
  needs: "whole dates",
  per: date,
  fractional: true,
  of(group, all) {
    const days = daysOf(group).filter(({ hasCodes }) => hasCodes);
    return meanOver(
      sum(days, ({ time }) => all.usersOnDay(time.day)),
      days.length,
    );
  },
};
