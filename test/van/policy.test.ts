import fc from "fast-check";
import { expect, test } from "vitest";
import { Roads } from "../../vans/plan/roads.ts";
import { forecastFailures } from "../../vans/policy/failures.ts";
import { planInTurn } from "../../vans/policy/policy.ts";
import { at, calendar, DAY, inLine, steadyRates } from "./town.ts";

const FLOWS = { depot: [0, 0], filling: [0, 5], calm: [0.1, 0.1], draining: [5, 0], far: [4, 0] };
const IDS = Object.keys(FLOWS);
const roads = new Roads(inLine(IDS));
const rates = steadyRates(FLOWS);
const STOCK = { depot: 0, filling: 20, calm: 10, draining: 0, far: 0 };
const idle = (more = {}) => ({ station: "depot", load: 0, freeMs: 0, ...more });

function plan(vans, stock = STOCK, nowMs = at(9), capacity = 20) {
  const forecast = forecastFailures(rates, new Map(IDS.map((id) => [id, 20])), nowMs);
  const turns = [
    ...planInTurn({ nowMs, calendar, roads, capacity, stock: new Map(Object.entries(stock)), vans }, forecast),
  ];
  return vans.map((_, i) => turns.flatMap(({ van, stop }) => (van === i && stop) || []));
}
const stationsOf = (stops) => stops.map(({ station }) => station);

test("fetches bikes from a station that is filling, and takes them to those that are draining", () => {
  const [stops] = plan([idle()]);
  expect(stops[0]).toMatchObject({ station: "filling", timeMs: at(9) + (174 + 180) * 1000, found: 20 });
  expect(stops[0].avoids).toBeGreaterThan(3);
  expect(stationsOf(stops.filter(({ bikes }) => bikes < 0))).toEqual(expect.arrayContaining(["draining", "far"]));
});

test("fetches bikes at a small loss when that lets it avoid more", () => {
  const [[first, second]] = plan([idle()], { calm: 10, draining: 0 });
  expect([first.station, second.station]).toEqual(["calm", "draining"]);
  expect(first.avoids).toBeLessThan(0);
});

test("stays where it is when nothing is gained", () => {
  expect(plan([idle()], { depot: 5, calm: 10 })).toEqual([[]]);
});

test("two vans share the work", () => {
  const plans = plan([idle({ load: 20 }), idle({ load: 20 })], { draining: 0, far: 0 });
  const leftAt = (id) => plans.flat().reduce((sum, { station, bikes }) => sum - (station === id ? bikes : 0), 0);
  expect(new Set(plans.map(([first]) => first.station)).size).toBe(2);
  expect(Math.min(leftAt("draining"), leftAt("far"))).toBeGreaterThan(10);
});

test("a promised stop stays first, however useless it has become, and other vans count on it", () => {
  const promise = (station, bikes) => idle({ load: 20, heading: { station, timeMs: at(9.5), bikes } });
  expect(plan([promise("filling", -3)])[0][0]).toMatchObject({ station: "filling", timeMs: at(9.5), bikes: -3 });
  expect(plan([promise("calm", -3)], { far: 0 })[0][0]).toMatchObject({ station: "calm" });
  expect(plan([idle({ load: 20 })], { draining: 0, far: 0 })[0][0].station).toBe("draining");
  expect(plan([idle({ load: 20 }), promise("draining", -20)], { draining: 0, far: 0 })[0][0].station).toBe("far");
});

test("on arrival the amount is chosen for the stock that is there", () => {
  const arrived = idle({ heading: { station: "filling", timeMs: at(8) } });
  expect(plan([arrived], { ...STOCK, filling: 4 })[0][0]).toMatchObject({
    station: "filling",
    timeMs: at(9),
    bikes: 4,
  });
  expect(plan([arrived], { ...STOCK, filling: 0 })[0][0]).toMatchObject({ station: "filling", bikes: 0 });
});

test("a skipped station is left to other vans", () => {
  const [skipper, other] = plan([idle({ skipped: ["filling", "gone"] }), idle()]);
  expect(stationsOf(skipper)).not.toContain("filling");
  expect(stationsOf(other)).toContain("filling");
});

test("at night it plans the start of the next shift", () => {
  expect(plan([idle()], STOCK, at(23))[0][0].timeMs).toBe(at(6, DAY + 1) + (174 + 180) * 1000);
});

test("every plan can be driven, and the same situation gives the same plan", () => {
  const van = fc.record({ station: fc.constantFrom(...IDS), load: fc.nat(7), freeMs: fc.constantFrom(0, at(21.2)) });
  const stocks = fc.record(Object.fromEntries(IDS.map((id) => [id, fc.nat(20)])), { requiredKeys: [] });
  let stops = 0;
  const property = fc.property(fc.array(van, { maxLength: 3 }), stocks, (vans, stock) => {
    const plans = plan(vans, stock, at(21), 7);
    expect(plan(vans, stock, at(21), 7)).toEqual(plans);
    for (const [index, round] of plans.entries()) {
      let last = { ...vans[index], freeMs: Math.max(at(21), vans[index].freeMs) };
      for (const { station, timeMs, bikes, load, found } of round) {
        const driveS = roads.seconds(roads.indexOf(last.station), roads.indexOf(station));
        expect([timeMs, load]).toEqual([last.freeMs + (driveS + 180) * 1000, last.load + bikes]);
        expect(Math.min(load, 7 - load, found - bikes, 20 - found + bikes, at(22) - timeMs)).toBeGreaterThanOrEqual(0);
        expect(stock).toHaveProperty(station);
        last = { station, load, freeMs: timeMs + 30_000 * Math.abs(bikes) };
        stops++;
      }
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
  expect(stops).toBeGreaterThan(50);
});
