import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { checkSameFeed, earlierBatches } from "../../producers/follow/earlier-readings.ts";
import { serving } from "../gbfs/opening.ts";
import { bicistream, cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder, sourceOf } from "../support/core.ts";
import { reading, times, trip } from "../support/trips.ts";
import { historyOf, OUTAGE, STATIONS, writeTable } from "./earlier.ts";

afterEach(cleanUp);

test("a history is taken in once, again when it has grown, and its stations that have left are retired", async () => {
  const [nowMs, path, out] = [Date.now(), writeTable(), scratchFolder()];
  const feed = await serving({ stations: STATIONS, nowMs: () => nowMs });
  const watch = async () => {
    const polls = feed.requests.length;
    const watcher = start(["watch", feed.url, "--out", out, "--port", 0, ...historyOf(path)]);
    await until("it polls", () => feed.requests.slice(polls).filter(({ file }) => file === "station_status")[3]);
    const stations = await (await fetch(new URL("/api/stations", await watcher.url()))).json();
    expect(await watcher.stop(), watcher.stderr).toBe(0);
    return { said: watcher.said, stations, files: readFolder(out) };
  };
  const first = await watch();
  expect(first.said).toMatch(/Left out 1 row .*earlier.csv, line 6.*\n.*Took in 5 earlier readings/);
  expect(first.files["outages.csv"]).toContain(OUTAGE);
  expect(first.stations.find(({ id }) => id === "gone").absent).toBe("retired");

  const second = await watch();
  expect(second.said).toMatch(/taken in before/);
  expect(second.files).toEqual(first.files);

  appendFileSync(path, "b,2024-05-01 09:00,0\n");
  expect(JSON.parse((await watch()).files["summary.json"]).stock_readings).toBe(5 + 1 + 2);
});

test("saved polls of another system are refused", async () => {
  const [feed, other] = [
    await serving({ stations: STATIONS }),
    await serving({ stations: STATIONS, system: { system_id: "x" } }),
  ];
  const polls = join(scratchFolder(), "polls");
  mkdirSync(polls);
  for (const name of ["system_information", "station_status"])
    writeFileSync(join(polls, `${name}.json`), await (await fetch(other.urlOf(name))).text());
  const { code, said } = await bicistream([
    "watch",
    feed.url,
    "--out",
    scratchFolder(),
    "--port",
    0,
    "--history",
    polls,
  ]);
  expect([code, said]).toEqual([1, expect.stringMatching(/not a history of Test Bikes: it belongs to .*\(x\)/)]);
});

const at = (id, latitude) => ({ kind: "station", station: { id, place: { latitude, longitude: 0 } } });

test.each([
  ["other ids", [reading(0, "1", 1, 1), reading(0, "8", 1, 1), reading(0, "9", 1, 1)], /the feed has 1 of its 3/],
  ["other places", [at("1", 50), at("2", 50)], /stand elsewhere/],
  ["trips", [trip(0, 1, 2)], /holds trips/],
])("files that name no system are refused for %s", async (kind, rows, why) => {
  const check = (rows, holds) =>
    checkSameFeed({ sources: [sourceOf(rows, { holds })], system: null }, { name: "Ours" }, [at("1", 40), at("2", 40)]);
  await check([at("1", 40.001), reading(0, "9", 1, 1)], "stock");
  await expect(check(rows, kind === "trips" ? "trips" : "stock")).rejects.toThrow(why);
});

test("a long history is read only as its batches are taken, and each tick tells that it is history", async () => {
  let read = 0;
  async function* rows() {
    for (;;) yield { rows: times(1000, () => reading(++read * 1000, "a", 1, 1)), progress: 0.5 };
  }
  const batches = earlierBatches([{ name: "endless", rows }], new Set(), console);
  for (const wanted of [20_000, 40_000]) {
    expect((await batches.next()).value.tick).toMatchObject({ replay: null, progress: 0.5 });
    expect(read).toBe(wanted);
  }
});
