import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { firstValueFrom } from "rxjs";
import { afterAll, expect, test } from "vitest";
import { count, origin, replay, table, watch } from "../../index.ts";
import { serving } from "../gbfs/opening.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { jsonLine, times, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const from = (station, length) => times(length, () => trip("2020-04-22T08:00Z", station, 9));
const rides = table({ name: "rides", by: { origin }, measures: { trips: count } });
const file = writeTrips(scratchFolder(), [...from(1, 2), ...from(2, 1)]);

test("a replay gives the finished tables, from a table, a function and a file", async () => {
  const all = ({ table, count }) => [table({ name: "all", by: {}, measures: { n: count } })];
  const tables = await replay([file], { analysis: [rides, all, "examples/long-rides.mjs"] }).tables;
  expect(tables).toMatchObject({
    rides: [
      { origin: 1, trips: 2 },
      { origin: 2, trips: 1 },
    ],
    all: [{ n: 3 }],
    "long-rides": [],
    days: [{ date: "2020-04-22", trips: 3, unique_users: 3, mean_duration_s: 600 }],
  });
});

const fileOf = (code) => {
  const path = join(scratchFolder(), "mine.mjs");
  writeFileSync(path, code);
  return path;
};

test.each([
  ["a missing file", ["nowhere.mjs"], /no analysis file .*nowhere.mjs/],
  ["no default export", [fileOf("export const a = 1;")], /mine.mjs: There is no table/],
  [
    "a wrong table",
    [fileOf("export default ({ table }) =>\n table({ name: 'a', by: {}, measures: {} });")],
    /mine.mjs:\d+: The table a has no measures/,
  ],
  ["one name twice", [rides, { ...rides, name: "Rides" }], /Two tables are named Rides/],
])("%s is refused", async (_, analysis, reason) => {
  await expect(replay([file], { analysis }).done).rejects.toMatchObject({
    code: "ANALYSIS",
    message: expect.stringMatching(reason),
  });
});

test("a live history goes on with the same tables, and says how others differ", async () => {
  const [path, out] = [join(scratchFolder(), "trips.json"), scratchFolder()];
  const append = (trips) => appendFileSync(path, trips.map((one) => `${jsonLine(one)}\n`).join(""));
  const counted = async (analysis, trips) => {
    const watcher = watch(path, { out, analysis });
    await Promise.race([
      watcher.done,
      until("all is counted", () => watcher.currentTables().days?.[0]?.trips === trips),
    ]);
    expect(await watcher.stop()).toMatchObject({ counted: trips });
    return watcher.tables;
  };
  append(from(1, 2));
  expect((await counted([rides], 2)).rides).toEqual([{ origin: 1, trips: 2 }]);

  append(from(1, 3));
  for (const [analysis, difference] of [
    [[rides, { ...rides, name: "more" }], "the table more is new"],
    [[{ ...rides, where: () => true }], "the table rides has changed in its where"],
    [[{ ...rides, name: "trips" }], "the table trips was named rides"],
    [[], "the table rides is not given"],
  ]) {
    const message = expect.stringMatching(`: ${difference}\\. .* another --out`);
    await expect(watch(path, { out, analysis }).done).rejects.toMatchObject({ code: "STORE_MISMATCH", message });
  }
  await counted([{ ...rides, measures: { viajes: count } }], 5);
  expect(readFolder(out)["tables/rides.csv"]).toBe("origin,viajes\n1,5\n");
});

test("a feed is watched with its headers, until the signal aborts", async () => {
  const feed = await serving({ stations: [{ id: "a", bikes: 0 }] });
  const stop = new AbortController();
  const { alerts, done } = watch(feed.url, { headers: { "X-Key": "k" }, signal: stop.signal });
  expect(await firstValueFrom(alerts)).toMatchObject({ station: "a", state: "open" });
  stop.abort();
  expect(await done).toMatchObject({ read: 0 });
  expect(feed.requests[0].headers["x-key"]).toBe("k");
});

test("a watcher that is stopped at once ends well, and one with a wrong option does not start", async () => {
  expect(await watch(file).stop()).toMatchObject({ rejected: 0 });
  await expect(watch(file, { speed: 1 }).done).rejects.toMatchObject({ code: "USAGE" });
  await expect(watch("nowhere.json").done).rejects.toMatchObject({ code: "INPUT_MISSING" });
});
