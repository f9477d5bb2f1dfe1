import fc from "fast-check";
import { expect, test } from "vitest";
import { Calendar, MINUTE_MS } from "../../domain/calendar.ts";
import { asEnvelope } from "../../producers/gbfs/read/documents.ts";
import { FeedReader } from "../../producers/gbfs/read/feed-reader.ts";

const DAY = 24 * 60;
const at = (minute) => Date.UTC(2024, 4, 6, 8) + minute * MINUTE_MS;
const stamp = (minute) => (minute === "never" ? 86_400 : minute === null ? undefined : at(minute) / 1000);

/**
 * Polls station "a", with times in minutes. Returns the minute of each reading, and the reason and minute of each
 * absence.
 */
function feed(present = []) {
  const reader = new FeedReader(new Calendar(), present);
  return ({
    now,
    updated = now,
    reported = updated,
    bikes = 5,
    listed = true,
    other = null,
    field = "last_updated",
  }) => {
    const stations = [
      ...(listed ? [{ station_id: "a", num_bikes_available: bikes, last_reported: stamp(reported) }] : []),
      { station_id: "other", num_bikes_available: 1, last_reported: stamp(other) },
    ];
    const { rows } = reader.status(asEnvelope({ [field]: stamp(updated), data: { stations } }), "file", at(now));
    return rows
      .filter((row) => row.station === "a")
      .map(({ timeMs, reason }) => {
        const minute = (timeMs - at(0)) / MINUTE_MS;
        return reason ? `${reason} ${minute}` : minute;
      });
  };
}

test("a reading is dated by the feed, not by the station's report or the download", () => {
  expect(feed()({ now: 10, updated: 8, reported: -600 })).toEqual([8]);
  expect(feed()({ now: 10, updated: 8, reported: 9 })).toEqual([8]);
  expect(feed()({ now: 10, updated: 8, reported: null })).toEqual([8]);
  expect(feed()({ now: 10, updated: 8, reported: 3, field: "lastUpdatedOther" })).toEqual([8]);
});

test("with no last_updated it is dated by the feed's newest report, and with none of those by the download", () => {
  expect(feed()({ now: 10, updated: null, reported: 3, other: 7 })).toEqual([7]);
  const poll = feed();
  expect([0, 5, 10].flatMap((now) => poll({ now, updated: null }))).toEqual([0, 10]);
});

test.each([1, 4, 7, 8, 14])(
  "an unchanged station is confirmed within 15 minutes by a feed updated every %i",
  (step) => {
    const poll = feed();
    const times = Array.from({ length: 40 }, (_, index) => poll({ now: index * step, reported: 0 })).flat();
    const gaps = [...times.slice(1), 39 * step].map((time, index) => time - times[index]);
    expect(Math.max(...gaps)).toBeLessThanOrEqual(15);
    expect(times.length).toBeLessThanOrEqual(1 + (39 * step) / 7.5);
  },
);

test.each([0, 30, 100_000])("a feed frozen at minute %i yields nothing fresher", (updated) => {
  const poll = feed();
  expect(poll({ now: 1, updated })).toEqual([Math.min(updated, 1)]);
  for (const now of [2, 20, 40, 600, 3 * DAY]) expect(poll({ now, updated })).toEqual([]);
});

test("a station is silent after a day with no report, is told so once, and comes back with its next", () => {
  const poll = feed();
  const told = [0, DAY - 10, DAY - 5, DAY, DAY + 60].flatMap((now) => poll({ now, reported: 0 }));
  expect(told).toEqual([0, DAY - 10, DAY - 5, `silent ${DAY}`]);
  expect(poll({ now: DAY + 61 })).toEqual([DAY + 61]);
});

test("a station that has been silent for years gives no reading, whatever its counts do", () => {
  const poll = feed();
  expect([0, 1].flatMap((now) => poll({ now, reported: -915 * DAY, bikes: now }))).toEqual(["silent 0"]);
});

test("a station that has never reported is silent, unless the feed says that of all", () => {
  expect(feed()({ now: 0, reported: "never", other: 0 })).toEqual(["silent 0"]);
  expect(feed()({ now: 0, reported: "never", other: "never" })).toEqual([0]);
});

test("a station that leaves is read one last time and retired once, and may come back", () => {
  const poll = feed();
  const told = [true, true, false, false, true].flatMap((listed, now) => poll({ now, listed }));
  expect(told).toEqual([0, 1, "retired 2", 4]);
});

test("a silent station that leaves is retired", () => {
  const poll = feed();
  expect([true, false].flatMap((listed, now) => poll({ now, listed, reported: -DAY }))).toEqual([
    "silent 0",
    "retired 1",
  ]);
});

test("a station that left while nobody watched is retired", () => {
  expect(feed(["a"])({ now: 0, listed: false })).toEqual(["retired 0"]);
  expect(feed(["a"])({ now: 0 })).toEqual([0]);
});

test("a station whose entry is rejected has not left, and nothing vouches for it meanwhile", () => {
  const poll = feed();
  expect([poll({ now: 0 }), poll({ now: 1, bikes: -1 }), poll({ now: 2, listed: false })]).toEqual([
    [0],
    [],
    ["retired 2"],
  ]);
});

test("a station that reports is confirmed though last_updated is stuck", () => {
  const poll = feed();
  expect([0, 5, 10].flatMap((now) => poll({ now, updated: -900 * DAY, reported: now }))).toEqual([0, 10]);
});

test("an older copy is ignored, and retires nothing", () => {
  const poll = feed();
  poll({ now: 10 });
  expect([poll({ now: 11, updated: 5, bikes: 1 }), poll({ now: 11, updated: 6, listed: false })]).toEqual([[], []]);
  expect(poll({ now: 12, bikes: 2 })).toEqual([12]);
});

test("one time in the far future does not block the true ones after it", () => {
  const poll = feed();
  expect(poll({ now: 0, updated: 1e6 })).toEqual([0]);
  expect(poll({ now: 2, updated: 1, bikes: 6 })).toEqual([1]);
});

test("changed counts under unchanged timestamps get a time of their own", () => {
  const poll = feed();
  poll({ now: 0 });
  expect(poll({ now: 2, updated: 1, reported: 0, bikes: 6 })).toEqual([1]);
  expect(poll({ now: 3, updated: 1, reported: 0, bikes: 7 })).toEqual([3]);
  expect(poll({ now: 3, updated: 1, reported: 0, bikes: 8 })[0]).toBeCloseTo(3 + 1 / 60);
});

test("whatever the timestamps, what is told of a station moves forward and stays out of the future", () => {
  const skew = fc.oneof(fc.integer({ min: -90, max: 90 }), fc.constantFrom(null, -2 * DAY));
  const step = fc.tuple(fc.integer({ min: 1, max: 20 }), skew, skew, fc.nat(2), fc.boolean());
  fc.assert(
    fc.property(fc.array(step, { size: "medium" }), (steps) => {
      const poll = feed();
      let [now, last] = [0, Number.NEGATIVE_INFINITY];
      for (const [wait, feedSkew, stationSkew, bikes, listed] of steps) {
        now += wait;
        const [updated, reported] = [feedSkew, stationSkew].map((by) => (by === null ? null : now + by));
        for (const told of poll({ now, updated, reported, bikes, listed })) {
          const time = Number(String(told).split(" ").at(-1));
          expect([time > last, time <= now]).toEqual([true, true]);
          last = time;
        }
      }
    }),
    { seed: 1 },
  );
});
