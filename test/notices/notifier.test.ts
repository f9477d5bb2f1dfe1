import { ReplaySubject } from "rxjs";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { NOTICE_KINDS } from "../../domain/alert.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { Vitals } from "../../domain/vitals.ts";
import { Notifier } from "../../sinks/notices/notifier.ts";
import { silenceOf } from "../../sinks/silence.ts";
import { Journal } from "../../state/journal.ts";
import { newTotals, tick } from "../support/core.ts";
import { Disk } from "../support/stores.ts";
import { reading } from "../support/trips.ts";
import { gistOf } from "./receiving.ts";

const EIGHT_MS = Date.parse("2024-05-06T08:00+02:00");
const DOWN = { reason: "HTTP 503", mayBlameNotice: false, waitMs: 0 };

beforeEach(() => void vi.useFakeTimers({ now: EIGHT_MS }));
afterEach(() => void vi.useRealTimers());

const many = (count, bikes) => Object.fromEntries(Array.from({ length: count }, (_, i) => [i, bikes]));

/** A watcher on a real store and a false clock. `start` ends the one before it as a crash would. */
function watching({ kinds = ["feed", "empty"], afterMs = 15 * MINUTE_MS, findTrouble = undefined } = {}) {
  const disk = new Disk();
  let totals, journal, changes, running, notifier;
  const open = () => {
    const store = disk.open();
    totals = newTotals({ store, cacheBytes: 2 ** 24 });
    journal = new Journal(totals, store);
  };
  const fold = (...panes) => {
    journal.commit([{ partition: 0, offset: totals.lastOffset(0) + 1, panes }]);
    changes.next(totals);
  };
  const post = async ({ body }) => {
    const notice = { ...JSON.parse(body), atMs: Date.now(), body };
    city.tried.push(notice);
    const refusal = city.objectsTo(notice) ? { ...DOWN, reason: "HTTP 400", mayBlameNotice: true } : city.refusal;
    if (!refusal) city.taken.push(notice);
    return refusal;
  };
  const city = {
    tried: [],
    taken: [],
    refusal: null,
    objectsTo: () => false,
    vitals: new Vitals(),
    trouble: null,
    disk,
    fold,
    gists: () => city.taken.map(gistOf),
    start() {
      running?.unsubscribe();
      open();
      const source = {
        commit: () => journal.commit([]),
        findTrouble: findTrouble ?? (() => city.trouble && { text: city.trouble }),
      };
      notifier = new Notifier({ post }, { kinds, afterMs }, source, {
        log: { info() {}, warn() {} },
        vitals: city.vitals,
      });
      changes = new ReplaySubject(1);
      running = notifier.follow(changes).subscribe();
      if (totals.version > 0) changes.next(totals);
    },
    async startFoldOver() {
      notifier.letGo();
      disk.wipe();
      await city.wait(1);
      open();
    },
    read(bikes, timeMs = Date.now(), more = {}) {
      const readings = Object.entries(bikes).map(([station, count]) => reading(timeMs, station, count, 10));
      fold({ kind: "stock", readings }, tick(timeMs, { replay: null, progress: null, ...more }));
    },
    wait: (minutes) => vi.advanceTimersByTimeAsync(minutes * MINUTE_MS),
    /** One poll a minute. */
    async poll(bikes, minutes = 1) {
      for (let i = 0; i < minutes; i++) {
        city.read(bikes);
        await city.wait(1);
      }
    },
  };
  onTestFinished(() => {
    running.unsubscribe();
    disk.remove();
  });
  city.start();
  return city;
}

test("an alert is announced once it has lasted, and so is its end; a brief one is not", async () => {
  const city = watching({ kinds: NOTICE_KINDS });
  await city.poll({ a: 0, brief: 0 }, 14);
  await city.poll({ a: 0, brief: 9 });
  expect(city.taken).toEqual([]);
  await city.poll({ a: 0 }, 50);
  await city.poll({ a: 9 }, 2);
  expect(city.gists()).toEqual([
    ["a empty open", "a low open"],
    ["a empty cleared", "a low cleared"],
  ]);
  expect(city.taken.map(({ text }) => text)).toEqual([
    "BiciMAD: 1 new alert\n• Station a has been empty since 08:00.",
    "BiciMAD: 1 alert ended\n• Station a was empty for 1 h 5 min. That alert has ended.",
  ]);
  expect(city.taken[0].alerts[0]).toMatchObject({ name: "Station a", opened: "2024-05-06T08:00:00+02:00" });
});

test("an alert ages in a quiet feed that is well, but not in one that is down", async () => {
  for (const [trouble, gists] of [
    [null, [["a empty open"]]],
    ["Down.", []],
  ]) {
    const city = watching({ kinds: ["empty"], afterMs: 5 * MINUTE_MS });
    city.trouble = trouble;
    city.read({ a: 0 });
    await city.wait(30);
    expect(city.gists()).toEqual(gists);
  }
});

test("a deficit is announced, and lapses with its day", async () => {
  const city = watching({ kinds: ["deficit"] });
  const now = () => tick(Date.now(), { replay: null, progress: null });
  city.fold(
    {
      kind: "flows",
      window: "hour",
      number: EIGHT_MS / HOUR_MS - 1,
      flows: [{ station: 7, departures: 30, arrivals: 0 }],
    },
    now(),
  );
  await city.wait(1);
  vi.setSystemTime(EIGHT_MS + DAY_MS);
  city.fold(now());
  await city.wait(1);
  expect(city.gists()).toEqual([["7 deficit open"], ["7 deficit lapsed"]]);
});

test("an early alert is announced within a second, once across a restart, and ends as a recovery", async () => {
  const city = watching({ kinds: ["deficit"] });
  const now = () => tick(Date.now(), { replay: null, progress: null });
  const move = (departures, arrivals) => {
    const flows = [{ station: 7, departures, arrivals }];
    city.fold({ kind: "flows", window: "hour", number: EIGHT_MS / HOUR_MS, flows, timed: true }, now());
  };
  await city.wait(2);
  move(20, 0);
  await city.wait(1 / 60);
  expect(city.gists()).toEqual([["7 deficit open"]]);
  move(0, 15);
  city.start();
  await city.wait(58);
  expect(city.taken).toHaveLength(1);
  city.fold(now());
  await city.wait(1 / 60);
  expect(city.taken.map(({ text }) => text.split("\n")[1])).toEqual([
    "• Station 7 has been losing bikes since 08:00.",
    "• Station 7 was losing bikes, and has recovered.",
  ]);
  expect(city.taken[1].alerts).toMatchObject([{ state: "withdrawn", recovered: true, peak: 20 }]);
});

test("200 empty stations are one short notice, and no restart repeats it", async () => {
  const city = watching();
  await city.poll(many(200, 0), 16);
  city.start();
  await city.poll(many(200, 0), 2);
  expect(city.taken.map(({ alerts }) => alerts.length)).toEqual([200]);
  expect(city.taken[0].text).toMatch(/^BiciMAD: 200 new alerts(\n• .*){15}\n… and 185 more\.$/);
  city.start();
  await city.poll(many(200, 9));
  expect(city.taken.map(({ alerts }) => alerts.length)).toEqual([200, 200]);
});

test("news that trickles in makes one notice a minute after a burst, and none of it is lost", async () => {
  const city = watching({ afterMs: 0 });
  for (let count = 1; count <= 100; count++) {
    city.read(many(count, 0));
    await city.wait(0.05);
  }
  await city.wait(2);
  expect(city.taken.length).toBeLessThanOrEqual(11);
  expect(city.gists().flat()).toHaveLength(100);
});

test("notices wait for a receiver that is down, through a crash, in order and unchanged", async () => {
  const city = watching({ afterMs: 0 });
  city.refusal = DOWN;
  await city.poll({ a: 0 });
  await city.poll({ a: 9 }, 20);
  const pauses = city.tried.slice(1).map(({ atMs }, i) => (atMs - city.tried[i].atMs) / 1000);
  expect(pauses).toEqual([1, 2, 4, 8, 16, 32, 64, 128, 256, 300, 300]);
  city.start();
  city.refusal = null;
  await city.wait(1);
  expect(city.gists()).toEqual([["a empty open"], ["a empty cleared"]]);
  expect(new Set(city.tried.slice(0, -1).map(({ body }) => body)).size).toBe(1);
  expect(city.taken[1].id).not.toBe(city.taken[0].id);
});

test("a notice is in the store before its first attempt, and Retry-After is obeyed", async () => {
  const city = watching({ afterMs: 0 });
  city.refusal = { ...DOWN, waitMs: 10 * MINUTE_MS };
  city.read({ a: 0 });
  await city.wait(9);
  expect(city.tried).toHaveLength(1);
  city.start();
  await city.wait(1 / 60);
  expect(city.tried.map(({ body }) => body)).toEqual([city.tried[0].body, city.tried[0].body]);
});

test("only 20 notices wait, and the next one brings the reader up to date", async () => {
  const city = watching({ afterMs: 0 });
  city.refusal = DOWN;
  for (let count = 1; count <= 50; count++) await city.poll(many(count, 0));
  city.refusal = null;
  await city.poll(many(50, 0), 7);
  expect(city.taken.map(({ alerts }) => alerts.length)).toEqual([...Array(20).fill(1), 30]);
});

test("a receiver that answers 400 to everything for an hour then gets every notice, whole and in order", async () => {
  const city = watching({ afterMs: 0 });
  city.objectsTo = () => true;
  await city.poll({ a: 0 }, 2);
  await city.poll({ a: 9, b: 0 }, 58);
  expect(city.vitals.setbacks).toMatchObject([{ kind: "notices_failing", detail: "HTTP 400" }]);
  expect(city.vitals.setbacks[0].sinceMs - EIGHT_MS).toBeLessThan(MINUTE_MS);
  expect(city.tried.length).toBeLessThan(90);
  city.objectsTo = () => false;
  await city.wait(6);
  expect(city.gists()).toEqual([["a empty open"], ["b empty open", "a empty cleared"]]);
  expect(city.vitals.setbacks).toEqual([]);
});

test("a receiver that objects to a notice's data gets its text", async () => {
  const city = watching({ afterMs: 0 });
  city.objectsTo = ({ alerts }) => alerts.length > 0;
  await city.poll({ a: 0 });
  const { id, text } = city.tried[0];
  expect(city.taken).toMatchObject([{ id: `${id}-text`, text, alerts: [], omitted: 1 }]);
  expect(city.vitals.setbacks).toEqual([]);
});

test("a notice that is refused in both forms does not hold up the next, and is kept", async () => {
  const city = watching({ afterMs: 0 });
  city.objectsTo = ({ text }) => text.includes("Station a");
  await city.poll({ a: 0 }, 20);
  city.read({ b: 0 });
  await city.wait(0.1);
  expect([city.gists(), city.vitals.setbacks.length]).toEqual([[["b empty open"]], 1]);
  city.objectsTo = () => false;
  city.start();
  await city.wait(1);
  expect(city.gists()).toEqual([["b empty open"], ["a empty open"]]);
});

test("a fold that starts over repeats nothing, and a lost store repeats one notice under its id", async () => {
  const city = watching({ afterMs: 0 });
  await city.poll(many(30, 0));
  await city.startFoldOver();
  city.read(many(30, 0), EIGHT_MS);
  city.start();
  await city.wait(1);
  expect(city.taken).toHaveLength(1);
  city.disk.wipe();
  city.start();
  city.read(many(30, 0), EIGHT_MS);
  await city.wait(1);
  expect(city.taken.map(({ id }) => id)).toEqual([city.taken[0].id, city.taken[0].id]);
});

test.each([
  ["a replay", { replay: "july", progress: 0.5 }],
  ["a history", { progress: 0.5 }],
])("%s causes no notice", async (_, more) => {
  const city = watching({ afterMs: 0, findTrouble: silenceOf });
  for (let hour = 0; hour <= 10; hour++) {
    city.read({ a: hour % 2 === 0 ? 0 : 9 }, EIGHT_MS - DAY_MS + hour * HOUR_MS, more);
    await city.wait(0.1);
  }
  await city.poll({ a: 9 });
  expect(city.tried).toEqual([]);
});

test("the open alerts of an old store wait for a new reading", async () => {
  const city = watching();
  for (const minutes of [0, 30]) city.read({ a: 0 }, EIGHT_MS - HOUR_MS + minutes * MINUTE_MS);
  city.start();
  await city.wait(1);
  expect(city.tried).toEqual([]);
  await city.poll({ a: 0 });
  expect(city.gists()).toEqual([["a empty open"]]);
});

test("late data that moves an alert's start is no news, and late data that undoes the alert is", async () => {
  const city = watching({ afterMs: 0 });
  await city.poll({ a: 0 });
  city.read({ a: 0 }, EIGHT_MS - MINUTE_MS);
  await city.wait(1);
  expect(city.gists()).toEqual([["a empty open"]]);
  city.read({ a: 0 }, EIGHT_MS - 2 * MINUTE_MS);
  await city.poll({ a: 9 });
  expect(city.gists()).toEqual([["a empty open"], ["a empty withdrawn"]]);
});

test("a feed that stays down is one alert, also across a restart, and a brief fault is none", async () => {
  const city = watching();
  await city.poll({ a: 9 });
  for (const [trouble, minutes] of [
    ["HTTP 500.", 14],
    [null, 1],
    ["HTTP 503.", 10],
  ]) {
    city.trouble = trouble;
    await city.wait(minutes);
  }
  for (let restarts = 0; restarts < 2; restarts++) {
    city.trouble = null;
    city.start();
    await city.wait(1);
    city.trouble = "HTTP 503.";
    await city.wait(5);
  }
  city.trouble = null;
  await city.poll({ a: 9 });
  expect(city.taken.map(({ text }) => text.split("\n")[1])).toEqual([
    "• The feed has been in trouble since 08:16. HTTP 503.",
    "• The feed works again, after 22 min.",
  ]);
});

test("for a sink, readings that have stopped are the feed's alert", async () => {
  const city = watching({ findTrouble: silenceOf });
  city.read({ a: 9 });
  await city.wait(34);
  expect(city.taken).toEqual([]);
  await city.wait(2);
  await city.poll({ a: 9 });
  expect(city.gists()).toEqual([["null feed open"], ["null feed cleared"]]);
});
