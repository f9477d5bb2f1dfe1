import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { Forecaster, StationForecaster } from "../../forecast/forecaster.ts";
import { spansOf } from "../../monitor/view/timeline.ts";
import { Steps } from "../../web/dashboard/steps.ts";
import { at, City } from "./city.ts";

const START_MS = at("06-03 16:00");
const STATIONS = ["1", "2", "3"];
const level = fc.constantFrom(0, 1, 2, 4, 12, 22, 24);
const reading = fc.record({ bikes: level, closed: fc.constantFrom(false, false, false, true) });
const hour = fc.record({ net: fc.integer({ min: -25, max: 25 }), readings: fc.tuple(reading, reading, reading) });
const hours = fc.array(hour, { minLength: 1, maxLength: 30, size: "max" });

const namedCity = () => STATIONS.reduce((city, id) => city.name(id, `Place ${id}`), new City());
const everything = (city, atMs) => [city.view(atMs), ...STATIONS.map((id) => city.board.detailAt(atMs, id))];

function pass(city, { net, readings }, index) {
  const startMs = START_MS + index * HOUR_MS;
  city.ride(startMs, net > 0 ? 1 : 2, net > 0 ? 2 : 1, Math.abs(net) + 1);
  for (const [i, { bikes, closed }] of readings.entries()) {
    city.read(startMs + 20 * MINUTE_MS, STATIONS[i], bikes, 24 - bikes, closed);
  }
}

describe("looking back", () => {
  it("shows just what was shown at the time: figures, alerts, forecasts and moves", () => {
    fc.assert(
      fc.property(hours, (stream) => {
        const city = namedCity();
        const shown = stream.map((happenings, index) => {
          const endMs = START_MS + (index + 1) * HOUR_MS;
          pass(city, happenings, index);
          return [endMs, structuredClone(everything(city.tick(endMs), endMs))];
        });
        for (const [endMs, then] of shown) expect(everything(city, endMs)).toEqual(then);
      }),
      { numRuns: 40 },
    );
  });

  it("shows the same however late the data came", () => {
    fc.assert(
      fc.property(hours, (stream) => {
        const [punctual, late] = [namedCity(), namedCity()];
        const endMs = START_MS + stream.length * HOUR_MS;
        for (const [index, happenings] of stream.entries()) pass(punctual, happenings, index);
        for (const [index, happenings] of [...stream.entries()].reverse()) {
          pass(late, happenings, index);
          late.tick(endMs).board.catchUp();
        }
        expect(everything(late, endMs)).toEqual(everything(punctual.tick(endMs), endMs));
      }),
      { numRuns: 40 },
    );
  });

  it("gives the forecaster's own forecasts, for readings of many days ago", () => {
    const city = new City();
    const forecaster = new Forecaster(city.totals.calendar);
    const made = Array.from({ length: 200 }, (_, i) => {
      city
        .read(START_MS + i * HOUR_MS, "1", (i * 7) % 25)
        .tick(START_MS + i * HOUR_MS)
        .board.catchUp();
      return forecaster.observe(city.totals.stock.stations[0].reading);
    });
    for (const i of [0, 63, 64, 199]) {
      expect(city.board.detailAt(START_MS + i * HOUR_MS, "1").forecasts).toEqual(
        made[i].map(({ hours, bikes, pEmpty, pFull }) => ({
          hours,
          bikes,
          pEmpty: expect.closeTo(pEmpty, 2),
          pFull: expect.closeTo(pFull, 2),
        })),
      );
    }
  });

  it("learns each reading once while an earlier month is replayed after a later one", () => {
    const city = new City();
    for (let i = 0; i < 50; i++) city.read(at("07-01 00:00") + i * HOUR_MS, "1", 9);
    city.tick("07-04 00:00");
    while (city.board.catchUp());
    const learn = vi.spyOn(StationForecaster.prototype, "learn");
    for (let i = 0; i < 10; i++) {
      city.read(START_MS + i * HOUR_MS, "1", 9).tick(START_MS + i * HOUR_MS);
      while (city.board.catchUp());
    }
    // The first eight are those of the day that has ended. Today's are learnt when a page asks.
    expect(learn.mock.calls.map(([{ timeMs }]) => timeMs)).toEqual(
      [0, 1, 2, 3, 4, 5, 6, 7].map((i) => START_MS + i * HOUR_MS),
    );
    learn.mockRestore();
  });
});

describe("the timeline", () => {
  it("gives a stray row from 1970 one day of the slider", () => {
    const city = new City()
      .ride(12 * HOUR_MS, 1, 2)
      .ride("06-03 08:00", 1, 2)
      .tick("06-03 10:30");
    const steps = new Steps(spansOf(city.totals, city.board.nowMs));
    expect(steps.last).toBe(24 + 10);
    expect([23, 24, 33, 34, 99].map((step) => steps.timeOf(step))).toEqual([
      23 * HOUR_MS,
      ...["01:00", "10:00", "10:30", "10:30"].map((time) => at(`06-03 ${time}`)),
    ]);
    for (let step = 0; step <= steps.last; step++) expect(steps.at(steps.timeOf(step))).toBe(step);
  });

  it("shows an ended replay at its last busy hour, and leaves out the tail of a very long trip", () => {
    const city = new City().ride("06-03 08:00", 1, 2, 30).ride("06-03 19:00", 2, 1, 25);
    city.ride("06-04 01:00", 1, 2, 1, (88 * DAY_MS) / 1000).tick("08-31 01:00", { ended: true });
    expect(city.board.nowMs).toBe(at("06-03 20:00"));
    expect(spansOf(city.totals, city.board.nowMs)).toEqual([{ fromMs: at("06-03 00:00"), toMs: at("06-04 02:00") }]);
  });

  it("shows a replay of stock at its last readings", () => {
    const city = new City().ride("06-01 08:00", 1, 2).read("07-31 21:50", "1", 3).tick("07-31 21:50", { ended: true });
    expect(city.board.nowMs).toBe(at("07-31 22:00"));
    expect(spansOf(city.totals, city.board.nowMs).map(({ toMs }) => toMs)).toEqual([
      at("06-02 00:00"),
      at("07-31 22:00"),
    ]);
  });

  it("copes with a replay in which nothing passed the filters", () => {
    const city = new City().tick("06-03 08:00", { ended: true });
    expect([spansOf(city.totals, city.board.nowMs), city.view().stations]).toEqual([[], []]);
  });
});
