import { DAY_MS, DAY_TYPES, WEEKDAYS, weekdayOf } from "../../domain/calendar.ts";
import type { Table } from "../../domain/results.ts";
import type { ReportDate } from "./input.ts";

export type DayType = (typeof DAY_TYPES)[number];
export type Weekday = (typeof WEEKDAYS)[number];

type Amounts<Column extends string> = Readonly<Record<Column, number>>;
/** Null where there are trips but none has a user code. */
type Users<Column extends string> = Readonly<Record<Column, number | null>>;
/** Null where there is no day to divide by. */
type Means<Column extends string> = Readonly<Record<Column, number | null>>;
/** Null where no duration is plausible. */
type Durations = Means<"mean_duration_s" | "median_duration_s">;
type AtStation = { readonly station: number | string };
type FlowCells = Amounts<"departures" | "arrivals">;
export type RiderGroup = Amounts<"trips" | "share"> & Durations;

/**
 * A row of each result table, under its CSV's column names. `on_days` is in no file: it is the part of the total that a
 * mean per day divides. Routes are too many for objects: see `routes.ts`.
 */
export interface ReportRows {
  days: { date: string } & Amounts<"trips"> & Means<"mean_duration_s"> & Users<"unique_users">;
  weekdays: { weekday: Weekday } & Amounts<"days" | "trips"> & Durations & Users<"mean_daily_users">;
  months: { month: string } & Amounts<"days" | "trips"> & Users<"unique_users" | "mean_daily_users">;
  "calendar-months": Amounts<"month" | "years" | "trips"> & Users<"mean_unique_users">;
  quarters: Amounts<"year" | "quarter" | "unreturned"> & FlowCells;
  "zones-by-quarter": Amounts<"year" | "quarter" | "zone"> & FlowCells;
  "deficit-by-band": { day_type: DayType } & AtStation & Amounts<"band" | "deficit" | "on_days"> & FlowCells;
  "stations-by-weekday": { weekday: Weekday } & AtStation & Means<"mean_departures" | "mean_arrivals"> & FlowCells;
  "hours-by-age": { day_type: DayType } & Amounts<"age_range" | "hour" | "trips" | "on_days">;
  ages: Amounts<"age_range"> & RiderGroup;
  "user-types": Amounts<"user_type"> & RiderGroup;
  "round-trips": AtStation & Amounts<"trips">;
  "busiest-stations": {
    dimension: "age_range" | "user_type" | "weekday";
    value: number | string;
    direction: "arrivals" | "departures";
  } & AtStation &
    Amounts<"trips">;
}

export const ROUTES = "routes-by-age";

/**
 * The tables that go into the page. A new analysis gets its CSV file, but is listed here only if a section shows it.
 */
export const SHOWN: readonly (keyof ReportRows)[] = [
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

export type ReportTables = Readonly<Record<string, Table>>;

/** A table that is absent has no rows. */
export function rowsOf<Name extends keyof ReportRows>(tables: ReportTables, name: Name): ReportRows[Name][] {
  const { columns = [], rows = [] } = tables[name] ?? {};
  return rows.map((cells) => {
    const row: Record<string, unknown> = {};
    for (let at = 0; at < columns.length; at++) row[columns[at]!.name] = cells[at];
    return row as ReportRows[Name];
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
