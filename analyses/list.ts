import { type Settings, systemOf } from "../domain/settings.ts";
import { isOfTables } from "../domain/system.ts";
import type { Analysis } from "./analysis.ts";
import { ages } from "./tables/ages.ts";
import { busiestStations } from "./tables/busiest-stations.ts";
import { calendarMonths } from "./tables/calendar-months.ts";
import { days } from "./tables/days.ts";
import { deficitByBand } from "./tables/deficit-by-band.ts";
import { hoursByAge } from "./tables/hours-by-age.ts";
import { monthlyDeficit } from "./tables/monthly-deficit.ts";
import { months } from "./tables/months.ts";
import { quarters } from "./tables/quarters.ts";
import { roundTrips } from "./tables/round-trips.ts";
import { routesByAge } from "./tables/routes-by-age.ts";
import { stationsByWeekday } from "./tables/stations-by-weekday.ts";
import { strongestFlows } from "./tables/strongest-flows.ts";
import { userTypes } from "./tables/user-types.ts";
import { weekdays } from "./tables/weekdays.ts";
import { zonesByQuarter } from "./tables/zones-by-quarter.ts";

/** Each is written as `tables/NAME.csv`. */
export const TABLES: readonly Analysis[] = [
  days,
  weekdays,
  months,
  calendarMonths,
  quarters,
  zonesByQuarter,
  deficitByBand,
  stationsByWeekday,
  hoursByAge,
  ages,
  userTypes,
  routesByAge,
  roundTrips,
  busiestStations,
];

export const ANALYSES: readonly Analysis[] = [...TABLES, monthlyDeficit, strongestFlows];

export const ANALYSIS_NAMES = ANALYSES.map(({ name }) => name);

/** Only BiciMAD gave neighbouring stations neighbouring ids, so another city's table of zones stays empty. */
export const isCounted = (analysis: Analysis, settings: Settings): boolean =>
  settings.analyses.includes(analysis.name) && !(analysis === zonesByQuarter && isOfTables(systemOf(settings)));
