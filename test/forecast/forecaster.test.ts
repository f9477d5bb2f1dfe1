import fc from "fast-check";
import { expect, test } from "vitest";
import { Calendar } from "../../domain/calendar.ts";
import { Forecaster } from "../../forecast/forecaster.ts";
import { erraticReadings, reading } from "./readings.ts";

const calendar = new Calendar();

/** Emptied between 07:00 and 10:00 on weekdays and refilled from 18:00; untouched at weekends. */
function commuterBikes(hour) {
  if (hour % 168 >= 120) return 18;
  const ramp = (start) => 6 * Math.max(0, Math.min(3, (hour % 24) - start));
  return Math.round(18 - ramp(7) + ramp(18));
}

function forecastsAt(endHour, minutesBetween = [60]) {
  const forecaster = new Forecaster(calendar);
  for (let minute = 0, step = 0; minute < endHour * 60; minute += minutesBetween[step++ % minutesBetween.length]) {
    forecaster.observe(reading(minute / 60, commuterBikes(minute / 60)));
  }
  return forecaster.observe(reading(endHour, commuterBikes(endHour)));
}

test("a new station is expected to stay as it is", () => {
  expect(new Forecaster(calendar).observe(reading(8, 20))).toMatchObject([
    { hours: 1, bikes: 20 },
    { hours: 3, bikes: 20 },
  ]);
});

test.each([[[60]], [[60, 60, 120, 60, 60, 60, 240]], [[2, 9, 4, 13, 1]]])(
  "foresees the morning rush from readings %j minutes apart",
  (minutes) => {
    const [soon, later] = forecastsAt(21 * 24 + 7, minutes);
    expect(Math.abs(soon.bikes - 12)).toBeLessThanOrEqual(2);
    expect(later.bikes).toBeLessThanOrEqual(2);
    expect(soon.pEmpty).toBeLessThan(0.01);
    expect(later.pEmpty).toBeGreaterThan(0.3);
  },
);

test("expects no rush on a Saturday", () => {
  expect(forecastsAt(26 * 24 + 7)[1].bikes).toBeGreaterThanOrEqual(15);
});

test("gives nothing for a closed station, a repeat or an earlier reading", () => {
  const forecaster = new Forecaster(calendar);
  const readings = [reading(1, 5, { closed: true }), reading(2, 5), reading(2, 6), reading(1.5, 5)];
  expect(readings.map((each) => forecaster.observe(each).length)).toEqual([0, 2, 0, 0]);
});

test("learns nothing across a closure or a long silence", () => {
  const forecaster = new Forecaster(calendar);
  const history = [reading(7, 20), reading(8, 0, { closed: true }), reading(9, 0), reading(13, 24)];
  for (const each of history) forecaster.observe(each);
  expect(forecaster.observe(reading(31, 9))).toEqual(new Forecaster(calendar).observe(reading(31, 9)));
});

test("bikes fit the station and chances are chances", () => {
  fc.assert(
    fc.property(erraticReadings, (readings) => {
      const forecaster = new Forecaster(calendar);
      for (const each of readings.toSorted((a, b) => a.timeMs - b.timeMs)) {
        for (const { bikes, pEmpty, pFull } of forecaster.observe(each)) {
          expect(Number.isInteger(bikes) && bikes >= 0 && pEmpty >= 0 && pFull >= 0 && pEmpty + pFull <= 1).toBe(true);
          if (each.freeDocks === null) expect(pFull).toBe(0);
          else expect(bikes).toBeLessThanOrEqual(each.bikes + each.freeDocks);
        }
      }
    }),
    { seed: 1, numRuns: 30 },
  );
});
