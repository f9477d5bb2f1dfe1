import { expect, test } from "vitest";
import { nextMoves } from "../../vans/plan/next-moves.ts";

const movesFor = (stations) =>
  nextMoves(
    Object.entries(stations).map(([station, { km = 0, ...stock }]) => ({
      station,
      place: { latitude: km / 111.2, longitude: 0 },
      reading: { kind: "reading", station, timeMs: 0, freeDocks: 24 - stock.bikes, closed: false, ...stock },
      stale: false,
      forecasts: [],
    })),
  ).map(({ origin, destination, bikes }) => `${bikes} from ${origin} to ${destination}`);

test("no van drives to another city of the same feed", () => {
  expect(movesFor({ empty: { bikes: 0 }, full: { bikes: 24, km: 15 } })).toEqual(["8 from full to empty"]);
  expect(movesFor({ empty: { bikes: 0 }, full: { bikes: 24, km: 130 } })).toEqual([]);
});

test("no van drives for a bike or two, unless the station wants no more", () => {
  expect(movesFor({ empty: { bikes: 0 }, near: { bikes: 10 } })).toEqual([]);
  expect(movesFor({ small: { bikes: 0, freeDocks: 6 }, near: { bikes: 10 } })).toEqual(["2 from near to small"]);
});

test("of two empty stations, the larger is served first", () => {
  const moves = movesFor({ a: { bikes: 0, freeDocks: 9 }, b: { bikes: 0, freeDocks: 30 }, full: { bikes: 24 } });
  expect(moves).toEqual(["10 from full to b", "3 from full to a"]);
});

test("no bikes go to a station that takes no returns, and none is fetched to make room at a valet station", () => {
  expect(movesFor({ shut: { bikes: 0, refusesReturns: true }, full: { bikes: 24 } })).toEqual([]);
  expect(movesFor({ valet: { bikes: 60, freeDocks: null }, calm: { bikes: 8 } })).toEqual([]);
});
