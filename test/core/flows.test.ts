import { expect, test } from "vitest";
import { MOST_FLOWS } from "../../analyses/tables/strongest-flows.ts";
import { inputOf, trips } from "../report/fixture.ts";

const ride = (count, origin, destination, rest = {}) => trips(count, "2019-09-02T08", origin, destination, rest);

test("flows count every age and each direction apart, but no round trip, unknown end or lone trip", () => {
  const all = [
    ride(2, 1, 2),
    ride(3, 1, 2, { ageRange: 0 }),
    ride(2, 2, 1),
    ride(9, 3, 3),
    ride(9, 3, null),
    ride(1, 2, 3),
  ];
  expect(inputOf(all.flat()).flows).toEqual([
    { origin: "1", destination: "2", trips: 5 },
    { origin: "2", destination: "1", trips: 2 },
  ]);
});

test("the strongest are kept, and the lower ids win a tie, in whatever order the trips come", () => {
  const pairs = Array.from({ length: 200 }, (_, at) => ({ origin: at + 1, trips: 2 + ((at * 7) % 5) }));
  const wanted = pairs
    .toSorted((a, b) => b.trips - a.trips || a.origin - b.origin)
    .slice(0, MOST_FLOWS)
    .map(({ origin, trips }) => ({ origin: String(origin), destination: "999", trips }));
  for (const order of [pairs, pairs.toReversed()]) {
    expect(inputOf(order.flatMap(({ origin, trips }) => ride(trips, origin, 999))).flows).toEqual(wanted);
  }
});
