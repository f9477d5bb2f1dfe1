/** The real `watch`, on a test feed whose clock the test controls. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { bicistream, cleanUp, MAIN, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder, rowsOf } from "../support/core.ts";
import { HOUR, seeded, someTrips, writeTrips } from "../support/trips.ts";

afterEach(cleanUp);

const FROM = Date.parse("2024-05-29T20:00Z");
const STEP_MS = 2.5 * HOUR;
const BIKES = [0, 0, 3, 9, 9, 1, 0];

async function startFeed(options = {}) {
  let step = 0;
  const server = await serveFeed({ nowMs: () => FROM + step * STEP_MS, ...options });
  onTestFinished(() => server.close());
  const turnTo = (to) => {
    step = to;
    const bikes = BIKES[step % BIKES.length];
    server.set([
      { id: "a", bikes, freeDocks: 9 - bikes },
      { id: "=b", bikes: 0 },
    ]);
  };
  turnTo(0);
  return Object.assign(server, { turnTo });
}

const argsOf = (feed, out) => ["watch", feed.url, "--out", out, "--port", 0, "--interval", 0.02];
const ask = async (watcher, path) =>
  (await fetch(`${await watcher.url()}/api/${path}`.replace("//api", "/api"))).json();

/** Resolves when the watcher shows each step, by which time it is on disk. */
async function follow(feed, watcher, first, last) {
  for (let step = first; step <= last; step++) {
    feed.turnTo(step);
    const timeMs = FROM + step * STEP_MS;
    await until(`step ${step} shows`, async () => (await ask(watcher, "stations"))[0]?.stock?.timeMs === timeMs);
  }
  return watcher;
}

async function watch(feed, out, first, last, ...more) {
  feed.turnTo(first);
  const watcher = await follow(feed, start([...argsOf(feed, out), ...more]), first, last);
  expect(await watcher.stop(), watcher.stderr).toBe(0);
  return watcher;
}

const resultsIn = (out) => {
  const { ".bicistream.json": _, ...files } = readFolder(out);
  return files;
};

async function expectRefusal(args, out, sentence) {
  const before = readFolder(out);
  const { code, said } = await bicistream(args);
  expect([code, said]).toEqual([1, expect.stringMatching(sentence)]);
  expect(readFolder(out)).toEqual(before);
}

test("after kill -9 at any moment, files, forecasts and slider are those of a watcher that never stopped", async () => {
  const [feed, random, [calm, killed]] = [await startFeed(), seeded(1), [scratchFolder(), scratchFolder()]];
  const steady = start(argsOf(feed, calm));
  let watcher = start(argsOf(feed, killed));
  for (let step = 0; step <= 40; step++) {
    if (step % 8 === 4) {
      // The poll may be anywhere on its way to the store.
      feed.turnTo(step);
      await new Promise((resolve) => setTimeout(resolve, random.below(40)));
      await watcher.stop("SIGKILL");
      watcher = start(argsOf(feed, killed));
    }
    await Promise.all([steady, watcher].map((one) => follow(feed, one, step, step)));
  }
  for (const step of [3, 17, 40]) {
    const paths = ["view", "stations/a", "alerts"].map((path) => `${path}?at=${FROM + step * STEP_MS}`);
    for (const path of paths) expect(await ask(watcher, path)).toEqual(await ask(steady, path));
  }
  expect((await ask(watcher, `stations/a?at=${FROM + 40 * STEP_MS}`)).forecasts).toHaveLength(2);
  expect(await Promise.all([steady.stop(), watcher.stop()])).toEqual([0, 0]);
  expect(resultsIn(killed)).toEqual(resultsIn(calm));
  expect(Object.keys(resultsIn(killed)).filter((name) => name.startsWith("stock-hours/"))).toHaveLength(6);
  expect(resultsIn(killed)["outages.csv"]).toContain("'=b,2024-05-29T22:00:00+02:00,empty,,6000\n");
});

test("nothing replaces a live history unasked", async () => {
  const [feed, out] = [await startFeed(), scratchFolder()];
  await watch(feed, out, 0, 2);
  const trips = writeTrips(scratchFolder(), someTrips(1, { whole: true }));
  await expectRefusal(["run", trips, "--out", out], out, /live history of Test Bikes.*another --out/);
  const other = await startFeed({ system: { system_id: "other", name: "Other Bikes" } });
  await expectRefusal(argsOf(other, out), out, /that of Test Bikes.*this is Other Bikes.*another --out/);
  await expectRefusal([...argsOf(feed, out), "--time-zone", "UTC"], out, /cuts its days in Europe\/Madrid/);
  await expectRefusal([...argsOf(feed, out), "--state", scratchFolder()], out, /has its store in/);
});

test("a second watcher on the same store is refused", async () => {
  const [feed, state] = [await startFeed(), scratchFolder()];
  await follow(feed, start([...argsOf(feed, scratchFolder()), "--state", state]), 0, 0);
  const { code, said } = await bicistream([...argsOf(feed, scratchFolder()), "--state", state]);
  expect([code, said]).toEqual([1, expect.stringMatching(/store .* is in use by another bicistream/)]);
});

test.skipIf(process.platform === "win32")("a full disk is a clear error, and what was kept stays", async () => {
  const [feed, out] = [await startFeed(), scratchFolder()];
  await watch(feed, out, 0, 12);
  const before = resultsIn(out);
  // No file may grow past 40 kB, and the store's log needs more.
  const limited = ["-c", 'ulimit -f 80; exec "$@"', "sh", process.execPath, MAIN, ...argsOf(feed, out).map(String)];
  const { status, stderr } = spawnSync("sh", limited, { encoding: "utf8", timeout: 50_000 });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/Cannot use the store .*the disk is full.*intact/)]);
  await watch(feed, out, 12, 12);
  expect(resultsIn(out)).toEqual(before);
});

test("the folder of a watcher that had no store keeps its rows, and its open outage goes on", async () => {
  const sample = JSON.parse(readFileSync(new URL("../stored/watch-format-1.json", import.meta.url), "utf8"));
  const [feed, out] = [await startFeed({ system: { timezone: "America/Chicago" } }), scratchFolder()];
  for (const [name, text] of Object.entries(sample)) {
    mkdirSync(dirname(join(out, name)), { recursive: true });
    writeFileSync(join(out, name), text);
  }
  await expectRefusal(
    ["run", writeTrips(scratchFolder(), someTrips(1, { whole: true })), "--out", out],
    out,
    /a live history/,
  );

  const { said } = await watch(feed, out, 13, 25);
  expect(said).toMatch(/has taken them over/);
  const steady = scratchFolder();
  await watch(feed, steady, 0, 25, "--time-zone", "Europe/Madrid");
  const [found, wanted] = [readFolder(out), readFolder(steady)];
  for (const name of Object.keys(wanted).filter((name) => /^stock-hours|^outages/.test(name))) {
    expect(found[name], name).toBe(wanted[name]);
  }
  expect(rowsOf(found["outages.csv"])).toContain(rowsOf(sample["outages.csv"]).find((row) => row.startsWith("a,")));
});

test("a backup of a running store restores it, and the files give what came after", async () => {
  const [feed, out, copy] = [await startFeed(), scratchFolder(), join(scratchFolder(), "copy")];
  const watcher = await follow(feed, start(argsOf(feed, out)), 0, 11);
  await start(["backup", copy, "--out", out]).succeeds();
  await follow(feed, watcher, 12, 24);
  await watcher.stop();
  const {
    "stock-hours/2024-05-30.csv": early,
    "stock-hours/2024-06-01.csv": late,
    "outages.csv": outages,
  } = readFolder(out);

  writeFileSync(join(out, ".state/store.db"), "not a database, and long enough to be taken for one".repeat(99));
  await expectRefusal(argsOf(feed, out), out, /is damaged.*backup/);
  rmSync(join(out, ".state"), { recursive: true });
  cpSync(copy, join(out, ".state"), { recursive: true });
  await watch(feed, out, 24, 24);
  expect(readFolder(out)).toMatchObject({
    "stock-hours/2024-05-30.csv": early,
    "stock-hours/2024-06-01.csv": late,
    "outages.csv": outages,
  });
});

test("old months are dropped only when asked, and the rest goes on, also in a folder that was moved", async () => {
  const [feed, first] = [await startFeed(), scratchFolder()];
  await watch(feed, first, 0, 30);
  const out = join(scratchFolder(), "moved");
  renameSync(first, out);
  const forget = ["forget", "--before", "2024-06-01", "--out", out];
  expect((await bicistream(forget, { input: "n\n" })).code).toBe(2);
  const june = readFolder(out)["stock-hours/2024-06-01.csv"];
  expect((await start([...forget, "--yes"]).succeeds()).stdout).toMatch(/3 days from 2024-05-29 to 2024-05-31/);
  await watch(feed, out, 31, 32);
  const files = readFolder(out);
  expect(Object.keys(files).filter((name) => name.startsWith("stock-hours/"))).toEqual(
    ["01", "02"].map((day) => `stock-hours/2024-06-${day}.csv`),
  );
  expect(files["stock-hours/2024-06-01.csv"]).toBe(june);
  expect(files["outages.csv"]).not.toMatch(/2024-05/);
});
