import { type Day, HOUR_MS } from "../../domain/calendar.ts";
import { deficitOf } from "../../domain/pane.ts";
import type { DetailHour, HourFigures, StationDetail } from "../protocol.ts";
import type { Moment } from "./moment.ts";

/** Four weeks of weekdays: enough to be steady, few enough to follow the seasons. */
const MOST_USUAL_DAYS = 20;

type Hour = Omit<DetailHour, "usual">;

/** A station's day up to the moment, beside the mean of the latest earlier days of the same type. */
export function stationDay(
  moment: Moment,
  id: string,
  ridden: boolean,
): Pick<StationDetail, "hours" | "usualDays" | "dayType"> {
  const { totals, day, deficitFrom } = moment;
  const { calendar } = totals;
  const isWeekend = (of: Day) => calendar.at(calendar.startOf(of)).weekend;
  const earlier = [...(deficitFrom === "trips" ? totals.days : totals.stock.days).keys()]
    .filter((past) => past < day && isWeekend(past) === isWeekend(day))
    .filter((past) => deficitFrom === "stock" || totals.coverage.get(past)?.isDay)
    .sort((a, b) => b - a)
    .slice(0, MOST_USUAL_DAYS);
  const pastHours = earlier.flatMap((past) => hoursOf(moment, id, ridden, past));

  const hours = hoursOf(moment, id, ridden, day).map((hour) => {
    // By the clock on the wall, so that days of 23 and 25 hours line up with the rest.
    const alike = pastHours.filter(({ startMs }) => calendar.at(startMs).hour === calendar.at(hour.startMs).hour);
    return { ...hour, usual: meanOf(alike) };
  });
  return { hours, usualDays: earlier.length, dayType: isWeekend(day) ? "weekend" : "weekday" };
}

function hoursOf(moment: Moment, id: string, ridden: boolean, day: Day): Hour[] {
  const { totals, atMs, deficitFrom } = moment;
  const [fromMs, toMs] = [totals.calendar.firstHourOf(day), totals.calendar.firstHourOf(day + 1)];
  const series = totals.stock.stations.get(id);
  const first = series?.readings[series.countBefore(fromMs)];
  const station = Number(id);
  const passedMs = ridden && deficitFrom === "trips" ? moment.passedMs(station) : -Infinity;

  const hours: Hour[] = [];
  let deficit = 0;
  for (let startMs = fromMs; startMs < toMs; startMs += HOUR_MS) {
    const endMs = startMs + HOUR_MS;
    const latest = series?.readings[series.countBefore(Math.min(endMs, atMs + 1)) - 1];
    const reading = latest && latest.timeMs >= startMs && !latest.closed ? latest : null;
    const stock = { startMs, bikes: reading?.bikes ?? null, readingMs: reading?.timeMs ?? null };
    if (endMs <= passedMs) {
      const flow = totals.days.get(day)?.hours.get(startMs)?.get(station) ?? { station, departures: 0, arrivals: 0 };
      deficit += deficitOf(flow);
      hours.push({ ...stock, departures: flow.departures, arrivals: flow.arrivals, runningDeficit: deficit });
    } else {
      const fall = deficitFrom === "stock" && first && reading ? first.bikes - reading.bikes : null;
      hours.push({ ...stock, departures: null, arrivals: null, runningDeficit: fall });
    }
  }
  return hours;
}

function meanOf(hours: readonly Hour[]): HourFigures {
  const mean = (figure: keyof HourFigures) => {
    const values = hours.flatMap((hour) => hour[figure] ?? []);
    return values.length > 0 ? Math.round((10 * values.reduce((a, b) => a + b)) / values.length) / 10 : null;
  };
  return {
    departures: mean("departures"),
    arrivals: mean("arrivals"),
    runningDeficit: mean("runningDeficit"),
    bikes: mean("bikes"),
  };
}
