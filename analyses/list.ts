import { type Settings, systemOf } from "../domain/settings.ts";
import { isOfTables } from "../domain/system.ts";
import type { Analysis } from "./analysis.ts";
import { earlyOf } from "./subsets.ts";
import { calendarMonths, days, months, quarters, weekdays } from "./tables/dates.ts";
import { ages, hoursByAge, hoursOnDays, routesByAge, userTypes } from "./tables/riders.ts";
import {
  busiestStations,
  deficitByBand,
  deficitOnDays,
  monthlyDeficit,
  roundTrips,
  stationsByWeekday,
  zonesByQuarter,
} from "./tables/stations.ts";
import { strongestFlows } from "./tables/strongest-flows.ts";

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
