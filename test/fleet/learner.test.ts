import { expect, it } from "vitest";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { stationKey } from "../../domain/station.ts";
import { Learner } from "../../vans/live/learner.ts";
import { Slices } from "../../vans/live/rounds.ts";
import { RENTALS, RETURNS, slotAt } from "../../vans/policy/station-rates.ts";
import { at, City } from "../monitor/city.ts";

const MONDAY_MS = at("06-03 00:00");
const slices = new Slices(new AbortController().signal);

async function learn({ totals, board }, learner = new Learner(totals.calendar, null)) {
  while (await slices.run(learner.learnNext(totals, board.nowMs)));
  return learner;
}
const perHour = ({ rates }, station, flow) =>
  rates.perHour(station, flow, slotAt(rates.calendar, at("06-03 08:10")).slot);

/** From 07:00 to 10:00 station 1 loses six bikes an hour, and at noon a van brings them back. */
function addStock(city, days) {
  for (const day of days) {
    for (let step = 0; step < 144; step++) {
      const bikes = step >= 72 ? 20 : 20 - Math.max(0, Math.min(18, step - 42));
      city.read(MONDAY_MS + day * DAY_MS + step * 10 * MINUTE_MS, "1", bikes);
    }
    city.tick(MONDAY_MS + (day + 1) * DAY_MS);
  }
  return city;
}

it("learns rentals from falls in stock, and nothing from a van", async () => {
  const learner = await learn(addStock(new City(), [0, 1, 2, 3]));
  expect(perHour(learner, "1", RENTALS)).toBeCloseTo(5.4, 0);
  expect(learner.rates.perHour("1", RETURNS, 23)).toBe(0);
  expect(learner.isGuessing).toBe(false);
});

it("learns from trips where there are any, though the stock stays level", async () => {
  const city = new City();
  for (let hour = 0; hour < 96; hour++) {
    const timeMs = MONDAY_MS + hour * HOUR_MS;
    city.read(timeMs, "1", 10);
    if (hour % 24 >= 7 && hour % 24 < 10) city.ride(timeMs, 1, 2, 10).ride(timeMs, 2, 1, 4);
    city.tick(timeMs + HOUR_MS);
  }
  const learner = await learn(city);
  expect(perHour(learner, "1", RENTALS)).toBeCloseTo(9, 0);
  expect(perHour(learner, "1", RETURNS)).toBeCloseTo(3.6, 0);
});

it("learns from the trips of a station whose id is text", async () => {
  const city = new City();
  for (let hour = 0; hour < 96; hour++) {
    const timeMs = MONDAY_MS + hour * HOUR_MS;
    if (hour % 24 >= 7 && hour % 24 < 10) city.ride(timeMs, stationKey("JC105"), 2, 10);
    city.tick(timeMs + HOUR_MS);
  }
  expect(perHour(await learn(city), "JC105", RENTALS)).toBeCloseTo(9, 0);
});

it("goes on after a restart as if there had been none", async () => {
  const city = addStock(new City(), [0, 1]);
  const unbroken = await learn(city);
  const { data, blocks } = unbroken.save();
  const restarted = new Learner(city.totals.calendar, { data: JSON.parse(JSON.stringify(data)), blocks });
  addStock(city, [2]);
  expect((await learn(city, restarted)).save()).toEqual((await learn(city, unbroken)).save());
});

it("leaves out what is over four weeks old, and guesses until it knows better", async () => {
  const learner = await learn(addStock(new City(), [0, 1, 2]).read("07-10 08:00", "1", 5).tick("07-10 08:00"));
  expect(learner.isGuessing).toBe(true);
  expect(perHour(learner, "1", RENTALS)).toBeCloseTo(1, 1);
});

it("lets other work in while it works, and stops when told", async () => {
  const stop = new AbortController();
  setTimeout(() => stop.abort(new Error("Stopped.")));
  const endless = { next: () => ({ done: false }) };
  await expect(new Slices(stop.signal).run(endless)).rejects.toThrow("Stopped.");
});
