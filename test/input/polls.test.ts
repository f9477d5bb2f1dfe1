import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { csv, hourly, jsonLines } from "./samples.ts";
import { fileWith, folderWith, read, readPaths, readWith, zipOf } from "./support.ts";

afterAll(cleanUp);

const START_S = 1_750_000_000;
const document = (minute, data) => JSON.stringify({ last_updated: START_S + 60 * minute, ttl: 0, data });
const entry = (station_id, bikes, changes) => ({
  station_id,
  num_bikes_available: bikes,
  num_docks_available: 0,
  ...changes,
});
const poll = (minute, ...stations) => document(minute, { stations });
const information = (minute, lon = -87.6) =>
  document(minute, {
    stations: [
      { station_id: "a", name: "Lake", lat: 41.9, lon, capacity: 9 },
      { station_id: "b", name: "Valet", lat: 41.9, lon, capacity: 9, is_valet_station: true },
    ],
  });
const told = ({ rows }) =>
  rows
    .filter(({ kind }) => kind === "reading" || kind === "absence")
    .map(({ station, timeMs, bikes, reason }) => `${(timeMs / 1000 - START_S) / 60} ${station} ${reason ?? bikes}`);

const POLLS = [poll(0, entry("a", 0), entry("b", 1)), poll(10, entry("a", 2), entry("b", 1)), poll(20, entry("a", 3))];
const TOLD = ["0 a 0", "0 b 1", "10 a 2", "10 b 1", "20 a 3", "20 b retired"];
const FILES = { "10.json": POLLS[1], "9.json": gzipSync(POLLS[0]), "next/1.json": POLLS[2] };

test.each([
  ["a folder", () => readPaths(folderWith(FILES))],
  ["a zip", async () => read(await zipOf(FILES))],
  ["one file", () => read(POLLS.join("\n"))],
])("polls in %s are one source, in order of time whatever their names", async (_, open) => {
  const found = await open();
  expect(told(found)).toEqual(TOLD);
  expect(found).toMatchObject({ sources: [{ holds: "stock", ids: "feed" }], warnings: [], rejections: [] });
});

test("the files beside them give names, valet stations and the system, even when fetched later", async () => {
  const system = { system_id: "lake", name: "Lake Bikes", timezone: "America/Winnipeg" };
  const beside = { "z.json": information(999), "gbfs.json": document(0, { en: { feeds: [] } }) };
  const found = await readPaths(folderWith({ ...FILES, ...beside, "system.json": document(0, system) }));
  expect(found.stations.map(({ name }) => name)).toEqual(["Lake", "Valet"]);
  expect(found.readings.slice(0, 2).map(({ freeDocks }) => freeDocks)).toEqual([0, null]);
  expect(found).toMatchObject({
    system: { id: "lake", name: "Lake Bikes", timeZone: "America/Winnipeg" },
    warnings: [],
  });

  const folder = folderWith({ ...beside, "a.json": POLLS[0] });
  const named = await readPaths(...["a.json", "gbfs.json", "z.json"].map((name) => join(folder, name)));
  expect(named.system.timeZone).toBe("America/Chicago");
});

test.each([
  [[], "2025-06-15T10:00-05:00"],
  [["--time-zone", "Europe/Madrid"], "2025-06-15T17:00+02:00"],
])("run %j writes a feed's hours as %s, and takes no name from EMT's stations", async (zone, hour) => {
  const [folder, out] = [folderWith({ "a.json": poll(0, entry("5", 1)), "b.json": information(0) }), scratchFolder()];
  await start(["run", folder, "--stations", fileWith("id,name\n5,Sol\n"), "--out", out, ...zone]).succeeds();
  const files = readFolder(out);
  expect(files["stock-hours/2025-06-15.csv"]).toContain(`${hour},5,1,0,full`);
  expect(files["tables/stations.csv"]).toContain("Lake");
  expect(files["tables/stations.csv"]).not.toContain("Sol");
});

test("a feed that names no zone gets that of its places, or else UTC, and never Madrid's", async () => {
  const bare = await read(POLLS[0]);
  expect([bare.system.timeZone, bare.notes]).toEqual(["UTC", [expect.stringContaining("UTC is used")]]);
  const listedPlaces = async () => [{ latitude: 59.9, longitude: 10.7 }];
  expect((await readWith({ listedPlaces }, fileWith(POLLS[0]))).system.timeZone).toMatch(/Oslo|Berlin/);
  const table = await read(csv([{ ...entry("a", 1), last_updated: "2025-06-15 10:00", lat: 41.9, lon: -87.6 }]));
  expect([table.system.timeZone, table.readings[0].timeMs]).toEqual(["America/Chicago", Date.UTC(2025, 5, 15, 15)]);
});

test("a feed's table has its local times read in the feed's zone", async () => {
  const table = csv([{ ...entry("a", 1), timestamp: "2025-06-15 10:06:40" }]);
  expect(told(await readPaths(folderWith({ table, information: information(0) })))).toEqual(["0 a 1"]);
});

test("polls that go back in time within a file all count", async () => {
  const readings = told(await read(POLLS.toReversed().join("\n")));
  expect(readings.sort()).toEqual(TOLD.slice(0, -1));
});

test("an unchanged station is read up to the last poll before a gap, and before the end", async () => {
  const polls = [0, 1, 2, 500, 501].map((minute) => poll(minute, entry("a", 0)));
  expect(told(await read(polls.join("\n")))).toEqual(["0 a 0", "2 a 0", "500 a 0", "501 a 0"]);
});

test("a stuck last_updated gives way to the stations' reports, and one wrong clock moves nothing", async () => {
  const reported = (id, minute) => entry(id, 1, { last_reported: START_S + 60 * minute });
  expect(told(await read(poll(0, reported("a", 60), reported("b", 50))))).toEqual(["60 a 1", "60 b 1"]);
  expect(told(await read(poll(0, reported("a", 0), reported("b", 9e6))))).toEqual(["0 a 1", "0 b 1"]);
});

test("a damaged poll is told of, and costs no other", async () => {
  const files = { ...FILES, "cut.json": POLLS[0].slice(0, 70), "down.json": "<html>502</html>" };
  const found = await readPaths(folderWith({ ...files, "next/1.json": `${POLLS[2]}\n{"data": {"sta` }));
  expect(told(found)).toEqual(TOLD);
  expect(
    found.warnings.filter(({ code }) => code === "INCOMPLETE").map(({ message }) => /\w+\.json/.exec(message)[0]),
  ).toEqual(["cut.json", "down.json"]);
  expect(found.rejections).toMatchObject([{ what: "reading", file: expect.stringMatching(/1\.json$/), line: 2 }]);
  await expect(read(JSON.stringify({ data: { stations: [entry("a", 1)] } }))).rejects.toThrow("no time in it");
});

test("a feed's stations are never counted together with EMT's", async () => {
  const table = csv([{ ...entry("11", 1), last_reported: START_S }]);
  const folder = folderWith({
    "poll.json": poll(0, entry("11", 1)),
    "table.csv": table,
    "trips.json": jsonLines(hourly(1)),
  });
  const { trips, readings, warnings, system } = await readPaths(folder);
  expect([trips.length, readings, warnings.length, system]).toEqual([1, [], 2, null]);
  await expect(readPaths(join(folder, "trips.json"), join(folder, "poll.json"))).rejects.toThrow("a run of its own");
});

test.each([
  [information(0), information(0, 10.7)],
  [document(0, { system_id: "one" }), document(0, { system_id: "two" })],
])("two systems are refused", async (one, two) => {
  await expect(readPaths(folderWith({ ...FILES, one, two }))).rejects.toThrow(/one and .*two belong to two systems/);
});
