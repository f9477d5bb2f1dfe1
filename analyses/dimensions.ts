import { DAY_TYPES, dateText, WEEKDAYS } from "../domain/calendar.ts";
import { stationIdOf } from "../domain/station-id.ts";
import type { Condition, Dimension } from "./analysis.ts";

export const date: Dimension = { of: (_, start) => start.day, label: dateText };
export const year: Dimension = { of: (_, start) => start.year };
export const quarter: Dimension = { of: (_, start) => Math.ceil(start.month / 3) };
/** As `202004`. */
export const month: Dimension = {
  of: (_, start) => start.year * 100 + start.month,
  label: (value) => String(value).replace(/(\d\d)$/, "-$1"),
};
export const weekday: Dimension = { of: (_, start) => start.weekday, label: (value) => WEEKDAYS[value]! };
export const dayType: Dimension = { of: (_, start) => Number(start.weekend), label: (value) => DAY_TYPES[value]! };
export const hour: Dimension = { of: (_, start) => start.hour };
export const band: Dimension = { of: (_, start) => start.band };

export const ageRange: Dimension = { of: (trip) => trip.ageRange };
export const userType: Dimension = { of: (trip) => trip.userType };
export const duration: Dimension = { of: (trip) => trip.durationS };
const STATION = { isStation: true, label: stationIdOf } as const;
/** Only for tables whose condition leaves out trips that lack the station. */
export const origin: Dimension = { ...STATION, of: (trip) => trip.origin ?? -1 };
export const destination: Dimension = { ...STATION, of: (trip) => trip.destination ?? -1 };

export const ARRIVALS = 0;
export const DEPARTURES = 1;
export const direction: Dimension = {
  perEnd: true,
  of: (_trip, _start, end) => (end.arrives ? ARRIVALS : DEPARTURES),
  label: (value) => (value === ARRIVALS ? "arrivals" : "departures"),
};
export const station: Dimension = { ...STATION, perEnd: true, of: (_trip, _start, end) => end.station };
export const zone: Dimension = { perEnd: true, of: (_trip, _start, end) => Math.floor(end.station / 10) };

export const movesABike: Condition = (trip) => trip.origin !== trip.destination;
