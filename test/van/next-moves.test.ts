import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../common/collections.ts";
import { nextMoves } from "../../vans/plan/next-moves.ts";

const outlook = (
  station,
  { bikes, freeDocks = 24 - bikes, later = bikes, north = 0, closed = false, stale = false },
) => ({
  station,
  place: north === null ? null : { latitude: 40.4 + north / 100, longitude: -3.7 },
  reading: { kind: "reading", station, timeMs: 0, bikes, freeDocks, closed },
  stale,
  forecasts: [1, 3].map((hours) => ({ hours, bikes: later, pEmpty: 1 / (2 + later), pFull: 0 })),
});
const movesFor = (stations, options?) =>
  nextMoves(
    Object.entries(stations).map((entry) => outlook(...entry)),
    options,
  );

test("a calm city needs no van", () => {
  expect(movesFor({ a: { bikes: 5 }, b: { bikes: 19 } })).toEqual([]);
});

test("an empty station is filled from a full one rather than from a calm one as near", () => {
  const moves = movesFor({ empty: { bikes: 0 }, calm: { bikes: 18, north: 1 }, full: { bikes: 24, north: -1 } });
  expect(moves).toMatchObject([{ origin: "full", destination: "empty", bikes: 8 }]);
});

test("bikes go to a station that is about to empty, and not from one that will need them", () => {
  const stations = { a: { bikes: 9, later: 1 }, near: { bikes: 20, later: 6 }, far: { bikes: 20, north: 2 } };
  expect(movesFor(stations)).toMatchObject([{ origin: "far", destination: "a", bikes: 7 }]);
});

test("the most urgent comes first", () => {
  const stations = { a: { bikes: 2 }, b: { bikes: 0 }, c: { bikes: 20 } };
  expect(movesFor(stations, { most: 1 })).toMatchObject([{ destination: "b" }]);
});

test("moves are possible in any order, and spare closed, stale and unplaced stations", () => {
  const seldom = fc.nat(5).map((roll) => roll === 0);
  const station = fc.record({
    bikes: fc.nat(30),
    freeDocks: fc.option(fc.nat(30)),
    later: fc.nat(40),
    north: fc.option(fc.nat(5)),
    closed: seldom,
    stale: seldom,
  });
  let seen = 0;
  fc.assert(
    fc.property(fc.array(station, { size: "medium" }), fc.integer({ min: 1, max: 20 }), (stations, vanBikes) => {
      const moves = movesFor(stations, { most: 12, vanBikes });
      seen += moves.length;
      expect(moves.length).toBeLessThanOrEqual(12);
      for (const { origin, destination, bikes } of moves) {
        expect(Number.isInteger(bikes) && bikes >= 1 && bikes <= vanBikes && origin !== destination).toBe(true);
      }
      stations.forEach(({ bikes, freeDocks, north, closed, stale }, id) => {
        const usable = north !== null && !closed && !stale;
        const total = (end) => sum(moves, (move) => (move[end] === String(id) ? move.bikes : 0));
        expect(total("origin")).toBeLessThanOrEqual(usable ? bikes : 0);
        expect(total("destination")).toBeLessThanOrEqual(usable ? (freeDocks ?? Number.POSITIVE_INFINITY) : 0);
      });
    }),
    { seed: 1 },
  );
  expect(seen).toBeGreaterThan(100);
});
