import { DAY_MS, DAY_TYPES, WEEKDAYS, weekdayOf } from "../../domain/calendar.ts";
import type { Table } from "../../domain/results.ts";
import type { ReportDate } from "./input.ts";

export type DayType = (typeof DAY_TYPES)[number];
export type Weekday = (typeof WEEKDAYS)[number];

type Numbers<Column extends string> = Readonly<Record<Column, number>>;
/** Null where there are trips but none has a user code. */
type Users<Column extends string> = Readonly<Record<Column, number | null>>;
/** Null where there is no day to divide by. */
type Means<Column extends string> = Readonly<Record<Column, number | null>>;
/** Null where no duration is plausible. */
type Durations = Means<"mean_duration_s" | "median_duration_s">;
type AtStation = { readonly station: number | string };
type Flow = Numbers<"departures" | "arrivals">;
export type Group = Numbers<"trips" | "share"> & Durations;

/**
 * A row of each result table, under its CSV's column names. `on_days` is in no file: it is the part of the total that a
 * mean per day divides. Routes are too many for objects: see `routes.ts`.
 */
export interface Rows {
  days: { date: string } & Numbers<"trips"> & Means<"mean_duration_s"> & Users<"unique_users">;
  weekdays: { weekday: Weekday } & Numbers<"days" | "trips"> & Durations & Users<"mean_daily_users">;
  months: { month: string } & Numbers<"days" | "trips"> & Users<"unique_users" | "mean_daily_users">;
  "calendar-months": Numbers<"month" | "years" | "trips"> & Users<"mean_unique_users">;
  quarters: Numbers<"year" | "quarter" | "unreturned"> & Flow;
  "zones-by-quarter": Numbers<"year" | "quarter" | "zone"> & Flow;
  "deficit-by-band": { day_type: DayType } & AtStation & Numbers<"band" | "deficit" | "on_days"> & Flow;
  "stations-by-weekday": { weekday: Weekday } & AtStation & Means<"mean_departures" | "mean_arrivals"> & Flow;
  "hours-by-age": { day_type: DayType } & Numbers<"age_range" | "hour" | "trips" | "on_days">;
  ages: Numbers<"age_range"> & Group;
  "user-types": Numbers<"user_type"> & Group;
  "round-trips": AtStation & Numbers<"trips">;
  "busiest-stations": {
    dimension: "age_range" | "user_type" | "weekday";
    value: number | string;
    direction: "arrivals" | "departures";
  } & AtStation &
    Numbers<"trips">;
}

export const ROUTES = "routes-by-age";

/**
 * The tables that go into the page. A new analysis gets its CSV file, but is listed here only if a section shows it.
 */
export const SHOWN: readonly (keyof Rows)[] = [
  "days",
  "weekdays",
  "months",
  "calendar-months",
  "quarters",
  "zones-by-quarter",
  "deficit-by-band",
  "stations-by-weekday",
  "hours-by-age",
  "ages",
  "user-types",
  "round-trips",
  "busiest-stations",
];

export type Tables = Readonly<Record<string, Table>>;

/** A table that is absent has no rows. */
export function rowsOf<Name extends keyof Rows>(tables: Tables, name: Name): Rows[Name][] {
  const { columns = [], rows = [] } = tables[name] ?? {};
  return rows.map((cells) => {
    const row: Record<string, unknown> = {};
    for (let at = 0; at < columns.length; at++) row[columns[at]!.name] = cells[at];
    return row as Rows[Name];
  });
}

export const largest = <Row>(rows: readonly Row[], valueIn: (row: Row) => number): number =>
  rows.reduce((most, row) => Math.max(most, valueIn(row)), Number.NEGATIVE_INFINITY);

/** Each key once, in order of first appearance, with the sum of its values. */
export function totalsBy<Row, Key>(
  rows: readonly Row[],
  keyOf: (row: Row) => Key,
  valueIn: (row: Row) => number,
): { key: Key; total: number }[] {
  const totals = new Map<Key, number>();
  for (const row of rows) totals.set(keyOf(row), (totals.get(keyOf(row)) ?? 0) + valueIn(row));
  return Array.from(totals, ([key, total]) => ({ key, total }));
}

/** The dates that a mean per day is over. */
export const daysIn = (dates: readonly ReportDate[]): ReportDate[] =>
  dates.filter(({ kind }) => kind === "covered" || kind === "partial");

/** The days of one weekday or one type, and the trips on them. */
export type DayTotals = Readonly<Record<Weekday | DayType, { days: number; trips: number }>>;

export function dayTotals(dates: readonly ReportDate[]): DayTotals {
  const entries = [...WEEKDAYS, ...DAY_TYPES].map((name) => [name, { days: 0, trips: 0 }]);
  const totals = Object.fromEntries(entries) as DayTotals;
  for (const { date, trips } of daysIn(dates)) {
    const weekday = weekdayOf(Date.parse(date) / DAY_MS);
    for (const own of [totals[WEEKDAYS[weekday]!], totals[weekday > 4 ? "weekend" : "weekday"]]) {
      own.days++;
      own.trips += trips;
    }
  }
  return totals;
}
