/** Random definitions. Each is refused for a stated reason, or gives what plain loops over the trips give. */
import { expect, test } from "vitest";
import * as words from "../../analyses/own/vocabulary.ts";
import { calendar } from "../support/core.ts";
import { seeded, someTrips } from "../support/trips.ts";
import { countFor } from "./counting.ts";

const dateOf = ({ start }) => new Date(start.day * 86_400_000).toISOString().slice(0, 10);
const OF_DATES = {
  date: dateOf,
  year: ({ start }) => start.year,
  quarter: ({ start }) => Math.ceil(start.month / 3),
  month: (one) => dateOf(one).slice(0, 7),
  weekday: ({ start }) => ["mon", "tue", "wed", "thu", "fri", "sat", "sun"][start.weekday],
  dayType: ({ start }) => (start.weekend ? "weekend" : "weekday"),
};
const OF_ENDS = {
  station: ({ station }) => station,
  zone: ({ station }) => (typeof station === "number" ? Math.floor(station / 10) : null),
  direction: ({ arrives }) => (arrives ? "arrivals" : "departures"),
  side: ({ station }) => (typeof station === "string" ? "Ópera, sur" : "norte"),
};
const KEYS = {
  ...OF_DATES,
  ...OF_ENDS,
  hour: ({ start }) => start.hour,
  band: ({ start }) => start.band,
  ageRange: ({ trip }) => trip.ageRange,
  userType: ({ trip }) => trip.userType,
  duration: ({ trip }) => trip.durationS,
  origin: ({ trip }) => trip.origin,
  destination: ({ trip }) => trip.destination,
  quarterHours: ({ trip }) => (trip.ageRange === 0 ? null : Math.floor(trip.durationS / 900)),
};
const VOCABULARY = {
  ...words,
  side: {
    perEnd: true,
    of: (_trip, _start, end) => typeof end.station === "string",
    label: (is) => (is ? "Ópera, sur" : "norte"),
  },
  quarterHours: { of: (trip) => (trip.ageRange === 0 ? null : Math.floor(trip.durationS / 900)) },
  seconds: { of: (row) => row.durationS },
};
const WHERES = [
  undefined,
  undefined,
  words.movesABike,
  (trip, start) => trip.origin === "B7" || start.hour > 15,
  () => false,
];
const OF_TRIPS = ["count", "meanDuration", "medianDuration", "seconds"];

const endsOf = (one) =>
  [
    { ...one, station: one.trip.origin, arrives: false },
    { ...one, station: one.trip.destination, arrives: true },
  ].filter(({ station }) => station !== null);
const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

function naive(trips, where, keys, measures) {
  const all = trips.map((trip) => ({
    trip: trip.userType === 3 ? { ...trip, ageRange: 0 } : trip,
    start: calendar.at(trip.startMs),
  }));
  const chosen = all.filter(({ trip, start }) => where?.(trip, start) ?? true);
  const isOfEnds = keys.some((key) => key in OF_ENDS);
  const groups = new Map();
  for (const one of isOfEnds ? chosen.flatMap(endsOf) : chosen) {
    const key = JSON.stringify(keys.map((name) => KEYS[name](one)));
    groups.set(key, [...(groups.get(key) ?? []), one]);
  }
  const isDay = (day) => all.some(({ start }) => start.day === day && start.hour >= 3);
  const usersOn = (day) => new Set(all.flatMap(({ trip, start }) => (start.day === day && trip.user) || [])).size;
  return [...groups].flatMap(([key, group]) => {
    const ends = isOfEnds ? group : group.flatMap(endsOf);
    const arrivals = ends.filter(({ arrives }) => arrives).length;
    const seconds = [...new Set(group.map(({ trip }) => trip))].map(({ durationS }) => durationS).sort((a, b) => a - b);
    const rides = seconds.filter((length) => length >= 0 && length <= 86_400);
    const days = [...new Set(group.map(({ start }) => start.day))];
    const withUsers = () => days.filter((day) => usersOn(day) > 0 && isDay(day)).length;
    const values = {
      count: () => seconds.length,
      share: () => (100 * seconds.length) / chosen.length,
      seconds: () => total(rides),
      meanDuration: () => (rides.length > 0 ? total(rides) / rides.length : null),
      medianDuration: () => rides[Math.ceil(rides.length / 2) - 1] ?? null,
      dayCount: () => days.filter(isDay).length,
      meanDailyUsers: () => (withUsers() > 0 ? total(days.filter(isDay).map(usersOn)) / withUsers() : null),
      departures: () => ends.length - arrivals,
      arrivals: () => arrivals,
      deficit: () => ends.length - 2 * arrivals,
      movements: () => ends.length,
    };
    if (ends.length === 0 && measures.every((name) => OF_ENDS_MEASURES.includes(name))) return [];
    return [[...JSON.parse(key), ...measures.map((name) => values[name]())]];
  });
}
const OF_ENDS_MEASURES = ["departures", "arrivals", "deficit", "movements"];
const MEASURES = [...OF_TRIPS, ...OF_ENDS_MEASURES, "share", "dayCount", "meanDailyUsers"];

const mustBeRefused = (where, keys, measures) =>
  (keys.some((key) => key in OF_ENDS) &&
    measures.some((name) => name === "share" || (OF_TRIPS.includes(name) && !keys.includes("direction")))) ||
  (measures.includes("meanDailyUsers") && (where !== undefined || keys.some((key) => !(key in OF_DATES))));

test.each([1, 2, 3])("seed %i", (seed) => {
  const { below, pick, shuffled, chance } = seeded(seed);
  const id = (station) => (chance(0.15) ? null : station === 7 ? "B7" : station === 3 ? "A3" : station);
  const trips = someTrips(seed, { count: 250, from: "2019-12-27T20:00Z", hours: 24 * 8 }).map((trip, i) => ({
    ...trip,
    id: `${i}`.padStart(24, "0"),
    origin: id(trip.origin),
    destination: id(trip.destination),
  }));
  const picked = (names) => Object.fromEntries(names.map((name) => [name, VOCABULARY[name]]));
  const accepted = [];
  for (let i = 0; i < 50; i++) {
    const where = pick(WHERES);
    const keys = shuffled(Object.keys(chance(0.2) ? OF_DATES : KEYS)).slice(0, below(3));
    const measures = shuffled(MEASURES).slice(0, 1 + below(3));
    const definition = { name: `t${i}`, where, by: picked(keys), measures: picked(measures) };
    if (mustBeRefused(where, keys, measures)) expect(() => words.table(definition)).toThrow(/cannot measure/);
    else
      accepted.push({
        definition,
        wanted: naive(trips, where, keys, measures),
        title: `${keys} | ${measures} | ${where}`,
      });
  }
  expect(accepted.length).toBeGreaterThan(20);
  const { tables } = countFor(
    accepted.map(({ definition }) => definition),
    trips,
  );
  const lines = (rows) => rows.map((row) => JSON.stringify(row)).sort();
  for (const [i, { wanted, title }] of accepted.entries()) expect(lines(tables[i].rows), title).toEqual(lines(wanted));
});
