/** Simulated periods of trips, and corrections of them. */
import { expect } from "vitest";
import { scratchFolder } from "./cli.ts";
import { someTrips, writeTrips } from "./trips.ts";

/**
 * Three whole days from this date on, in Madrid's summer time. Version 0 has a bad row, and a station that later ones
 * lack.
 */
export function period(date: string, version = 0, folder = scratchFolder(), { hours = 72 } = {}) {
  const trips = someTrips(Number(date.slice(5).replace("-", "")), {
    count: 900,
    from: `${date}T00:00+02:00`,
    hours,
    stations: 12,
    whole: true,
  })
    // The releases counted the ages of staff and implausible durations in ways that cannot be corrected.
    .filter(({ userType, durationS }) => userType !== 3 && durationS >= 0 && durationS < 86_400);
  const isCorrected = ({ startMs }) => startMs >= Date.parse(`${date}T00:00+02:00`) + 2 * 86_400_000;
  const rows = trips.flatMap((trip, i) => {
    if (!isCorrected(trip)) return trip;
    if (version === 0) return i % 3 === 0 ? { ...trip, origin: 99 } : trip;
    return i % (5 + version) === 0 ? [] : trip;
  });
  return writeTrips(folder, version === 0 ? [...rows, "{ not a trip"] : rows, `${date}.json`);
}

const TOPICS = ["results", "alerts", "rejected"];

export const recordsOf = async (pipeline) =>
  Object.fromEntries(await Promise.all(TOPICS.map(async (topic) => [topic, await pipeline.records(topic)])));

/** The records that came after `before`. It fails if one repeats its key's value. */
export function changesSince(before, after) {
  return Object.fromEntries(
    TOPICS.map((topic) => {
      const stateOf = ({ partition: _, offset: __, first: ___, ...value }) => JSON.stringify(value);
      const placeOf = ({ partition, offset }) => `${partition}/${offset}`;
      const [old, last] = [
        new Set(before[topic].map(placeOf)),
        new Map(before[topic].map((one) => [one.key, stateOf(one)])),
      ];
      const changes = after[topic].filter((record) => !old.has(placeOf(record)));
      expect(changes.filter((record) => last.get(record.key) === stateOf(record))).toEqual([]);
      return [topic, changes];
    }),
  );
}
