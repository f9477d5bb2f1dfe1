import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomInt, randomLcg } from "d3-random";

export const HOUR = 3_600_000;

export function seeded(seed: number) {
  const next = randomLcg(seed * 7919 + 1);
  const below = (limit: number) => randomInt.source(next)(limit)();
  const pick = <T>(items: readonly T[]) => items[below(items.length)]!;
  const shuffled = <T>(items: readonly T[]) =>
    items
      .map((item) => [next(), item] as const)
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item);
  return { next, below, pick, shuffled, chance: (odds: number) => next() < odds };
}

let made = 0;

/** A trip row, as the readers give it. */
export const trip = (start: string | number, origin: number | null, destination: number | null, more = {}) => ({
  kind: "trip" as const,
  id: `${++made}`.padStart(24, "0"),
  startMs: new Date(start).getTime(),
  durationS: 600,
  origin,
  destination,
  user: `user-${made}` as string | null,
  userType: 1,
  ageRange: 4,
  ...more,
});

export const times = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i));

/** Simulated trips in order of start, with all that real files hold: odd durations, repeats, missing ends and codes. */
export function someTrips(
  seed: number,
  { count = 200, from = "2019-10-25T20:00Z", hours = 72, stations = 12, whole = false } = {},
) {
  const { below, pick, chance } = seeded(seed);
  // Low ids are left more often than they are reached, so that alerts open.
  const station = (bias: number) =>
    !whole && chance(0.03) ? null : 1 + Math.floor(stations * (below(1000) / 1000) ** bias);
  const trips = times(count, (i) =>
    trip(
      Date.parse(from) + below(hours) * HOUR + (whole || chance(0.5) ? 0 : below(3600) * 1000),
      station(2),
      station(0.7),
      {
        id: `${seed.toString(16).padStart(8, "0")}${i.toString(16).padStart(16, "0")}`,
        durationS: chance(0.04) ? pick([-2737, 0, 90_000, 88 * 86_400]) : below(5400),
        user: chance(0.1) ? null : `code${below(count / 2)}`,
        userType: pick([0, 1, 1, 1, 2, 3, 6]),
        ageRange: below(7),
      },
    ),
  );
  return [...trips, ...trips.filter(() => chance(0.03))].sort((a, b) => a.startMs - b.startMs);
}

/** In the layout of EMT's files. */
export const jsonLine = (row) =>
  JSON.stringify({
    _id: { $oid: row.id },
    user_day_code: row.user ?? "",
    user_type: row.userType,
    travel_time: row.durationS,
    idunplug_station: row.origin,
    ageRange: row.ageRange,
    idplug_station: row.destination,
    unplug_hourTime: new Date(row.startMs).toISOString().replace(".000", ""),
  });

export const CSV_HEADER = "start,end,origin,destination,id,user\n";
/** In the plain layout. */
export const csvLine = ({ startMs, durationS, origin, destination, id, user }) =>
  `${[...[startMs, startMs + 1000 * durationS].map((ms) => new Date(ms).toISOString()), origin, destination, id, user]}\n`;

/** Text is written as it is. */
export function writeTrips(folder: string, rows: readonly unknown[], name = "trips.json") {
  writeFileSync(join(folder, name), rows.map((row) => `${typeof row === "string" ? row : jsonLine(row)}\n`).join(""));
  return join(folder, name);
}

export const reading = (
  time: string | number,
  station: string,
  bikes: number,
  freeDocks: number | null,
  closed = false,
) => ({
  kind: "reading" as const,
  station,
  timeMs: new Date(time).getTime(),
  bikes,
  freeDocks,
  closed,
});

/** Simulated hourly snapshots of three stations, in the layout of EMT's files. */
export function writeStock(folder: string, from: string, hours: number) {
  const { below } = seeded(hours);
  const snapshots = times(hours, (hour) => {
    const stations = times(3, (i) => {
      return {
        id: i + 1,
        name: `Stop ${i + 1}`,
        activate: 1,
        no_available: Number(below(20) === 0),
        dock_bikes: below(7),
        free_bases: below(7),
      };
    });
    return JSON.stringify({
      _id: new Date(Date.parse(from) + hour * HOUR + 90_000).toISOString().slice(0, 19),
      stations,
    });
  });
  return writeTrips(folder, snapshots, "stock.json");
}
