import { DAY_TYPES, dateText, WEEKDAYS } from "../domain/calendar.ts";
import { NO_STATION } from "../domain/facts.ts";
import type { StationKeys } from "../domain/station.ts";
import type { Condition, Dimension } from "./analysis.ts";

export const date: Dimension = { ofDate: true, of: (_, start) => start.day, type: "date", label: dateText };
export const year: Dimension = { ofDate: true, of: (_, start) => start.year };
export const quarter: Dimension = { ofDate: true, of: (_, start) => Math.ceil(start.month / 3) };
/** The value is a number such as `202004`. */
export const month: Dimension = {
  ofDate: true,
  of: (_, start) => start.year * 100 + start.month,
  type: "text",
  label: (value) => String(value).replace(/(\d\d)$/, "-$1"),
};
export const weekday: Dimension = {
  ofDate: true,
  of: (_, start) => start.weekday,
  type: "text",
  label: (value) => WEEKDAYS[value]!,
};
export const dayType: Dimension = {
  ofDate: true,
  of: (_, start) => Number(start.weekend),
  type: "text",
  label: (value) => DAY_TYPES[value]!,
};
export const hour: Dimension = { of: (_, start) => start.hour };
export const band: Dimension = { of: (_, start) => start.band };

export const ageRange: Dimension = { of: (trip) => trip.ageRange };
export const userType: Dimension = { of: (trip) => trip.userType };
export const duration: Dimension = { of: (trip) => trip.durationS };
/** Trips with no station get their own row, which comes first and has an empty cell. */
const STATION = {
  isStation: true,
  type: "station",
  label: (key: number, stationKeys: StationKeys) => (key === NO_STATION ? null : stationKeys.idOf(key)),
} as const;
export const origin: Dimension = { ...STATION, of: (trip) => trip.origin ?? NO_STATION };
export const destination: Dimension = { ...STATION, of: (trip) => trip.destination ?? NO_STATION };

export const ARRIVALS = 0;
export const DEPARTURES = 1;
export const direction: Dimension = {
  perEnd: true,
  of: (_trip, _start, end) => (end.arrives ? ARRIVALS : DEPARTURES),
  type: "text",
  label: (value) => (value === ARRIVALS ? "arrivals" : "departures"),
};
export const station: Dimension = { ...STATION, perEnd: true, of: (_trip, _start, end) => end.station };
/**
 * A zone is a group of ten consecutive ids. Text ids (negative keys) have no zone, and share a row with an empty cell.
 */
export const zone: Dimension = {
  perEnd: true,
  of: (_trip, _start, end) => (end.station < 0 ? -1 : Math.floor(end.station / 10)),
  label: (value) => (value < 0 ? null : value),
};

export const movesABike: Condition = (trip) => trip.origin !== trip.destination;
