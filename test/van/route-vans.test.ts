import fc from "fast-check";
import { expect, test } from "vitest";
import { routeVans } from "../../index.ts";

const total = (numbers) => numbers.reduce((sum, number) => sum + number, 0);
const lengthOf = ({ distance }, route) => total([...route, 0].map((to, stop) => distance[route[stop - 1] ?? 0][to]));
const bikesOf = ({ demand }, stations) => total(stations.map((station) => Math.abs(demand[station])));

function isSound(problem, route) {
  const { demand, capacity, shift = Infinity, perStop = 0, perBike = 0 } = problem;
  const loads = [0, ...route.map((_, stop) => total(route.slice(0, stop + 1).map((station) => demand[station])))];
  const used = lengthOf(problem, route) + perStop * route.length + perBike * bikesOf(problem, route);
  return Math.max(...loads) - Math.min(...loads) <= capacity && used <= shift;
}

/** The most bikes and then the least distance, from every way to put each station anywhere or, if allowed, nowhere. */
function bruteForce(problem, routes = [], station = 1) {
  if (station === problem.demand.length) {
    if (!routes.every((route) => isSound(problem, route))) return { bikes: -1, distance: 0 };
    return { bikes: bikesOf(problem, routes.flat()), distance: total(routes.map((route) => lengthOf(problem, route))) };
  }
  const ways = routes.flatMap((route, van) =>
    [...route, 0].map((_, at) => routes.with(van, route.toSpliced(at, 0, station))),
  );
  if (routes.length < (problem.vans ?? Infinity)) ways.push([...routes, [station]]);
  if (problem.vans !== undefined) ways.push(routes);
  return ways
    .map((way) => bruteForce(problem, way, station + 1))
    .sort((a, b) => b.bikes - a.bikes || a.distance - b.distance)[0];
}

const listOf = (item, length) => fc.array(item, { minLength: length, maxLength: length });
/** Asymmetric, and with detours that may be shorter than the direct road. */
const problems = (bikes) =>
  fc.integer({ min: 2, max: 7 }).chain((size) =>
    fc.record({
      distance: listOf(listOf(fc.integer({ min: 0, max: 50 }), size), size),
      demand: listOf(bikes, size),
      capacity: fc.constant(6),
    }),
  );

async function expectOptimum(problem) {
  const { routes, distance, unserved } = await routeVans({ ...problem, iterations: 3000 });
  expect([...routes.flat(), ...unserved].sort()).toEqual([...problem.demand.keys()].slice(1));
  expect(routes.filter((route) => !isSound(problem, route))).toEqual([]);
  expect(routes.length).toBeLessThanOrEqual(problem.vans ?? Infinity);
  expect(distance).toBe(total(routes.map((route) => lengthOf(problem, route))));
  expect({ bikes: bikesOf(problem, routes.flat()), distance }).toEqual(bruteForce(problem));
}

test("finds the shortest routes of small problems", () =>
  fc.assert(fc.asyncProperty(problems(fc.integer({ min: -6, max: 6 })), expectOptimum), { seed: 1, numRuns: 40 }));

test("serves the most bikes that a fleet and a shift allow", () => {
  const limits = fc.record({ vans: fc.nat(2), shift: fc.nat(200), perStop: fc.nat(5), perBike: fc.nat(2) });
  const bikes = fc.constantFrom(-7, -6, -4, -3, -1, 1, 2, 3, 5, 6);
  const property = fc.asyncProperty(problems(bikes), limits, (problem, more) => expectOptimum({ ...problem, ...more }));
  return fc.assert(property, { seed: 1, numRuns: 60 });
});

const ring = (size) => ({
  distance: Array.from({ length: size }, (_, a) => Array.from({ length: size }, (_, b) => (a * 7 + b * b) % 31)),
  demand: Array.from({ length: size }, (_, station) => ((station * 5) % 11) - 5),
  capacity: 7,
});

test("a seed and a count of iterations give the same routes, and another seed gives others", async () => {
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => routeVans({ ...ring(40), iterations: 200, seed })),
  );
  expect(again).toEqual(first);
  expect(other.routes).not.toEqual(first.routes);
});

test("with no time at all, every station is still served soundly", async () => {
  const { routes, unserved } = await routeVans({ ...ring(40), seconds: 0 });
  expect([routes.flat().length, unserved]).toEqual([39, []]);
  expect(routes.every((route) => isSound(ring(40), route))).toBe(true);
});

test("a depot alone needs no route", async () => {
  const found = await routeVans({ distance: [[0]], demand: [0], capacity: 1, seconds: 100 });
  expect(found).toEqual({ routes: [], distance: 0, unserved: [] });
});

test("lets timers run, and stops when its signal aborts", async () => {
  const search = routeVans({ ...ring(40), seconds: 3600, signal: AbortSignal.timeout(30) });
  await expect(search).rejects.toMatchObject({ name: "TimeoutError" });
});

test.each([
  [{ capacity: 0 }, "capacity"],
  [{ demand: [0, 1] }, "2 rows"],
  [{ demand: [0, 1.5, 1] }, "demand[1] is 1.5"],
  [{ demand: [0, 1, -8] }, "demand[2] is -8"],
  [
    {
      distance: [
        [0, 1, 1],
        [1, 0],
        [1, 1, 0],
      ],
    },
    "distance[1]",
  ],
  [
    {
      distance: [
        [0, 1, 1],
        [1, 0, null],
        [1, 1, 0],
      ],
    },
    "distance[1][2] is null",
  ],
  [
    {
      distance: [
        [0, -1, 1],
        [1, 0, 1],
        [1, 1, 0],
      ],
    },
    "distance[0][1] is -1",
  ],
  [{ seconds: Infinity }, "seconds"],
  [{ vans: 1.5 }, "vans"],
  [{ seed: "a" }, "seed"],
])("refuses %j", async (wrong, cause) => {
  const refusal = { code: "USAGE", message: expect.stringContaining(cause) };
  await expect(routeVans({ ...ring(3), ...wrong })).rejects.toMatchObject(refusal);
});
