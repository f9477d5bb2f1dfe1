import { randomLcg } from "d3-random";
import { Calendar, DAY_MS, HOUR_MS, parseDate } from "../../domain/calendar.ts";
import { Roads } from "../../vans/plan/roads.ts";
import { Rates } from "../../vans/policy/rates.ts";
import { RENTALS, RETURNS } from "../../vans/policy/station-rates.ts";

export const calendar = new Calendar("Europe/Madrid");
/** A Wednesday. */
export const DAY = parseDate("2024-03-27");
export const at = (hours, day = DAY) => calendar.instantOf(day * DAY_MS + hours * HOUR_MS);

/** On a meridian. Neighbours are 0.72 km and 174 s apart by road. */
export const inLine = (ids) => ids.map((id, n) => ({ id, place: { latitude: 40.4 + n / 200, longitude: -3.7 } }));

/** After ten days on which each station had these rentals and returns in every hour. */
export function steadyRates(perHour) {
  const rates = new Rates(calendar);
  for (let timeMs = at(0, DAY - 10); timeMs < at(0); timeMs += HOUR_MS / 2) {
    for (const [station, [rentals, returns]] of Object.entries(perHour)) {
      rates.watch(station, timeMs, timeMs + HOUR_MS / 2, { rentals: true, returns: true });
      rates.count(station, RENTALS, timeMs + HOUR_MS / 4, rentals / 2);
      rates.count(station, RETURNS, timeMs + HOUR_MS / 4, returns / 2);
    }
  }
  return rates;
}

export const HILL = ["1", "2", "10", "A", "B", "C"];

/** A simulated hill, from a week before DAY to five days after, across a clock change. Riders prefer to go down. */
export function hillRides() {
  const random = randomLcg(7);
  const rides = [];
  for (let startMs = at(0, DAY - 7); startMs < at(0, DAY + 6); startMs += 60_000 * Math.floor(random() * 14)) {
    const [origin, destination] = [1 - random() ** 2, random()].map(
      (share) => HILL[Math.min(5, Math.floor(6 * share))],
    );
    rides.push({ startMs, endMs: startMs + 60_000 * Math.floor(random() * 30), origin, destination });
  }
  return rides;
}

export function trialOf(ids, docks, rides, more = {}) {
  const roads = new Roads(inLine(ids));
  const rules = { calendar, split: DAY, to: DAY, fill: 0.5, depot: ids[0], capacity: 20 };
  return { ...rules, roads, straight: roads, docks: new Map(ids.map((id) => [id, docks])), rides, ...more };
}
