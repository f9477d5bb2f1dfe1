import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, describe, expect, test } from "vitest";
import { simulate } from "../../api/testing/index.ts";
import { replay, watch } from "../../index.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const { trips } = simulate({ scale: 0.1 });
const OSLO = { timeZone: "Europe/Oslo" };
const ride = (id, more = {}) => ({ id, start: "2024-05-06T08:03Z", duration: 600, origin: 1, destination: 2, ...more });
const ledgerOf = (counted, more = {}) => ({ read: counted, counted, filtered: 0, duplicates: 0, rejected: 0, ...more });
const hoursIn = (out) => Object.entries(readFolder(out)).filter(([name]) => /^(station-|tables\/ages)/.test(name));

async function* slowly(items) {
  for (const [i, item] of items.entries()) yield i % 200 === 0 ? sleep(30, item) : item;
}

describe.each([
  ["replay", replay],
  ["watch", watch],
])("%s", (_, start) => {
  test.each([
    ["an array", () => trips],
    ["an async generator", () => slowly(trips)],
  ])("of %s gives the files of the same trips in a file, and says that they are simulated", async (_, source) => {
    const [out, wanted] = [scratchFolder(), scratchFolder()];
    const file = writeTrips(
      scratchFolder(),
      trips.map((trip) => JSON.stringify(trip)),
    );
    await replay([file], { out: wanted, system: "BiciMAD" }).done;
    expect(await start(source(), { out }).done).toEqual(ledgerOf(trips.length));
    expect(hoursIn(out)).toEqual(hoursIn(wanted));
    expect(JSON.parse(readFolder(out)["summary.json"])).toMatchObject({ simulated: true, time_zone: "Europe/Madrid" });
  });

  test("pairs open trips, drops duplicates, rejects by number, and credits nobody", async () => {
    const out = scratchFolder();
    const open = ride("a", { duration: undefined, destination: undefined });
    const given = new Set([
      open,
      ride("b", { start: new Date(1e12) }),
      ride("a"),
      ride("c", { start: "noon" }),
      ride("a"),
    ]);
    expect(await start(given, { ...OSLO, out }).done).toEqual(ledgerOf(2, { read: 4, duplicates: 1, rejected: 1 }));
    expect(JSON.parse(readFolder(out)["rejected.jsonl"])).toMatchObject({ file: "the iterable", line: 4 });
    expect(readFolder(out)["summary.json"]).not.toContain("EMT");
  });

  test("guesses no time zone for real trips", async () => {
    await expect(start([ride("a")]).done).rejects.toMatchObject({
      code: "USAGE",
      message: expect.stringContaining("options.timeZone"),
    });
  });

  test("fails if the iterator does, with its error as the cause", async () => {
    const cause = new Error("the database is gone");
    function* failing() {
      yield ride("a");
      throw cause;
    }
    await expect(start(failing(), OSLO).done).rejects.toMatchObject({
      code: "INPUT_UNREADABLE",
      message: "Trip 2 of the iterable cannot be read (the database is gone).",
      cause,
    });
  });

  test("can be stopped in an endless iterable, and closes it", async () => {
    let [given, isClosed] = [0, false];
    function* endless() {
      try {
        for (;;) yield ride(++given);
      } finally {
        isClosed = true;
      }
    }
    const stop = new AbortController();
    const ended = start(endless(), { ...OSLO, signal: stop.signal }).done.catch(({ name }) => name);
    await until("some are taken", () => given > 3000);
    stop.abort();
    expect(await ended).toEqual(start === replay ? "AbortError" : expect.objectContaining({ rejected: 0 }));
    await until("it is closed", () => isClosed);
  });
});

test("a watcher stays within a batch of its iterable, and shows a trip before the next one comes", async () => {
  let [given, mostAhead, counted] = [0, 0, 0];
  async function* source() {
    yield ride(++given);
    await until("the first is counted", () => counted === 1);
    while (given < 40_000) {
      mostAhead = Math.max(mostAhead, given - counted);
      yield ride(++given);
    }
  }
  const watcher = watch(source(), OSLO);
  watcher.results.subscribe(({ station, departures }) => {
    if (station === 1) counted = departures;
  });
  expect((await watcher.done).counted).toBe(40_000);
  expect(mostAhead).toBeLessThan(13_000);
});

test("a watcher that is given the same trips after a restart counts each once", async () => {
  const options = { ...OSLO, out: scratchFolder() };
  await watch([ride("a"), ride("b")], options).done;
  expect(await watch([ride("b"), ride("c")], options).done).toEqual(ledgerOf(3, { read: 4, duplicates: 1 }));
});
