import fc from "fast-check";
import { expect, test } from "vitest";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { ReadingDater } from "../../producers/gbfs/reading-dater.ts";

const at = (minute) => Date.UTC(2024, 4, 6, 8) + minute * MINUTE_MS;

/** Polls one station, with times in minutes; gives the minute of its reading, if there is one. */
function feed() {
  const dater = new ReadingDater();
  return ({ now, updated = now, reported = updated, bikes = 5 }) => {
    const status = {
      station: "a",
      bikes,
      freeDocks: 9,
      closed: false,
      reportedMs: reported === null ? null : at(reported),
    };
    const reading = dater.news([status], at(updated), at(now))?.[0];
    return reading && (reading.timeMs - at(0)) / MINUTE_MS;
  };
}

test("a reading is dated by the station's report, or else by the feed", () => {
  expect(feed()({ now: 10, updated: 8, reported: 3 })).toBe(3);
  expect(feed()({ now: 10, updated: 8, reported: null })).toBe(8);
});

test.each([1, 4, 7, 8, 14])(
  "an unchanged station is confirmed within 15 minutes by a feed updated every %i",
  (step) => {
    const poll = feed();
    const polls = Array.from({ length: 40 }, (_, index) => poll({ now: index * step }));
    const times = polls.filter((time) => time !== undefined);
    const gaps = [...times.slice(1), 39 * step].map((time, index) => time - times[index]);
    expect(Math.max(...gaps)).toBeLessThanOrEqual(15);
    expect(times.length).toBeLessThanOrEqual(1 + (39 * step) / 7.5);
  },
);

test.each([0, 30, 100_000])("a feed frozen at minute %i yields nothing fresher", (updated) => {
  const poll = feed();
  expect(poll({ now: 1, updated })).toBe(Math.min(updated, 1));
  for (const now of [2, 20, 40, 600]) expect(poll({ now, updated })).toBeUndefined();
});

test("a living feed vouches for a silent station for an hour, then repeats its last reading", () => {
  const poll = feed();
  expect([0, 30, 60, 90, 120].map((now) => poll({ now, reported: 0 }))).toEqual([0, 30, 60, 60, 60]);
});

test("a station that reports is confirmed though last_updated is stuck", () => {
  const poll = feed();
  expect([0, 5, 10].map((now) => poll({ now, updated: 0, reported: now }))).toEqual([0, undefined, 10]);
});

test("an older copy is ignored", () => {
  const poll = feed();
  poll({ now: 10 });
  expect(poll({ now: 11, updated: 5, bikes: 1 })).toBeUndefined();
  expect(poll({ now: 12, bikes: 2 })).toBe(12);
});

test("one time in the far future does not block the true ones after it", () => {
  const poll = feed();
  expect(poll({ now: 0, updated: 1e6 })).toBe(0);
  expect(poll({ now: 2, updated: 1, bikes: 6 })).toBe(1);
});

test("changed counts under unchanged timestamps get a time of their own", () => {
  const poll = feed();
  poll({ now: 0 });
  expect(poll({ now: 2, updated: 1, reported: 0, bikes: 6 })).toBe(1);
  expect(poll({ now: 3, updated: 1, reported: 0, bikes: 7 })).toBe(3);
  expect(poll({ now: 3, updated: 1, reported: 0, bikes: 8 })).toBeCloseTo(3 + 1 / 60);
});

test("whatever the timestamps, readings keep their order, stay out of the future and never contradict each other", () => {
  const skew = fc.integer({ min: -90, max: 90 });
  const polls = fc.array(fc.tuple(fc.integer({ min: 1, max: 20 }), skew, skew, fc.nat(2)), { size: "medium" });
  fc.assert(
    fc.property(polls, (steps) => {
      const poll = feed();
      let [now, last] = [0, { time: Number.NEGATIVE_INFINITY, bikes: -1 }];
      for (const [wait, feedSkew, stationSkew, bikes] of steps) {
        now += wait;
        const time = poll({ now, updated: now + feedSkew, reported: now + stationSkew, bikes });
        if (time === undefined) continue;
        expect(time).toBeLessThanOrEqual(now);
        expect(time > last.time || (time === last.time && bikes === last.bikes)).toBe(true);
        last = { time, bikes };
      }
    }),
    { seed: 1 },
  );
});
