/** A simulated live city: 700 stations that each report every 7.5 minutes, and whenever a bike comes or goes. */
import { randomLcg } from "d3-random";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import type { Station } from "../../domain/station.ts";
import type { Reading } from "../../domain/stock.ts";
import type { System } from "../../domain/system.ts";

export const STATIONS = 700;
export const FROM_MS = Date.parse("2024-01-01T00:00+01:00");
const DOCKS = 24;
const HEARTBEAT_MS = 7.5 * MINUTE_MS;
/** Together with the regular reports, this gives about 260 readings a day at each station. */
const CHANGES_PER_DAY = 130;

export const SYSTEM: System = {
  id: "simulated",
  name: "Simulated",
  timeZone: "Europe/Madrid",
  credit: null,
  licence: null,
};

export const stationsOfCity = (): Station[] =>
  Array.from({ length: STATIONS }, (_, i) => {
    const place = { latitude: 40.4 + Math.floor(i / 25) * 0.003, longitude: -3.72 + (i % 25) * 0.003 };
    return { id: String(i + 1), name: `Station ${i + 1}`, number: null, place, district: null, capacity: DOCKS };
  });

/** The readings of each hour in turn, in order of time. */
export function* hoursOfCity(days: number): Generator<Reading[]> {
  const random = randomLcg(1);
  const gapMs = () => 1000 * Math.ceil((-Math.log(1 - random()) * DAY_MS) / CHANGES_PER_DAY / 1000);
  const stations = Array.from({ length: STATIONS }, (_, i) => {
    return { id: String(i + 1), bikes: DOCKS / 2, readMs: FROM_MS - HEARTBEAT_MS, changeMs: FROM_MS + gapMs() };
  });
  for (let endMs = FROM_MS + HOUR_MS; endMs <= FROM_MS + days * DAY_MS; endMs += HOUR_MS) {
    const readings: Reading[] = [];
    for (const station of stations) {
      for (;;) {
        const timeMs = Math.min(station.changeMs, station.readMs + HEARTBEAT_MS);
        if (timeMs >= endMs) break;
        if (timeMs === station.changeMs) {
          station.bikes = Math.max(0, Math.min(DOCKS, station.bikes + (random() < 0.5 ? 1 : -1)));
          station.changeMs += gapMs();
        }
        station.readMs = timeMs;
        const { id, bikes } = station;
        readings.push({ kind: "reading", station: id, timeMs, bikes, freeDocks: DOCKS - bikes, closed: false });
      }
    }
    yield readings.sort((a, b) => a.timeMs - b.timeMs);
  }
}
