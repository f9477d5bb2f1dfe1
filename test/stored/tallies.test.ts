/**
 * Pipelines store only the names of built-in tallies. If a tally's meaning changed, old and new counts would be mixed.
 */
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { ANALYSES } from "../../analyses/list.ts";
import { samples } from "../../analyses/own/functions.ts";

test("a built-in tally counts what it did; to change one, give it a new name", () => {
  const numbered = samples().filter(({ trip }) =>
    [trip.origin, trip.destination].every((id) => typeof id !== "string"),
  );
  const fingerprints = ANALYSES.flatMap(({ tallies }) => tallies).map(({ name, where, key }) => {
    const keys = numbered.map(({ trip, start }, i) => {
      const end = { station: trip.destination ?? 0, arrives: i % 2 === 0 };
      return (where?.(trip, start) ?? true) ? key.map(({ of }) => of(trip, start, end)) : null;
    });
    return `${name} ${createHash("sha256").update(JSON.stringify(keys)).digest("hex").slice(0, 8)}`;
  });
  expect(fingerprints).toMatchInlineSnapshot(`
    [
      "days 7938c161",
      "days/starts 5fffd87e",
      "days/corrected 7938c161",
      "weekdays/days 1fedd5b2",
      "weekdays/median_duration_s fce6d608",
      "months/days 87d281be",
      "calendar-months/years a5b1cce0",
      "quarters/departures a0815d22",
      "zones-by-quarter/departures 175b1ee8",
      "deficit-by-band/departures 5f5794f9",
      "stations-by-weekday/departures fc92bc37",
      "hours-by-age 92fad41f",
      "ages/median_duration_s 1578e115",
      "user-types/median_duration_s d4d70310",
      "routes-by-age c50a30ef",
      "round-trips 6f0b660b",
      "busiest-stations/age_range/station ec3f87eb",
      "busiest-stations/user_type/station a8b210d9",
      "busiest-stations/weekday/station 10fa93b8",
      "monthly-deficit/deficit d9a7a2cb",
      "strongest-flows f847df70",
    ]
  `);
});
