/** The real commands, on folders that hold something that cannot be made again. */
import { spawnSync } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "vitest";
import { watch } from "../../index.ts";
import { shrinkStore } from "../../state/store/copies.ts";
import { CacheStore, HistoryStore } from "../../state/store/open.ts";
import { StoreFolder, storePath } from "../../state/store/store-folder.ts";
import { serving } from "../gbfs/opening.ts";
import { CLOSED_OUTAGE, EARLIER_CLOCK, earlierMs, historyAhead, OPEN_OUTAGE, STATIONS } from "../live/ahead.ts";
import { bicistream, cleanUp, MAIN, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { someTrips, times, writeTrips } from "../support/trips.ts";

afterEach(cleanUp);

const hasModes = process.platform !== "win32";
const modeOf = (...path) => (statSync(join(...path)).mode & 0o777).toString(8);
const summaryOf = (out) => JSON.parse(readFolder(out)["summary.json"]);
const someFile = (seed = 1) => writeTrips(scratchFolder(), someTrips(seed, { whole: true }));

function written(name, text) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}
const listOf = (word) =>
  written(
    `${word}.csv`,
    `id,name,latitude,longitude\n${times(40, (id) => `${id + 1},${word} ${id + 1},40.${400 + id},-3.7\n`).join("")}`,
  );

/** Watches until the files pass the check. */
async function watched(source, out, check, more = [], env = {}) {
  const watcher = start(["watch", source, "--out", out, "--port", 0, ...more], { env });
  await watcher.url();
  await until("the files are as expected", () => check(readFolder(out)));
  expect(await watcher.stop(), watcher.stderr).toBe(0);
  return watcher;
}

describe("the results of run", () => {
  test("are replaced by no demo and no watcher", async () => {
    const [cwd, feed] = [scratchFolder(), await serving({ stations: STATIONS })];
    await start(["run", someFile()], { cwd }).succeeds();
    const out = join(cwd, "results");
    const before = readFolder(out);

    const demo = start(["demo", "--port", 0], { cwd });
    await until("the demo writes", () => summaryOf(join(cwd, "demo-results")).simulated);
    await demo.stop();
    for (const [args, sentence] of [
      [["demo", "--out", out], /holds real results, which the demo's/],
      [["watch", feed.url], /holds the results of files, which a live history would replace/],
      [["watch", someFile(2)], /holds the results of files/],
    ]) {
      const { code, said } = await bicistream([...args, "--port", 0], { cwd });
      expect([code, said]).toEqual([1, expect.stringMatching(sentence)]);
    }
    await expect(watch(feed.url, { out }).done).rejects.toMatchObject({ code: "FOLDER_TAKEN" });
    expect([readFolder(out), existsSync(join(out, ".state"))]).toEqual([before, false]);
  });

  test("take their plan and its routes with them", async () => {
    const out = scratchFolder();
    const planned = () => Object.keys(readFolder(out)).filter((name) => /^(plan|routes)/.test(name));
    await start(["plan", someFile(), "--stations", listOf("Old"), "--vans", 1, "--out", out]).succeeds();
    expect(planned()).toEqual(expect.arrayContaining(["plan.csv", "routes.csv"]));
    const { said } = await start(["run", someFile(2), "--out", out]).succeeds();
    expect([planned(), said]).toEqual([[], expect.stringContaining("removing the plan that was made from them")]);
  });
});

describe("a watcher", () => {
  test("keeps its levels and stations until it is given others, and then says so", async () => {
    const [source, out] = [someFile(), scratchFolder()];
    const names = (word) => (files) => files["tables/stations.csv"].includes(`${word} 7`);
    await watched(source, out, names("Old"), ["--alert-at", 2, "--stations", listOf("Old")]);
    const before = readFolder(out);
    rmSync(join(out, "alerts.csv"));
    await watched(source, out, (files) => files["alerts.csv"]);
    for (const name of ["alerts.csv", "tables/stations.csv"]) expect(readFolder(out)[name]).toBe(before[name]);

    const { said } = await watched(source, out, names("New"), ["--alert-at", 50, "--stations", listOf("New")]);
    expect(said).toContain(
      "now uses --alert-at 50 (it was 2), and the stations of New.csv (they were those of Old.csv)",
    );
    expect(readFolder(out)["alerts.csv"].length).toBeLessThan(before["alerts.csv"].length);
  });

  test("rejects a trip at its 10,001st station, and reads on, before and after a restart", async () => {
    const row = (from, to) => `2024-05-06T08:00:00,2024-05-06T08:10:00,${from},${to}\n`;
    const rows = times(5000, (i) => row(2 * i + 1, 2 * i + 2));
    const source = written("trips.csv", `start,end,origin,destination\n${rows.join("")}${row(1, 10_001)}${row(2, 3)}`);
    const [out, system] = [scratchFolder(), ["--system", "Big", "--time-zone", "UTC"]];
    const hasRead = (count) => (files) => JSON.parse(files["summary.json"]).read === count;
    await watched(source, out, hasRead(5002), system);
    expect(summaryOf(out)).toMatchObject({ counted: 5001, rejected: 1 });
    appendFileSync(source, row(10_002, 4) + row(5, 10_000));
    await watched(source, out, hasRead(5004), system);
    expect(summaryOf(out)).toMatchObject({ counted: 5002, rejected: 2 });
    expect(readFolder(out)["rejected.jsonl"]).toMatch(/"line":5004,"reason":".*at most 10,000/);
  });

  test.each(["kept", "deleted"])("recovers from a reading of the future, with its store %s", async (store) => {
    const nowMs = earlierMs();
    const [feed, out] = [await serving({ stations: STATIONS, nowMs: () => nowMs }), scratchFolder()];
    const history = historyAhead(nowMs);
    await watched(feed.url, out, (files) => CLOSED_OUTAGE.test(files["outages.csv"]), history);
    if (store === "deleted") rmSync(join(out, ".state"), { recursive: true });
    await watched(feed.url, out, (files) => OPEN_OUTAGE.test(files["outages.csv"]), history, EARLIER_CLOCK);
    const hours = Object.entries(readFolder(out)).flatMap(([name, text]) =>
      name.startsWith("stock-hours") ? text.match(/^\d[^,]+/gm) : [],
    );
    expect(Math.max(...hours.map(Date.parse))).toBeLessThanOrEqual(nowMs);
  });
});

/** A result folder with a store and a vans' store, each of which holds a megabyte that cannot be compressed. */
function withStores() {
  const out = scratchFolder();
  for (const name of [".state", ".vans"]) {
    const folder = new StoreFolder(join(out, name));
    const store = folder.open("");
    store.write("whose", { data: name, blocks: [new Uint8Array(2 ** 20)] }, { compress: false });
    store.checkpoint();
    folder.close();
  }
  return out;
}

function whoseIs(path) {
  const history = new HistoryStore(path);
  const unit = history.store.read("whose");
  history.close();
  return unit.data;
}

describe("a backup", () => {
  test.each(["a new", "an existing"])("into %s folder has the vans, and is for its owner alone", async (kind) => {
    const [out, copy] = [withStores(), join(scratchFolder(), "it's a copy")];
    if (kind === "an existing") mkdirSync(copy, { mode: 0o755 });
    await start(["backup", copy, "--out", out]).succeeds();
    expect(readdirSync(copy, { recursive: true }).sort()).toEqual(["store.db", "vans", join("vans", "store.db")]);
    if (hasModes)
      expect(["store.db", "vans", "vans/store.db"].map((name) => modeOf(copy, name))).toEqual(["600", "700", "600"]);
    expect([whoseIs(copy), whoseIs(join(copy, "vans"))]).toEqual([".state", ".vans"]);
  });

  /** Kills the command just before it renames a file for the nth time. */
  const killedAt = (nth) => {
    const code = `import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
      const { renameSync } = fs; let count = 0;
      fs.renameSync = (...paths) => (++count === ${nth} ? process.kill(process.pid, "SIGKILL") : renameSync(...paths));
      syncBuiltinESMExports();`;
    return { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(code)}` };
  };

  test.each([1, 2])("that is killed before step %i cannot be restored, and can be made again", async (nth) => {
    const [out, existing, fresh] = [withStores(), scratchFolder(), join(scratchFolder(), "copy")];
    for (const copy of [existing, fresh])
      expect((await bicistream(["backup", copy, "--out", out], { env: killedAt(nth) })).code).toBe("SIGKILL");
    expect([existsSync(storePath(existing)), existsSync(fresh)]).toEqual([false, false]);
    expect(() => new HistoryStore(existing)).toThrow(/holds a backup that was interrupted/);
    for (const copy of [existing, fresh]) {
      await start(["backup", copy, "--out", out]).succeeds();
      expect(whoseIs(copy)).toBe(".state");
    }
  });

  test.skipIf(!hasModes)("on a full disk leaves nothing", () => {
    const [out, parent] = [withStores(), scratchFolder()];
    const command = [process.execPath, MAIN, "backup", join(parent, "copy"), "--out", out];
    const { status, stderr } = spawnSync("sh", ["-c", 'ulimit -f 400; exec "$@"', "sh", ...command], {
      encoding: "utf8",
    });
    expect([status, stderr, readdirSync(parent)]).toEqual([1, expect.stringContaining("the disk is full"), []]);
  });
});

test("forget needs no memory for the store, and says what it needs of the disk", async () => {
  const out = scratchFolder();
  await watched(someFile(), out, (files) => JSON.parse(files["summary.json"]).counted > 0);
  const state = join(out, ".state");
  const history = new HistoryStore(state);
  for (const i of times(200, Number))
    history.store.write(`ballast/${i}`, { data: i, blocks: [new Uint8Array(2 ** 20)] }, { compress: false });
  history.store.remove("ballast/0");
  history.store.checkpoint();
  history.close();
  const before = statSync(storePath(state));
  expect([shrinkStore(state, Infinity), statSync(storePath(state)).ino]).toEqual([false, before.ino]);

  // On Linux, `maxRSS` starts at the size of the parent, which here has run other tests.
  const code = `import { readFileSync } from "node:fs";
    const onLinux = () => /VmHWM:\\s*(\\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1];
    const peak = () => (process.platform === "linux" ? onLinux() : process.resourceUsage().maxRSS);
    process.on("exit", () => console.log("peak", peak()));`;
  const env = { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(code)}` };
  const { stdout } = await start(["forget", "--before", "2030-01-01", "--yes", "--out", out], { env }).succeeds();
  expect(stdout).toMatch(/takes up to 2\d\d\.\d MB more of the disk/);
  expect(1024 * Number(/peak (\d+)/.exec(stdout)[1])).toBeLessThan(before.size);
  expect(statSync(storePath(state)).size).toBeLessThan(before.size);
});

test.skipIf(!hasModes)("a store that others could read is made private when it is opened, with its log", () => {
  const state = join(withStores(), ".state");
  for (const name of readdirSync(state)) chmodSync(join(state, name), 0o644);
  const history = new HistoryStore(state);
  const modes = Object.fromEntries(readdirSync(state).map((name) => [name, modeOf(state, name)]));
  history.close();
  expect(modes).toEqual({ lock: "600", "store.db": "600", "store.db-shm": "600", "store.db-wal": "600" });
  expect(modeOf(state)).toBe("700");
});

test("a sink does not take the vans' folder for a cache", () => {
  const vans = join(withStores(), ".vans");
  expect(() => new CacheStore(vans, "pipeline", {})).toThrow(/holds other data, such as that of vans/);
  expect(whoseIs(vans)).toBe(".vans");
});
