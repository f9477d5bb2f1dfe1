import { WEEKDAYS } from "../../domain/calendar.ts";
import { meanOver } from "../../domain/results.ts";
import { station, weekday } from "../dimensions.ts";
import { arrivals, departures, type Measure } from "../measures.ts";
import { table } from "../table.ts";
import { weekdays } from "./weekdays.ts";

/** Divides by the `days` of that weekday, which are the same for every station. */
const perDay = (total: Measure<number>): Measure => ({
  per: total.per,
  fractional: true,
  of(group, all) {
    const [, days] = all.table(weekdays).rows.find(([name]) => name === WEEKDAYS[group.key[1]!])!;
    return meanOver(total.of(group, all), Number(days));
  },
});

/** What is a usual Monday at this station? */
export const stationsByWeekday = table({
  name: "stations-by-weekday",
  by: { station, weekday },
  measures: { departures, arrivals, mean_departures: perDay(departures), mean_arrivals: perDay(arrivals) },
});
