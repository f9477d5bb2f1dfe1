import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { afterAll, describe, expect, test } from "vitest";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { csv, ENCODINGS, hourly, jsonLines, snapshot, stock, timed } from "./samples.ts";
import { fileWith, folderWith, readWith as readAsGiven, zipOf } from "./support.ts";

afterAll(cleanUp);

const readWith = (options, ...paths) => readAsGiven({ timeZone: "Europe/Madrid", ...options }, ...paths);
const readPaths = (...paths) => readWith({}, ...paths);
const read = (content) => readPaths(fileWith(content));

const TIME_MS = Date.UTC(2019, 6, 2, 9, 30, 27);
const reading = { kind: "reading", station: "5", timeMs: TIME_MS, bikes: 3, freeDocks: 20, closed: false };
const emtRow = (changes) => ({ _id: "2019-07-02 11:30:27", ...stock(5), ...changes });
const feedRow = (changes) => ({
  station_id: "041",
  last_reported: TIME_MS / 1000,
  num_bikes_available: 3,
  num_docks_available: 20,
  is_installed: "True",
  is_renting: 1,
  is_returning: 1,
  ...changes,
});
const plainRow = (changes) => ({ station: 5, time: "2019-07-02T09:30:27Z", bikes: 3, free_docks: 20, ...changes });
const reply = (datetime, ...data) => ({ code: "00", description: "bases recovered", datetime, data });
const readNamed = (columns, content) => readWith({ columns }, fileWith(content));

function parquet(rows, types = {}, options = {}) {
  const names = Object.keys(rows[0]);
  const typeOf = (name) =>
    types[name] ??
    (typeof rows[0][name] === "string" ? { type: "BYTE_ARRAY", converted_type: "UTF8" } : { type: "DOUBLE" });
  const schema = [
    { name: "root", num_children: names.length },
    ...names.map((name) => ({ name, repetition_type: "OPTIONAL", ...typeOf(name) })),
  ];
  const columnData = names.map((name) => ({ name, data: rows.map((row) => row[name]) }));
  return Buffer.from(parquetWriteBuffer({ columnData, schema, ...options }));
}

describe("EMT's stock", () => {
  const { _id: _, ...undated } = emtRow();

  test.each(
    Object.entries({
      ...Object.fromEntries(Object.entries(ENCODINGS).map(([name, encode]) => [name, encode(csv([emtRow()]))])),
      "CSV from pandas": csv([{ "": 0, ...undated, id: "5.0", last_updated: "2019-07-02 11:30:27" }], ","),
      "a date and a time apart": csv([{ ...undated, Fecha: "02.07.2019", Hora: "11:30:27.9" }]),
      "JSON Lines": jsonLines(emtRow()),
      Parquet: parquet([emtRow()]),
      "gzipped Parquet": gzipSync(parquet([emtRow()])),
      "a reply of the API": JSON.stringify(reply("2019-07-02T11:30:27.7", stock(5)), null, 4),
    }),
  )("gives a snapshot's rows as %s", async (_, content) => {
    const { rows, sources } = await read(content);
    expect(rows).toEqual((await read(jsonLines(snapshot([stock(5)])))).rows);
    expect(rows.at(-1)).toEqual(reading);
    expect(sources).toMatchObject([{ holds: "stock", ids: "emt" }]);
  });

  test("is closed by either flag", async () => {
    const { readings } = await read(
      csv([emtRow({ activate: 0 }), emtRow({ no_available: "1.0" }), emtRow({ activate: "" })]),
    );
    expect(readings.map(({ closed }) => closed)).toEqual([true, true, false]);
  });

  test("may be replies one after another, of which a failed one costs nothing", async () => {
    const replies = [reply("2019-07-02T11:29:00"), reply("2019-07-02T11:30:27", stock(5))];
    expect(await read(jsonLines(...replies))).toMatchObject({ readings: [reading], rejections: [] });
  });

  test("is refused without a time", async () => {
    await expect(read(csv([undated]))).rejects.toThrow(/has no time column\. .*--columns/);
    await expect(read(jsonLines(reply(undefined, stock(5))))).rejects.toThrow("datetime is missing");
  });
});

test("a table of GBFS entries keeps its ids, flags and e-bikes, and prefers the time of the poll", async () => {
  const rows = [feedRow(), feedRow({ station_id: "a-1", is_returning: "FALSE", num_docks_available: -1 })];
  const { readings, stations } = await read(csv(rows.map((row) => ({ ...row, num_ebikes_available: 2 }))));
  expect(readings).toEqual([
    { ...reading, station: "041", ebikes: 2 },
    { ...reading, station: "a-1", ebikes: 2, freeDocks: 0, refusesReturns: true },
  ]);
  expect(stations).toEqual([]);
  const polled = await read(csv([feedRow({ last_reported: 86400, last_updated: TIME_MS / 1000 })]));
  expect(polled.readings[0].timeMs).toBe(TIME_MS);
});

test("our own stock-hours give back their states and ids", async () => {
  const rows = ["5,3,20,closed,0", "'=a,3,,ok,0", "007,3,20,no_returns,0"].map(
    (row) => `2019-07-02T11:00+02:00,${row}\n`,
  );
  const hourly = { ...reading, timeMs: Date.UTC(2019, 6, 2, 9) };
  expect((await read(`hour,station,bikes,free_docks,state,running_deficit\n${rows.join("")}`)).readings).toEqual([
    { ...hourly, closed: true },
    { ...hourly, station: "=a", freeDocks: null },
    { ...hourly, station: "007", refusesReturns: true },
  ]);
});

test("results that were written among the data do not come back as input", async () => {
  const folder = folderWith({
    "trips.json": jsonLines(hourly(1)),
    ".bicistream.json": JSON.stringify({ files: { results: ["stock-hours/a.csv", "alerts.csv"] } }),
    "stock-hours/a.csv": csv([plainRow()]),
    "alerts.csv": "opened,station\n",
  });
  expect(await readPaths(folder)).toMatchObject({ readings: [], warnings: [] });
  expect((await readPaths(`${folder}/stock-hours`)).readings).toEqual([reading]);
});

test.each([
  [{ bikes: "" }, "bikes is missing"],
  [{ bikes: -1 }, "bikes is negative"],
  [{ station: "" }, "station is missing"],
  [{ station: "Total" }, "the row is a total"],
  [{ time: "2019-07-02" }, "time has no time of day"],
])("a reading with %j is rejected alone", async (changes, reason) => {
  for (const write of [
    csv,
    (rows) => parquet(rows.map((row) => ({ ...row, station: `${row.station}`, bikes: `${row.bikes}` }))),
  ]) {
    const { readings, rejections } = await read(write([plainRow(), plainRow(changes), plainRow()]));
    expect(readings).toEqual([reading, reading]);
    expect(rejections).toMatchObject([{ what: "reading", reason, line: write === csv ? 3 : 2 }]);
  }
});

describe("--columns", () => {
  const row = { Estación: "005", Día: "2019-07-02", Reloj: "11:30:27", "Nº bicis": 3, 空位: 20 };
  const columns = { station: "estacion", time: "Día+Reloj", bikes: "Nº bicis", free_docks: "空位" };

  test.each([csv([row]), jsonLines(row), parquet([row])])("names the columns of an unknown table", async (content) => {
    expect((await readNamed(columns, content)).readings).toEqual([reading]);
  });

  test("needs only the names that are unknown, and wins over the known ones", async () => {
    const content = csv([emtRow({ _id: "2020-01-01 00:00", when: "2019-07-02 11:30:27", activate: 0 })]);
    expect((await readNamed({ time: "when" }, content)).readings).toEqual([{ ...reading, closed: true }]);
    await expect(readNamed({ time: "wen" }, content)).rejects.toThrow("has no wen column");
  });

  test("leaves trips alone, and says when no station can be full", async () => {
    const { free_docks: _, ...rest } = columns;
    const folder = folderWith({ "a.csv": csv([timed()]), "b.csv": csv([row]) });
    const { trips, readings, notes } = await readWith({ columns: rest }, folder);
    expect([trips.length, readings]).toEqual([1, [{ ...reading, freeDocks: null }]]);
    expect(notes).toEqual([expect.stringContaining("no station is ever full")]);
  });

  test("reaches the command's reader thread", async () => {
    const out = scratchFolder();
    const names = ["--columns", "station=estacion, Time=Día+Reloj", "--columns", "bikes=Nº, bicis,free-docks=空位"];
    await start(["run", folderWith({ "a.csv": csv([row]) }), "--out", out, "--system", "BiciMAD", ...names]).succeeds();
    expect(readFolder(out)["stock-hours/2019-07-02.csv"]).toContain("2019-07-02T11:00+02:00,5,3,20,ok");
  });

  test("is suggested for an unknown table, and refuses an unknown role", async () => {
    await expect(read(csv([row]))).rejects.toThrow("name its columns with --columns");
    await expect(readNamed({ bicis: "x" }, csv([row]))).rejects.toMatchObject({ code: "USAGE" });
  });
});

describe("Parquet", () => {
  const timestamp = (isAdjustedToUTC) => ({
    type: "INT64",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC, unit: "MICROS" },
  });

  test.each([
    ["an instant", { time: BigInt(TIME_MS) * 1000n }, { time: timestamp(true) }],
    ["a time with no zone", { time: BigInt(TIME_MS + 7_200_000) * 1000n }, { time: timestamp(false) }],
    [
      "a date and a time of day",
      { date: new Date("2019-07-02"), time: 41_427_000 },
      { date: { type: "INT32", converted_type: "DATE" }, time: { type: "INT32", converted_type: "TIME_MILLIS" } },
    ],
    ["a long integer", { station: 5n }, { station: { type: "INT64" } }],
  ])("may hold %s", async (_, changes, types) => {
    expect((await read(parquet([plainRow(changes)], types))).readings).toEqual([reading]);
  });

  test("is read through all its row groups, also in a zip", async () => {
    const rows = Array.from({ length: 2500 }, (_, bikes) => plainRow({ bikes }));
    const { readings } = await read(await zipOf({ a: parquet(rows, {}, { rowGroupSize: 1100 }) }));
    expect(readings.map(({ bikes }) => bikes)).toEqual(rows.map(({ bikes }) => bikes));
  });

  test("with any one byte of its pages damaged is read or refused, and never hangs", async () => {
    const whole = parquet([1, 2, 3, 4].map((bikes) => plainRow({ bikes, station: `s${bikes % 2}` })));
    const footerStart = whole.length - 8 - whole.readUInt32LE(whole.length - 8);
    const messages = [];
    for (let at = 4; at < footerStart; at++) {
      const damaged = Buffer.from(whole);
      damaged[at] ^= 0x10;
      const error = await readWith({ timeZone: "UTC" }, fileWith(damaged)).then(
        () => null,
        (thrown) => thrown,
      );
      if (error) expect(error.code).toMatch(/^INPUT_/);
      messages.push(error?.message);
    }
    expect(messages).toContainEqual(expect.stringContaining("is cut off or corrupt (a page's header makes no sense)"));
  });

  test("that is cut off is an error, and one of something else is no data", async () => {
    await expect(read(parquet([plainRow()]).subarray(0, -20))).rejects.toThrow("cut off or corrupt");
    await expect(read(parquet([{ a: 1 }]))).rejects.toThrow("no known columns");
  });
});

describe("a plain table of trips", () => {
  const row = { start: "2019-07-02 11:30:27", end: "2019-07-02 11:40:27", origin: 5, destination: "" };
  const trip = { kind: "trip", id: null, startMs: TIME_MS, durationS: 600, origin: 5, destination: null };

  test("is known by its header, and its starts are exact", async () => {
    const { trips, sources } = await read(csv([row], ","));
    expect(trips).toEqual([{ ...trip, user: null, userType: 0, ageRange: 0 }]);
    expect(sources[0].hourlyStarts).toBe(false);
    expect((await read(jsonLines(hourly(1)))).sources[0].hourlyStarts).toBe(true);
  });

  test("may have other names, and a duration for an end", async () => {
    const columns = { start: "at", duration: "secs", origin: "from", destination: "to" };
    const { trips } = await readNamed(columns, csv([{ at: row.start, secs: 600, from: 5, to: "", user_type: 2 }]));
    expect(trips).toMatchObject([{ ...trip, userType: 2 }]);
  });

  test("tells users apart, and shows none of them", async () => {
    const users = ["ana", "eva", "ana"].map((user) => ({ ...row, user }));
    const { rows, trips } = await read(csv([...users, { ...row, start: "x", user: "ana" }]));
    expect(new Set(trips.map(({ user }) => user)).size).toBe(2);
    expect(rows.at(-1).reason).toBe("start is not a date and time");
    expect(JSON.stringify(rows)).not.toMatch(/\b(ana|eva)\b/);
  });
});
