import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../common/collections.ts";
import { greatCircleKm } from "../../domain/station.ts";
import { loadTransport } from "../../vans/plan/transport.ts";

const transport = await loadTransport();
const site = (station, bikes, north, east = 0) => ({
  station,
  bikes,
  place: { latitude: 40.4 + north / 100, longitude: -3.7 + east / 100 },
});

/** For every single bike, it tries every destination, and also leaving the bike where it is. */
function bruteForce(gaining, losing, maxKm) {
  const bikes = gaining.flatMap((origin) => Array(origin.bikes).fill(origin));
  const wanted = losing.map((destination) => destination.bikes);
  const from = (index) => {
    if (index === bikes.length) return { bikes: 0, km: 0 };
    let best = from(index + 1);
    for (const [to, destination] of losing.entries()) {
      const km = greatCircleKm(bikes[index].place, destination.place);
      if (wanted[to] === 0 || km > maxKm) continue;
      wanted[to]--;
      const rest = from(index + 1);
      wanted[to]++;
      const tried = { bikes: rest.bikes + 1, km: rest.km + km };
      if (tried.bikes > best.bikes || (tried.bikes === best.bikes && tried.km < best.km)) best = tried;
    }
    return best;
  };
  return from(0);
}

const sites = (prefix, mostBikes) =>
  fc
    .array(fc.tuple(fc.integer({ min: 1, max: mostBikes }), fc.nat(5), fc.nat(5)), { maxLength: 4 })
    .map((all) => all.map((fields, index) => site(`${prefix}${index}`, ...fields)));

test("moves as many bikes as brute force, at the same cost, within every bound", () => {
  const limits = fc.constantFrom(Number.POSITIVE_INFINITY, 0, 1.5, 3, 4.5);
  fc.assert(
    fc.property(sites("g", 2), sites("l", 3), limits, (gaining, losing, maxKm) => {
      const moves = transport(gaining, losing, maxKm);
      const best = bruteForce(gaining, losing, maxKm);
      expect(sum(moves, (move) => move.bikes)).toBe(best.bikes);
      expect(sum(moves, (move) => move.bikes * move.km)).toBeCloseTo(best.km, 6);
      expect(moves.every((move) => move.km <= maxKm && move.bikes > 0)).toBe(true);
      for (const { station, bikes } of [...gaining, ...losing]) {
        const own = moves.filter((move) => move.origin === station || move.destination === station);
        expect(sum(own, (move) => move.bikes)).toBeLessThanOrEqual(bikes);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("gives up a long chain of free moves for one more bike", () => {
  const steps = [...Array(30).keys()];
  const gaining = steps.map((step) => site(`g${step}`, 1, step));
  const losing = steps.map((step) => site(`l${step}`, 1, step + 1));
  const pairs = transport(gaining, losing, 1.2).map((move) => [move.origin, move.destination]);
  expect(pairs).toEqual(steps.map((step) => [`g${step}`, `l${step}`]));
});

test("a quarter of the equator is a quarter of the Earth's girth", () => {
  expect(greatCircleKm({ latitude: 0, longitude: 0 }, { latitude: 0, longitude: 90 })).toBeCloseTo(10_007.56, 2);
  expect(greatCircleKm({ latitude: 60, longitude: 0 }, { latitude: 60, longitude: 180 })).toBeCloseTo(6671.7, 1);
});
