/** Looking back skips the readings that make no difference. These stations report every few minutes, so it skips many. */
import { expect, test } from "vitest";
import { Forecaster } from "../../forecast/forecaster.ts";
import { calendar, newTotals } from "../support/core.ts";
import { HOUR, reading, seeded, times } from "../support/trips.ts";

const FROM = Date.parse("2019-10-25T20:00Z");
const HOURS = 60;

function busyStation(random, station) {
  const entries = [];
  for (let timeMs = FROM, bikes = 10; timeMs < FROM + HOURS * HOUR; ) {
    bikes = Math.max(0, Math.min(20, bikes + random.pick([-3, -1, 0, 0, 1, 3])));
    if (random.chance(0.01)) entries.push({ kind: "absence", station, timeMs, reason: "silent" });
    else entries.push(reading(timeMs, station, bikes, station === "3" ? null : 20 - bikes, random.chance(0.02)));
    timeMs += 1000 * (1 + random.below(random.chance(0.005) ? 5 * 3600 : 900));
  }
  return entries;
}

function totalsOf(entries) {
  const totals = newTotals();
  const [readings, absences] = ["reading", "absence"].map((wanted) => entries.filter(({ kind }) => kind === wanted));
  totals.fold({ partition: 0, offset: 0, panes: [{ kind: "stock", readings, absences }] });
  return totals;
}

test.each(times(6, (seed) => seed))("looking back shows what a watcher showed at the time (seed %i)", (seed) => {
  const random = seeded(seed);
  const entries = ["1", "2", "3"].flatMap((station) => busyStation(random, station));
  const forecaster = new Forecaster(calendar);
  const made = entries.filter(({ kind }) => kind === "reading").map((one) => [one, forecaster.observe(one)]);
  const whole = totalsOf(entries);
  for (const [one, forecasts] of random.shuffled(made).slice(0, 25)) {
    const back = whole.stock.at(one.timeMs);
    const then = totalsOf(entries.filter(({ timeMs }) => timeMs <= one.timeMs)).stock.at(one.timeMs);
    expect(back.stations).toEqual(then.stations);
    expect(new Set(back.alertsSince(0))).toEqual(new Set(then.alertsSince(0)));
    expect(back.forecasts(one)).toEqual(forecasts);
  }
});
