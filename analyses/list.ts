import { type Settings, systemOf } from "../domain/settings.ts";
import { isOfTables } from "../domain/system.ts";
import type { Analysis } from "./analysis.ts";
import { earlyOf } from "./subsets.ts";
import { ages } from "./tables/ages.ts";
import { busiestStations } from "./tables/busiest-stations.ts";
import { calendarMonths } from "./tables/calendar-months.ts";
import { days } from "./tables/days.ts";
import { deficitByBand, deficitOnDays } from "./tables/deficit-by-band.ts";
import { hoursByAge, hoursOnDays } from "./tables/hours-by-age.ts";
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

/**
 * Tables of `TABLES` with one more column, `on_days`, which is their total over the days alone. The report and the van
 * plan take their means per day from it.
 */
export const ON_DAYS: readonly Analysis[] = [deficitOnDays, hoursOnDays];

/** The tallies that let a mean per day leave out the dates that are not days. */
export const EARLY_TALLIES = [stationsByWeekday, ...ON_DAYS].flatMap(({ tallies }) => tallies).map(earlyOf);

export const ANALYSES: readonly Analysis[] = [...TABLES, monthlyDeficit, strongestFlows];

export const ANALYSIS_NAMES = ANALYSES.map(({ name }) => name);

/** Only BiciMAD gave neighbouring stations neighbouring ids, so another city's table of zones stays empty. */
export const isCounted = (analysis: Analysis, settings: Settings): boolean =>
  settings.analyses.includes(analysis.name) && !(analysis === zonesByQuarter && isOfTables(systemOf(settings)));
