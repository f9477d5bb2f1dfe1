import { expect, test } from "vitest";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { forecastFailures, stepBack } from "../../vans/policy/failures.ts";
import { Rates } from "../../vans/policy/rates.ts";
import { RENTALS, RETURNS, slotAt } from "../../vans/policy/station-rates.ts";
import { at, calendar, DAY, steadyRates } from "./town.ts";

const rateAt = (rates, flow, hours, day = DAY) => rates.perHour("A", flow, slotAt(calendar, at(hours, day)).slot);
const near = (value, share = 0.1) => expect.toSatisfy((found) => Math.abs(found / value - 1) < share);

/** Learns three weeks of readings, ten minutes apart. `stockAt` takes the number of the reading within its day. */
function fromStock(stockAt) {
  const rates = new Rates(calendar);
  for (let day = DAY - 21; day < DAY; day++) {
    const reading = (n) => ({ station: "A", timeMs: at(0, day) + n * 10 * MINUTE_MS, freeDocks: 9, ...stockAt(n) });
    for (let n = 0; n < 144; n++) rates.compare(reading(n), reading(n + 1));
  }
  return rates;
}

test("learns rentals and returns for each half hour and day type", () => {
  const rates = new Rates(calendar);
  for (let day = DAY - 28; day < DAY; day++) {
    rates.watch("A", at(0, day), at(24, day), { rentals: true, returns: true });
    const flow = calendar.at(at(12, day)).weekend ? RETURNS : RENTALS;
    for (const hours of [7.5, 8, 8.5]) rates.count("A", flow, at(hours, day), 6);
  }
  expect([rateAt(rates, RENTALS, 8), rateAt(rates, RETURNS, 8, DAY + 3)]).toEqual([near(12), near(12, 0.15)]);
  expect(rateAt(rates, RETURNS, 8)).toBeLessThan(0.5);
  expect([rateAt(rates, RENTALS, 12), rates.perHour("unseen", RENTALS, 0)]).toEqual([0, 0]);
});

test("time spent empty or full does not lower a rate", () => {
  const rates = steadyRates({ A: [4, 2] });
  const before = [rateAt(rates, RENTALS, 8), rateAt(rates, RETURNS, 8)];
  rates.watch("A", at(0), at(0, DAY + 14), { rentals: false, returns: true });
  expect(rateAt(rates, RENTALS, 8)).toBe(before[0]);
  expect(rateAt(rates, RETURNS, 8)).toBeLessThan(before[1] / 2);
});

test("from stock alone, falls are rentals, and a van's jump and the time spent empty are left out", () => {
  // Every four hours a van brings 12 bikes. They go at one in ten minutes, and then the station stands empty.
  const rates = fromStock((n) => ({ bikes: Math.max(0, 12 - (n % 24)) }));
  expect(rateAt(rates, RENTALS, 8.5)).toEqual(near(6));
  expect(rateAt(rates, RENTALS, 10)).toBeGreaterThan(3);
  expect(rateAt(rates, RETURNS, 7.5)).toBe(0);
});

test("from stock alone, rises are returns, and a closed station teaches nothing", () => {
  expect(
    rateAt(
      fromStock((n) => ({ bikes: 2 * n })),
      RETURNS,
      8,
    ),
  ).toEqual(near(12));
  expect(
    rateAt(
      fromStock((n) => ({ bikes: 2 * n, closed: true })),
      RETURNS,
      8,
    ),
  ).toBe(0);
});

test.each([{ freeDocks: 0 }, { refusesReturns: true }])("hours with %j do not lower the rate of returns", (state) => {
  const rates = steadyRates({ A: [0, 6] });
  const before = rateAt(rates, RETURNS, 8);
  const [from, to] = [8, 9].map((hours) => ({ station: "A", timeMs: at(hours), bikes: 5, freeDocks: 5 }));
  rates.compare({ ...from, ...state }, { ...to, ...state });
  expect(rateAt(rates, RETURNS, 8)).toBe(before);
  rates.compare(from, to);
  expect(rateAt(rates, RETURNS, 8)).toBeLessThan(before);
});

test("a quiet morning lowers the next hours, and not the next day", () => {
  const rates = steadyRates({ A: [400, 400] });
  rates.watch("A", at(0), at(9), { rentals: true, returns: true });
  expect(rates.busyness(RENTALS, at(9))).toBeLessThan(0.2);
  expect(rates.busyness(RENTALS, at(9, DAY + 1))).toEqual(near(1, 0.01));
});

test("saved rates go on exactly as the unsaved do, and do not grow", () => {
  const rates = steadyRates({ A: [4, 2], B: [0, 7] });
  const saved = structuredClone(rates.save());
  const both = [rates, new Rates(calendar, saved)];
  for (const each of both) {
    each.watch("A", at(0), at(9, DAY + 30), { rentals: true, returns: true });
    each.count("A", RENTALS, at(8, DAY + 30));
  }
  expect(both[1].save()).toEqual(both[0].save());
  expect(both[1].save()).not.toEqual(saved);
  expect(rates.save().stations.map(([, bytes]) => bytes.length)).toEqual([3072, 3072]);
});

test("with rentals only, the expected failures are the Poisson riders beyond the stock", () => {
  const failures = new Float64Array(7);
  for (let step = 0; step < 4000; step++) stepBack(failures, 0.001, 0, 1);
  const chance = (riders) => (riders === 0 ? Math.exp(-4) : (chance(riders - 1) * 4) / riders);
  const beyond = (bikes) => Array.from({ length: 40 }, (_, n) => n * chance(bikes + n)).reduce((a, b) => a + b);
  expect([...failures]).toEqual([0, 1, 2, 3, 4, 5, 6].map((bikes) => near(beyond(bikes), 0.01)));
});

test("returns mirror rentals, and with no docks every rider fails", () => {
  const [out, back, none] = [6, 6, 1].map((length) => new Float64Array(length));
  stepBack(out, 9, 2, 1);
  stepBack(back, 2, 9, 1);
  stepBack(none, 9, 2, 0.5);
  expect([...out, ...none]).toEqual([...back.reverse(), 5.5].map((value) => expect.closeTo(value, 9)));
});

test("the best stock is high where riders leave, low where they arrive, and half where they do both", () => {
  const rates = steadyRates({ A: [6, 0], B: [0, 6], C: [3, 3] });
  const { stations } = forecastFailures(rates, new Map(["A", "B", "C"].map((id) => [id, 10])), at(9));
  const best = [...stations.values()].map(({ failures }) => failures.indexOf(Math.min(...failures.slice(0, 11))));
  expect(best).toEqual([expect.toBeOneOf([9, 10]), expect.toBeOneOf([0, 1]), 5]);
});
