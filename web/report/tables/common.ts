/** Columns that several tables share. */
import { WEEKDAYS } from "../../../domain/calendar.ts";
import { ageRangeName } from "../../../domain/trip.ts";
import type { Weekday } from "../../../sinks/report/rows.ts";
import { bandName, capital, decimal, duration, weekdayName } from "../../../sinks/report/words.ts";
import type { Results } from "../results.ts";
import { figure, named } from "./columns.ts";

export const twoDecimals = (value: number): string => decimal(value, 2);
export const ageLabel = (code: number): string => capital(ageRangeName(code));

export const stationIn = <Row>(results: Results, id: (row: Row) => number | string, heading = "Station") =>
  named(heading, id, results.fullNameOf, "by name");

export const weekday = named(
  "Weekday",
  (row: { weekday: Weekday }) => WEEKDAYS.indexOf(row.weekday),
  (index) => weekdayName(WEEKDAYS[index]!),
);
export const dayType = named("Day type", (row: { day_type: string }) => row.day_type, capital);
export const band = named("Band", (row: { band: number }) => row.band, bandName);
export const ageRange = named("Age range", (row: { age_range: number }) => row.age_range, ageLabel);

export const days = figure("Days", (row: { days: number }) => row.days);
export const trips = figure("Trips", (row: { trips: number }) => row.trips);
export const departures = figure("Departures", (row: { departures: number }) => row.departures);
export const arrivals = figure("Arrivals", (row: { arrivals: number }) => row.arrivals);
export const meanDuration = figure(
  "Mean duration",
  (row: { mean_duration_s: number }) => row.mean_duration_s,
  duration,
);
export const medianDuration = figure(
  "Median duration",
  (row: { median_duration_s: number }) => row.median_duration_s,
  duration,
);
