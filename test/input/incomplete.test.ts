import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { ZipFile } from "yazl";
import { csv, ENCODINGS, hourly, jsonLines, snapshot, stock, timed } from "./samples.ts";
import { folderWith, read, readInChunks, readPaths, readWith, zipOf } from "./support.ts";

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const trips = (count) => times(count, (n) => hourly(n));
const at = (hour, n) => `2024-05-06 ${hour}:${10 + (n % 50)}:00`;
const plain = (n, changes = {}) => ({ start: at(10, n), origin: 1, destination: 2 + n, end: at(11, n), ...changes });
const table = (rows) =>
  csv(
    rows.map((row) => Object.fromEntries(Object.entries(row).map(([k, v]) => [k, `${v}`]))),
    ",",
  );
const incomplete = ({ warnings = [], cuts }) => [...warnings, ...cuts].filter(({ code }) => code === "INCOMPLETE");

describe("a text that is cut anywhere in its last row", () => {
  test.each([
    ["JSON Lines", 40, jsonLines(...trips(41))],
    ["snapshots", 0, jsonLines(...times(41, () => snapshot([stock(1)])))],
    ["a table that ends in a time", 40, table(times(41, plain))],
    ["a table that ends in a word", 40, table(times(41, (n) => plain(n, { user_type: n % 2 ? "casual" : "member" })))],
    [
      "EMT's table, which ends in a name",
      40,
      csv(times(41, (n) => timed({ idBike: `${n}`, lock_station_name: n % 2 ? "Sol" : "Plaza Mayor" }))),
    ],
    ["a table with every cell in quotes", 40, table(times(41, plain)).replace(/[^,\n]+/g, '"$&"')],
  ])("of %s says so, and keeps the other rows", async (_, kept, text) => {
    for (let end = text.lastIndexOf("\n", text.length - 2) + 2; end < text.length - 1; end++) {
      const found = await readInChunks(text.slice(0, end));
      const line = text.split("\n").length - 1;
      expect(found.cuts, text.slice(end - 20, end)).toEqual([
        { code: "INCOMPLETE", message: expect.stringContaining(`file is cut off at line ${line},`) },
      ]);
      expect(found.trips).toHaveLength(kept);
    }
    expect((await readInChunks(text.trimEnd())).cuts).toEqual([]);
  });

  test.each([0, 2])("of a JSON array with an indent of %i says so, even between two rows", async (indent) => {
    const text = JSON.stringify(trips(3), null, indent);
    for (let end = text.indexOf('"28005"') + 12; end < text.length; end++) {
      expect((await readInChunks(text.slice(0, end))).cuts, text.slice(0, end)).toHaveLength(1);
    }
    expect((await readInChunks(text)).cuts).toEqual([]);
  });

  test("says so if that is one of EMT's rows of bare delimiters", async () => {
    const text = csv([timed(), timed()]).replaceAll("Mayor\n", "Mayor\n;;;;;;;;;\n");
    expect(await readInChunks(text.slice(0, -4))).toMatchObject({ cuts: [{ code: "INCOMPLETE" }], rejections: [] });
    expect((await readInChunks(text.slice(0, -1))).cuts).toEqual([]);
  });
});

describe("a whole file is complete", () => {
  const rows = table(times(50, plain));
  const last = (cells) =>
    table([...times(50, (n) => plain(n, { user: cells[n % (cells.length - 1)] })), plain(1, { user: cells.at(-1) })]);

  test.each([
    ["a bad row in the middle", `${jsonLines(hourly(1))}{"_id":\n${JSON.stringify(hourly(2))}`],
    ["a bad last line of JSON", `${jsonLines(hourly(1))}{"_id": \n`],
    ["a bad last element", JSON.stringify(trips(2)).replace(/"28005"\}\]$/, "oops}]")],
    ["a log line among JSON Lines", `[INFO] begun\n${jsonLines(hourly(1))}[INFO] done`],
    ["two arrays", JSON.stringify(trips(1)).repeat(2)],
    ["a short last row", `${rows}2024-05-06 10:00:00,1\n`],
    ["a footer", `${rows}(50 rows)`],
    ["a row of totals", `${rows}Total,50,50,2024-05-06 10:00:00`],
    ["a last cell that begins an earlier number", last(["u25", "u7", "u2"]).trimEnd()],
    ["a last cell that begins another, and was seen itself", last(["Sol", "Sol B", "Sol"]).trimEnd()],
    ["a blank last cell, like others before it", last(["ana", "", ""]).trimEnd()],
    ["the mark with which DOS ends a file", `${rows}\x1a`],
  ])("with %s", async (_, text) => expect((await readInChunks(text)).cuts).toEqual([]));

  test.each(Object.entries(ENCODINGS))("in %s", async (_, encode) => {
    for (const text of [rows, rows.trimEnd(), JSON.stringify(trips(2), null, 1)]) {
      expect((await readInChunks(encode(text))).cuts).toEqual([]);
    }
  });
});

describe("a cut archive", () => {
  const text = jsonLines(...trips(3000));
  const streamed = (files) => {
    const zip = new ZipFile();
    for (const [name, content] of Object.entries(files)) zip.addReadStream(Readable.from([Buffer.from(content)]), name);
    zip.end();
    return buffer(zip.outputStream);
  };

  test.each([
    ["gzip", async () => gzipSync(text)],
    ["zip", () => zipOf({ text })],
    ["zip with no compression", () => zipOf({ text }, { compress: false })],
    [
      "zip that was written as a stream",
      () => streamed({ a: jsonLines(hourly(0)), b: jsonLines(...trips(3000).slice(1)) }),
    ],
    ["zip in a zip", async () => zipOf({ inner: await zipOf({ text }) }, { compress: false })],
    ["gzip in a zip", () => zipOf({ inner: gzipSync(text) })],
  ])("gives the rows before the cut of a %s, the same each time", async (_, pack) => {
    const packed = await pack();
    const half = packed.subarray(0, packed.length / 2);
    const found = await read(half);
    expect(found.trips.length).toBeGreaterThan(1000);
    expect(found.trips.map(({ origin }) => origin)).toEqual(times(found.trips.length, (n) => 10 + n));
    expect(found.cuts).toMatchObject([{ message: expect.stringContaining("is cut off at line") }]);
    expect((await read(half)).trips).toHaveLength(found.trips.length);

    const nearlyAll = await read(packed.subarray(0, -6));
    expect(nearlyAll.trips).toHaveLength(3000);
    expect(incomplete(nearlyAll)).toHaveLength(1);
  });

  test("does not count a last row that still parses", async () => {
    const zip = await zipOf(
      { a: csv([timed(), timed({ idBike: "2", lock_station_name: "Ópera" })]) },
      { compress: false },
    );
    expect(await read(zip.subarray(0, zip.indexOf("pera")))).toMatchObject({ trips: [{}], rejections: [{ line: 3 }] });
  });

  test("is an error if it is named and gives no row", async () => {
    const message = expect.stringContaining("file is cut off");
    await expect(read(gzipSync(text).subarray(0, 40))).rejects.toMatchObject({ code: "INPUT_UNREADABLE", message });
  });
});

describe("a file beside the data", () => {
  const good = jsonLines(hourly(1));
  const altered = async (from, to) =>
    Buffer.from(
      (await zipOf({ m: jsonLines(...trips(9)) }, { compress: false })).toString("latin1").replace(from, to),
      "latin1",
    );

  test.each([
    ["may.rar", "Rar!\x1a\x07\x00", "RAR"],
    ["may.7z", Buffer.from("7z\xbc\xaf\x27\x1c", "latin1"), "7z"],
    ["may.xlsx", zipOf({ "[Content_Types].xml": "<a/>" }), "save it as CSV"],
    ["may.csv", "", "is empty"],
    ["may.json", Buffer.alloc(999), "neither CSV nor JSON"],
    ["may.zip", "<html>Not found</html>", "neither CSV nor JSON"],
    ["may.json", good.slice(0, 99), "damaged or cut off"],
    ["may.csv", csv([timed({ unlock_date: "30:00.2" })]), "a spreadsheet has destroyed"],
    ["may.csv", "start,end,origin\n1,2,3\n", "no destination column"],
    ["may.parquet", "PAR1 and no footer", "cut off or corrupt"],
    ["may.zip", altered("604", "605"), "checksum"],
  ])("makes the input incomplete if it is %s (%#), until it is skipped", async (name, content, cause) => {
    const folder = folderWith({ "a.json": good, [name]: await content });
    const found = await readPaths(folder);
    expect(found.trips).toHaveLength(1);
    const [{ message }, ...others] = incomplete(found);
    expect([message, others]).toEqual([expect.stringContaining(cause), []]);
    const skip = /--skip "(.*)"/.exec(message)[1];
    expect(skip).toContain(name);
    expect(await readWith({ skip: [skip] }, folder)).toMatchObject({ warnings: [], cuts: [] });
  });

  test("leaves it complete if it is no trip and no reading", async () => {
    const files = {
      "README.txt": "Hello",
      "map.png": Buffer.from([0x89, 0x50, 0, 0]),
      "look.ipynb": '{"cells": [',
      "notes.txt": "Hello",
      "stations.csv": "id,name,dock_bikes,free_bases\n1,Sol,2,3\n",
      "districts.geojson": '{"type": "FeatureCollection", "features": []}',
      "header-only.csv": "start,end,origin,destination\n",
      "part-00001.csv": "",
    };
    expect(incomplete(await readPaths(folderWith({ "a.json": good, ...files })))).toEqual([]);
  });

  test("fails the run if it turns out corrupt after its rows were handed on", async () => {
    const zip = await zipOf({ m: jsonLines(...trips(2000)) }, { compress: false });
    zip[zip.lastIndexOf("2599")] = 0x33;
    await expect(read(zip)).rejects.toThrow("its checksum does not match");
  });
});
