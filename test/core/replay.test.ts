import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { timeOfFact } from "../../domain/event.ts";
import { MOST_DATES, MOST_REJECTIONS, MOST_STATION_DATES, MOST_STATIONS } from "../../producers/input/limits.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { replay } from "../../producers/replay/replay.ts";
import { inOrder } from "../../producers/replay/timeline.ts";
import { columnsOf, factsOf, play, playRows, sourceOf, virtualTime } from "../support/core.ts";
import { HOUR, reading, seeded, someTrips, times, trip } from "../support/trips.ts";

const START = Date.parse("2020-04-22T00:00Z");
const hourly = (count, from = START) => times(count, (i) => trip(from + i * HOUR, 1, 2));
const timesOf = (batches) =>
  batches.flatMap(({ facts }) => Array.from(facts, timeOfFact)).filter((time) => time !== null);
const secondsOf = (batches) => batches.at(-1).atMs / 1000;

describe("pacing", () => {
  test("a movement is released in the first beat after it is due, and never sooner", async () => {
    for (const { facts, atMs } of await playRows(hourly(24), { speed: 3600 })) {
      for (const fact of facts)
        expect(atMs - (timeOfFact(fact) - START) / 3600).toSatisfy((lateMs) => lateMs >= 0 && lateMs < 200);
    }
  });

  test("ticks go on while every station is quiet", async () => {
    const batches = await playRows([trip(START, 1, 2), trip(START + 5 * HOUR, 3, 4)], { speed: 3600 });
    expect(batches.find(({ atMs }) => atMs === 2000)).toMatchObject({
      facts: { length: 0 },
      tick: { streamMs: START + 2 * HOUR, closesAll: true },
    });
  });

  test.each([
    ["an empty month", [...hourly(5), ...hourly(6, START + 700 * HOUR)]],
    ["a row from 1970", [...hourly(4), trip(0, 1, 2), ...hourly(6, START + 4 * HOUR)]],
    ["a row a year ahead", [...hourly(4), trip(START + 8760 * HOUR, 1, 2), ...hourly(6, START + 4 * HOUR)]],
    ["a trip of 88 days", [trip(START, 1, 2, { durationS: 88 * 86_400 }), ...hourly(10)]],
  ])("%s is skipped, and the hours around it are paced", async (_, rows) => {
    expect(secondsOf(await playRows(rows, { speed: 3600 }))).toSatisfy((seconds) => seconds >= 9 && seconds < 10);
  });

  test("files given out of order are each paced", async () => {
    const sources = [sourceOf(hourly(20, START + 700 * HOUR)), sourceOf(hourly(20))];
    expect(secondsOf(await play(inOrder(sources, new Intake(), 4), { speed: 3600 }))).toBeGreaterThan(30);
  });

  test("a pause holds the stream time, and a new speed counts from then on", async () => {
    const [pace, scheduler, seen] = [{ speed: 3600, paused: false }, virtualTime(), new Map()];
    const feed = replay(inOrder([sourceOf(hourly(24))], new Intake()), {
      id: "",
      pace,
      batchSize: 100,
      beatMs: 1000,
      scheduler,
    });
    await feed(({ tick }) => {
      seen.set(scheduler.now() / 1000, (tick.streamMs - START) / HOUR);
      Object.assign(pace, {
        paused: scheduler.now() >= 2000 && scheduler.now() < 5000,
        speed: scheduler.now() < 5000 ? 3600 : 7200,
      });
    }).forEach(() => {});
    expect([2, 5, 6, 7].map((second) => seen.get(second))).toEqual([2, 2, 4, 6]);
  });

  /** Plays 240 hours at an hour a second. Returns the hour of the stream at each second of the clock. */
  async function hoursAt({ onTick = () => {}, ...options }) {
    const [pace, scheduler, seen] = [{ speed: 3600, paused: false }, virtualTime(), new Map()];
    const timeline = inOrder([sourceOf(hourly(240))], new Intake());
    await replay(timeline, { id: "", pace, batchSize: 10, beatMs: 1000, scheduler, ...options })(({ tick }) => {
      seen.set(scheduler.now() / 1000, Math.floor((tick.streamMs - START) / HOUR));
      onTick({ pace, scheduler, hour: (tick.streamMs - START) / HOUR });
    }).forEach(() => {});
    return seen;
  }

  test("everything before the start time is played at once, and the pace holds from exactly there", async () => {
    const seen = await hoursAt({ startAtMs: START + 200.5 * HOUR });
    expect([0, 1, 2].map((second) => seen.get(second))).toEqual([200, 201, 202]);
  });

  test("a replay that was suspended for a minute does not make up for it", async () => {
    const seen = await hoursAt({
      onTick: ({ scheduler }) => scheduler.now() === 3000 && scheduler.schedule(() => {}, 60_000),
    });
    expect([3, 64, 65].map((second) => seen.get(second))).toEqual([3, 5, 6]);
  });

  test("a replay that cannot keep its pace stops where it is paused", async () => {
    const onTick = ({ pace, scheduler, hour }) =>
      Object.assign(pace, hour < 20 ? { speed: 1e9 } : { speed: 3600, paused: scheduler.now() < 5000 });
    const seen = await hoursAt({ onTick });
    expect(seen.get(1)).toBeLessThan(30);
    expect([2, 5, 6].map((second) => seen.get(second) - seen.get(1))).toEqual([0, 0, 1]);
  });

  test("reading waits for publishing", async () => {
    let read = 0;
    const endless = (async function* () {
      for (;;) yield { facts: columnsOf([trip(START + ++read * HOUR, 1, 2)]), progress: 0 };
    })();
    const pace = { speed: Infinity, paused: false };
    const running = replay(endless, { id: "", pace, batchSize: 10, beatMs: 1 })(
      () => new Promise(() => {}),
    ).subscribe();
    for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
    running.unsubscribe();
    expect(read).toBe(5);
  });
});

describe("order", () => {
  test("shuffled trips, and stock beside them, come out by event time", async () => {
    const stock = times(72, (i) => reading(Date.parse("2019-10-25T20:30Z") + i * HOUR, "1", 5, 5));
    const sources = [sourceOf(seeded(1).shuffled(someTrips(1))), sourceOf(stock, { holds: "stock" })];
    const found = timesOf(await play(inOrder(sources, new Intake())));
    expect(found.length).toBeGreaterThan(400);
    expect(found).toEqual(found.toSorted((a, b) => a - b));
  });

  test("a replay gives its facts in the same order at any speed, however its file is chunked", async () => {
    const rejection = { kind: "rejection", what: "trip", file: "rows", line: 1, reason: "bad", text: "" };
    const rows = seeded(2).shuffled([...someTrips(2), rejection]);
    const factsAt = async (chunk, speed) =>
      (await play(inOrder([sourceOf(rows, { chunk })], new Intake(), 40), { speed })).flatMap(({ facts }) => [
        ...facts,
      ]);
    const whole = await factsAt(1000, Infinity);
    const property = fc.asyncProperty(
      fc.integer({ min: 1, max: 300 }),
      fc.constantFrom(Infinity, 1e6),
      async (chunk, speed) => {
        expect(await factsAt(chunk, speed)).toEqual(whole);
      },
    );
    await fc.assert(property, { seed: 7, numRuns: 30 });
  });
});

describe("intake", () => {
  test("a repeated id is a duplicate, and a missing one never is", () => {
    const [first, nameless] = [trip(START, 1, null), trip(START, 2, null, { id: null })];
    const kinds = factsOf([first, { ...first, origin: 9 }, nameless, nameless]).map(
      (fact) => fact.trip?.origin ?? fact.kind,
    );
    expect(kinds).toEqual([1, "duplicates", 2, 2]);
  });

  test.each([
    ["distinct stations", MOST_STATIONS, (i) => trip(START, i, null)],
    ["distinct dates", MOST_DATES, (i) => trip(i * 24 * HOUR, 1, null)],
    ["stations times dates", Math.floor(Math.sqrt(MOST_STATION_DATES)), (i) => trip(i * 24 * HOUR, i, null)],
    ["rejected rows", MOST_REJECTIONS, (line) => ({ kind: "rejection", line, reason: "bad" })],
  ])("one more than the most %s is refused", (what, most, row) => {
    const intake = new Intake();
    intake.take(times(most, row), "big.json");
    expect(() => intake.take([row(most)], "big.json")).toThrow(new RegExp(`^big.json.*at most .* ${what}`));
  });
});
