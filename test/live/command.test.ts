/** The real `watch`, on live trips. */

import { appendFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, onTestFinished, test } from "vitest";
import { NO_FILTERS } from "../../domain/filters.ts";
import { runWatch } from "../../pipeline/commands/watch.ts";
import { openContext } from "../../pipeline/context.ts";
import { readHead, writeHead } from "../../state/head.ts";
import { SqliteStore } from "../../state/store/sqlite-store.ts";
import { serving } from "../gbfs/opening.ts";
import { describeWithBrowser, launchBrowser, newPage } from "../support/browser.ts";
import { bicistream, cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { embeddedResults, expectFailure, LEVEL } from "../support/pipeline.ts";
import { jsonLine, trip, writeTrips } from "../support/trips.ts";
import { expectResultsOfRun, someLines } from "./writing.ts";

afterEach(cleanUp);

const argsOf = (source, out, ...more) => [
  "watch",
  source,
  "--out",
  out,
  "--port",
  0,
  "--system",
  "BiciMAD",
  ...LEVEL,
  ...more,
];
const summaryIn = (out) => JSON.parse(readFolder(out)["summary.json"]);

test("across kill -9, half-written lines and rotation, the files are those of run", async () => {
  const [folder, out, lines] = [scratchFolder(), scratchFolder(), someLines(1500)];
  const [path, all, filter] = [join(folder, "trips.json"), join(folder, "all.json"), ["--user-type", "1,2"]];
  writeFileSync(path, "");
  // The first trips come again at the end, when only the store can know them.
  const text = [...lines, ...lines.slice(0, 5)].join("");
  writeFileSync(all, text);
  const wanted = embeddedResults([all], ...filter);
  const pieces = text.match(/[\s\S]{1,9973}/g);
  for (const isLast of [false, false, true]) {
    const watcher = start(argsOf(path, out, ...filter));
    await watcher.url();
    for (const piece of pieces.splice(0, isLast ? Infinity : 10)) {
      appendFileSync(path, piece);
      await sleep(40);
    }
    if (isLast) await until("all is counted", () => summaryIn(out).read >= lines.length + 5);
    await watcher.stop(isLast ? "SIGTERM" : "SIGKILL");
    if (isLast) break;
    const [rest, next] = pieces[0].split(/(?<=^[^\n]*\n)/);
    appendFileSync(path, rest);
    renameSync(path, `${path}.${pieces.length}`);
    pieces[0] = "";
    writeFileSync(path, next);
  }
  expectResultsOfRun(readFolder(out), await wanted);
  await expectFailure(start(argsOf(path, out)), /counted with other filters \(user type/);
});

test("a watcher that is killed as soon as its dashboard is up reads what is rotated away meanwhile", async () => {
  const [path, out, lines] = [join(scratchFolder(), "trips.json"), scratchFolder(), someLines(5)];
  writeFileSync(path, "");
  const first = start(argsOf(path, out));
  first.child.stderr.on("data", (text) => /http:/.test(text) && first.child.kill("SIGKILL"));
  await first.exited;
  writeFileSync(`${path}.1`, lines[0]);
  writeFileSync(path, lines[1]);
  const second = start(argsOf(path, out));
  await until("both files are read", () => summaryIn(out).read >= 2);
  await second.stop();
  expect(summaryIn(out).read).toBe(2);
});

test("a history whose --district chose origins goes on with the same options, and says so", async () => {
  const [folder, out] = [scratchFolder(), scratchFolder()];
  const path = writeTrips(folder, [trip("2020-04-22T08:00Z", 1, 2)]);
  const stations = writeTrips(folder, ["id,district", "1,Retiro", "2,Centro"], "stations.csv");
  const watchUntil = async (read) => {
    const watcher = start(argsOf(path, out, "--stations", stations, "--district", "Retiro"));
    await until("all is read", () => summaryIn(out).read === read);
    await watcher.stop();
  };
  await watchUntil(1);
  const store = new SqliteStore(join(out, ".state", "store.db"), "");
  const head = readHead(store);
  const { area: _, ...filters } = { ...NO_FILTERS, origins: [1] };
  writeHead(store, { ...head, bookmarks: { ...head.bookmarks, "source/filters": filters } });
  store.checkpoint();
  store.close();
  appendFileSync(path, `${jsonLine(trip("2020-04-22T09:00Z", 2, 1))}\n`);
  await watchUntil(2);
  expect(summaryIn(out)).toMatchObject({
    counted: 1,
    filters: ["origin station id: 1"],
    warnings: [{ code: "UNCORRECTED" }],
  });
});

test("a trip of this hour shows at once, with the name that --stations gives its id", async () => {
  const folder = scratchFolder();
  const stations = join(scratchFolder(), "stations.csv");
  writeFileSync(stations, "id,name,latitude,longitude\n7,Plaza,40.41,-3.70\n8,Parque,40.42,-3.71\n");
  const watcher = start(argsOf(folder, scratchFolder(), "--stations", stations, "--columns", "origin=from"));
  const url = new URL("/api/stations/7", await watcher.url());
  writeFileSync(join(folder, "a.csv"), `start,duration,from,destination\n${new Date().toISOString()},0,7,8\n`);
  const station = await until("it shows", async () => {
    const shown = await (await fetch(url)).json();
    return shown.runningDeficit === 1 && shown;
  });
  expect(station.name).toBe("Plaza");
});

describeWithBrowser("the page on live trips", () => {
  test("says that it is live, misses no readings, and shows a new trip", async () => {
    const path = join(scratchFolder(), "trips.csv");
    writeFileSync(path, "start,duration,origin,destination\n");
    const [url, browser] = await Promise.all([start(argsOf(path, scratchFolder())).url(), launchBrowser()]);
    onTestFinished(() => browser.close());
    const page = await newPage(browser);
    await page.goto(url);
    await page.locator(".badge.live").waitFor();
    appendFileSync(path, `${new Date().toISOString()},0,7,8\n`);
    await until("it shows", async () => /Trips today\s*1\b/.test(await page.locator(".figures").innerText()));
    expect(await page.locator(".notice").count()).toBe(0);
  });
});

test("standard input is counted; forget drops old days, keeps the tables, and rejects a trip for one", async () => {
  const out = scratchFolder();
  const header = "start,duration,origin,destination,user\n";
  const rows = (...days) => days.map((day) => `2024-${day} 08:00,60,1,2,ana\n`).join("");
  const watch = (text) => start(argsOf("-", out), { input: header + text }).succeeds();
  await watch(rows("04-30", "05-01", "05-02").trimEnd());
  const before = readFolder(out);
  const { stdout } = await start(["forget", "--before", "2024-05-02", "--out", out, "--yes"]).succeeds();
  expect(stdout).toMatch(/2 days from 2024-04-30 to 2024-05-01/);
  await watch(rows("05-03", "05-01"));
  const files = readFolder(out);
  expect(Object.keys(files).filter((name) => name.startsWith("station-"))).toEqual(
    ["days", "hours"].flatMap((kind) => ["02", "03"].map((day) => `station-${kind}/2024-05-${day}.csv`)),
  );
  expect(files["tables/days.csv"]).toBe(`${before["tables/days.csv"]}2024-05-03,1,1,60.00\n`);
  expect(files["tables/months.csv"]).toMatch(/2024-04,1,1,1,.*\n2024-05,3,3,1,/);
  expect(JSON.parse(files["rejected.jsonl"])).toMatchObject({ line: 3, reason: expect.stringMatching(/forget/) });
  expect(summaryIn(out)).toMatchObject({ read: 5, counted: 4, rejected: 1 });
});

test("a history of trips and that of a feed refuse each other, and trips do not go on without their store", async () => {
  const [feed, ofTrips, ofFeed] = [
    await serving({ system: { system_id: "bicimad" } }),
    scratchFolder(),
    scratchFolder(),
  ];
  const trips = (out) => start(argsOf("-", out), { input: someLines(2).join("") });
  const watcher = start(argsOf(feed.url, ofFeed));
  await Promise.all([trips(ofTrips).succeeds(), watcher.url()]);
  await watcher.stop();
  await Promise.all([
    expectFailure(trips(ofFeed), /that of a GBFS feed, and these are trips/),
    expectFailure(start(argsOf(feed.url, ofTrips)), /that of live trips, and this is a GBFS feed/),
  ]);
  rmSync(join(ofTrips, ".state"), { recursive: true });
  await expectFailure(trips(ofTrips), /has lost its store/);
});

test("a mistyped name is an error at once", async () => {
  const { code, said } = await bicistream(argsOf("no-such.csv", join(scratchFolder(), "out")));
  expect([code, said]).toEqual([1, expect.stringMatching(/no-such.csv does not exist/)]);
});

test.each([
  [undefined, {}, /Give one thing/],
  ["a.csv", { topic: "t" }, /Give one thing/],
  [undefined, { topic: "t" }, /needs --brokers/],
  [undefined, { topic: "a.movements", name: "a", brokers: [] }, /the pipeline's own/],
  ["a.csv", { history: ["b.csv"] }, /is for a feed/],
  ["a.csv", { brokers: [], age: [1] }, /the processors filter/],
  ["http://127.0.0.1/gbfs.json", { age: [1] }, /a feed has none/],
])("watch %s with %j is wrong usage", async (source, options, message) => {
  await expect(
    runWatch(openContext({ log: console, signal: AbortSignal.abort() }), { out: "unused", ...options }, source),
  ).rejects.toMatchObject({
    code: "USAGE",
    message: expect.stringMatching(message),
  });
});
