/** The columns of the report's tables, and those that several tables share. */
import { plain } from "../../../common/safe-text.ts";
import { WEEKDAYS } from "../../../domain/calendar.ts";
import { capital } from "../../../messages/formats.ts";
import type { DayType, Weekday } from "../../../sinks/report/rows.ts";
import { format } from "../../language.ts";
import { alphabetical } from "../controls.tsx";
import { ageLabel, dayTypeName, seconds, t } from "../words.ts";

export interface PageColumn<Row> {
  readonly heading: string;
  readonly numeric: boolean;
  /** Whether the column holds names, which may be long. */
  readonly isName?: boolean;
  readonly text: (row: Row) => string;
  /** Gives each row's place in ascending order. */
  readonly rank: (rows: readonly Row[]) => (row: Row) => number;
  /** Gives a test for rows that hold a word. Figures are not searched: every number would match some count. */
  readonly holding: (word: string) => (row: Row) => boolean;
}

export function figure<Row>(
  heading: string,
  value: (row: Row) => number | null,
  write: (value: number) => string = format.decimal,
): PageColumn<Row> {
  return {
    heading,
    numeric: true,
    text: (row) => (value(row) === null ? "–" : write(value(row)!)),
    rank: () => (row) => value(row) ?? -Number.MAX_VALUE,
    holding: () => () => false,
  };
}

/** A column that shows a code in words. It works once per code, not per row: 200,000 routes share 300 stations. */
export function named<Row, Code extends number | string>(
  heading: string,
  code: (row: Row) => Code,
  nameOf: (code: Code) => string,
  order: "by code" | "by name" = "by code",
): PageColumn<Row> {
  return {
    heading,
    numeric: false,
    isName: order === "by name",
    text: (row) => nameOf(code(row)),
    rank(rows) {
      const codes = [...new Set(rows.map(code))];
      const sorted = order === "by name" ? alphabetical(codes, nameOf) : codes.sort((a, b) => (a < b ? -1 : 1));
      const places = new Map(sorted.map((each, place) => [each, place]));
      return (row) => places.get(code(row))!;
    },
    holding(word) {
      const verdicts = new Map<Code, boolean>();
      return (row) => {
        if (!verdicts.has(code(row))) verdicts.set(code(row), plain(nameOf(code(row))).includes(word));
        return verdicts.get(code(row))!;
      };
    },
  };
}

export interface RowOrder {
  readonly column: number;
  readonly descending: boolean;
}

/** The rows that hold every word of the query, in order. Equal rows keep the order they came in. */
export function arrange<Row>(
  rows: readonly Row[],
  columns: readonly PageColumn<Row>[],
  query: string,
  order: RowOrder | null,
): readonly Row[] {
  const words = plain(query).split(" ").filter(Boolean);
  const tests = words.map((word) => columns.map((column) => column.holding(word)));
  const found = rows.filter((row) => tests.every((cells) => cells.some((holds) => holds(row))));
  if (!order) return found;
  const ranks = found.map(columns[order.column]!.rank(found));
  const sign = order.descending ? -1 : 1;
  return [...found.keys()].sort((a, b) => sign * (ranks[a]! - ranks[b]!)).map((at) => found[at]!);
}

export const twoDecimals = (value: number): string => format.decimal(value, 2);

export const stationIn = <Row>(
  results: { fullNameOf(id: number | string): string },
  id: (row: Row) => number | string,
  heading = t("station"),
) => named(heading, id, results.fullNameOf, "by name");

export const weekday = named(
  t("weekday"),
  (row: { weekday: Weekday }) => WEEKDAYS.indexOf(row.weekday),
  (index) => capital(format.weekday(index)),
);
export const dayType = named(t("dayType"), (row: { day_type: DayType }) => row.day_type, dayTypeName);
export const band = named(t("band"), (row: { band: number }) => row.band, format.band);
export const ageRange = named(t("ageRange"), (row: { age_range: number }) => row.age_range, ageLabel);

export const days = figure(t("days"), (row: { days: number }) => row.days);
export const trips = figure(t("trips"), (row: { trips: number }) => row.trips);
export const departures = figure(t("departures"), (row: { departures: number }) => row.departures);
export const arrivals = figure(t("arrivals"), (row: { arrivals: number }) => row.arrivals);
export const meanDuration = figure(
  t("meanDuration"),
  (row: { mean_duration_s: number | null }) => row.mean_duration_s,
  seconds,
);
export const medianDuration = figure(
  t("medianDuration"),
  (row: { median_duration_s: number | null }) => row.median_duration_s,
  seconds,
);
