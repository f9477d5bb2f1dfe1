import { type Day, HOUR_MS, hourStartMs } from "../../domain/calendar.ts";
import type { DetailHour, HourFigures, StationDetail } from "../protocol.ts";
import type { Moment } from "./moment.ts";

/** Four weeks of weekdays: enough to be steady, few enough to follow the seasons. */
const MOST_USUAL_DAYS = 20;

type CountedHour = Omit<DetailHour, "usual">;

/** A station's day up to the moment, beside the mean of the latest earlier days of the same type. */
export function stationDay(moment: Moment, id: string): Pick<StationDetail, "hours" | "usualDays" | "dayType"> {
  const { totals, day, deficitFrom } = moment;
  const { calendar } = totals;
  const isWeekend = (of: Day) => calendar.at(calendar.startOf(of)).weekend;
  const days =
    deficitFrom === "stock"
      ? totals.stock.days.map((summary) => summary.day)
      : [...totals.coverage].flatMap(([past, { isDay }]) =>
          isDay && calendar.firstHourOf(past) >= totals.trips.keptFromMs ? [past] : [],
        );
  const earlier = days.filter((past) => past < day && isWeekend(past) === isWeekend(day)).slice(-MOST_USUAL_DAYS);
  const pastHours = earlier.flatMap((past) => hoursOf(moment, id, past));

  const hours = hoursOf(moment, id, day).map((hour) => {
    // Hours are matched by local time, so that days of 23 and 25 hours line up with the others.
    const alike = pastHours.filter(({ startMs }) => calendar.at(startMs).hour === calendar.at(hour.startMs).hour);
    return { ...hour, usual: meanOf(alike) };
  });
  return { hours, usualDays: earlier.length, dayType: isWeekend(day) ? "weekend" : "weekday" };
}

function hoursOf(moment: Moment, id: string, day: Day): CountedHour[] {
  const { totals, atMs, deficitFrom } = moment;
  const ridden = deficitFrom === "trips" ? moment.riddenAs(id) : null;
  const flows = ridden === null ? [] : totals.trips.stationHours(ridden, day, atMs, moment.soFar);
  const readings = readingsOf(moment, id, day);

  const hours: CountedHour[] = [];
  for (
    let startMs = totals.calendar.firstHourOf(day);
    startMs < totals.calendar.firstHourOf(day + 1);
    startMs += HOUR_MS
  ) {
    const reading = readings.find(({ readingMs }) => hourStartMs(readingMs) === startMs);
    const stock = { startMs, bikes: reading?.bikes ?? null, readingMs: reading?.readingMs ?? null };
    const flow = flows.find((hour) => hour.startMs === startMs);
    const runningDeficit = deficitFrom === "stock" ? (reading?.runningDeficit ?? null) : null;
    hours.push({ ...stock, departures: null, arrivals: null, runningDeficit, ...flow });
  }
  return hours;
}

/** Each hour's last reading up to the moment, unless the station was closed then. */
function readingsOf({ totals, atMs, stock }: Moment, id: string, day: Day) {
  const ended = totals.stock
    .hoursOn(day, id)
    .filter(({ startMs, state }) => startMs + HOUR_MS <= atMs && state !== "closed");
  const latest = stock.stations.get(id)?.reading;
  if (!latest || latest.closed || latest.timeMs < hourStartMs(atMs)) return ended;
  return [
    ...ended,
    { readingMs: latest.timeMs, bikes: latest.bikes, runningDeficit: stock.runningDeficit(latest, day) },
  ];
}

function meanOf(hours: readonly CountedHour[]): HourFigures {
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
