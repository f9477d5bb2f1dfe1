import fc from "fast-check";
import { expect, test } from "vitest";
import { Calendar, HOUR_MS } from "../../domain/calendar.ts";
import { backtest } from "../../forecast/backtest.ts";
import { erraticReadings, MONDAY_MS, reading } from "./readings.ts";

const calendar = new Calendar();
const run = (readings, splitHour = 0) => backtest(readings, MONDAY_MS + splitHour * HOUR_MS, calendar);

test("cutting off later readings changes no earlier forecast", () => {
  fc.assert(
    fc.property(erraticReadings, fc.nat(66), (readings, hour) => {
      const cutMs = MONDAY_MS + hour * HOUR_MS;
      const earlier = run(readings).forecasts.filter((forecast) => forecast.madeAtMs <= cutMs);
      expect(run(readings.filter((each) => each.timeMs <= cutMs)).forecasts).toEqual(earlier);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test("order and repeats do not matter", () => {
  fc.assert(
    fc.property(erraticReadings, (readings) => {
      expect(run([...readings.toReversed(), ...readings]).forecasts).toEqual(run(readings).forecasts);
    }),
    { seed: 1, numRuns: 20 },
  );
});

test("the outcome is the nearest reading within a quarter of an hour, if the station is open", () => {
  const [hour, threeHours] = run([reading(0, 10), reading(0.8, 1), reading(1.1, 7), reading(3.3, 0)]).scores;
  expect([hour.outcomes, hour.meanAbsoluteError("sameAsNow"), threeHours.outcomes]).toEqual([1, 3, 0]);
  expect(run([reading(0, 10), reading(1, 7, { closed: true })]).scores[0].outcomes).toBe(0);
});

test("scores the rivals from the split on, with what they knew at the time", () => {
  const days = [4, 0, 0].flatMap((bikes, day) => [reading(day * 24 + 8, 5), reading(day * 24 + 9, bikes)]);
  const { forecasts, scores } = run(days, 48);
  expect(forecasts).toHaveLength(4);
  expect([scores[0].meanAbsoluteError("sameAsNow"), scores[0].brier("sameAsNow")]).toEqual([5, 1]);
  expect([scores[0].meanAbsoluteError("usual"), scores[0].brier("usual")]).toEqual([2, 0.25]);
});
