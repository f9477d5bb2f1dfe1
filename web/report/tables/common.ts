/** Columns that several tables share. */
import { WEEKDAYS } from "../../../domain/calendar.ts";
import { capital } from "../../../messages/formats.ts";
import type { DayType, Weekday } from "../../../sinks/report/rows.ts";
import { format } from "../../language.ts";
import type { Results } from "../results.ts";
import { ageLabel, dayTypeName, seconds, t } from "../words.ts";
import { figure, named } from "./columns.ts";

export const twoDecimals = (value: number): string => format.decimal(value, 2);

export const stationIn = <Row>(results: Results, id: (row: Row) => number | string, heading = t("station")) =>
  named(heading, id, results.fullNameOf, "by name");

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
