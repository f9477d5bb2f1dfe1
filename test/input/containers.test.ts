import { execFileSync } from "node:child_process";
import { readdirSync, symlinkSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join, relative } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { MB } from "../../producers/input/limits.ts";
import { csv, hourly, hourlyTrip, jsonLines, snapshot, stock, TIMED_TRIP, timed } from "./samples.ts";
import { fileWith, folderWith, read, readPaths, zipOf } from "./support.ts";

const line = (n) => jsonLines(hourly(n));
const many = jsonLines(...Array.from({ length: 5000 }, (_, n) => hourly(n)));
const refusal = (code, message) => ({ code, message: expect.stringMatching(message) });

test("a folder is read in name order, with notes for all but litter", async () => {
  const folder = folderWith({
    "b/part-00000": line(2),
    "b/part-00001": "",
    "b/_SUCCESS": "",
    "b/.part-00000.crc": "crc",
    "b/_temporary/part-00000": line(9),
    "Z.json": line(1),
    "c.csv": csv([timed()]),
    "d.rar": "Rar!\x1a\x07\x00",
    "notes.md": `Our data.\nA row:\n${line(9)}`,
    "results/.bicistream.json": "{}",
    "results/kept.json": line(9),
    "stock.json": jsonLines(snapshot([stock(1)])),
  });
  symlinkSync(folder, join(folder, "loop"));
  const { trips, sources, notes, warnings } = await readPaths(folder);
  expect(trips).toEqual([hourlyTrip(1), hourlyTrip(2), TIMED_TRIP]);
  expect(sources.map(({ holds }) => holds)).toEqual(["trips", "trips", "trips", "stock"]);
  expect(notes.map((note) => relative(folder, /^Skipped (.*?), which/.exec(note)[1]))).toEqual([
    "b/_temporary",
    "b/part-00001",
    "loop",
    "notes.md",
    "results",
  ]);
  const message = expect.stringMatching(/d\.rar.*RAR.*unpack it/);
  expect(warnings).toMatchObject(["SKIPPED_FILE", "INCOMPLETE"].map((code) => ({ code, message })));
});

test("archives may hold archives, whatever their names", async () => {
  const inner = await zipOf({ "c.txt": line(3) }, { compress: false });
  const outer = await zipOf({ b: gzipSync(line(2)), "a/año.json": line(1), "__MACOSX/._b": "x", "c.zip": inner });
  const { trips, sources, notes } = await read(outer);
  expect(trips).toEqual([1, 2, 3].map((n) => hourlyTrip(n)));
  expect(sources.map(({ name }) => name.split("/file/")[1])).toEqual(["a/año.json", "b", "c.zip/c.txt"]);
  expect(notes).toEqual([]);
});

test.each([
  ["plain", async () => many],
  ["gzip", async () => gzipSync(many)],
  ["zip", () => zipOf({ many })],
])("a %s source gives its content again on each call, with rising progress", async (_, pack) => {
  const [source] = (await read(await pack())).sources;
  expect(String(await buffer(source.bytes()))).toBe(many);
  const shares = [];
  for await (const { progress } of source.rows()) shares.push(progress);
  expect(shares).toEqual(shares.toSorted((a, b) => a - b));
  expect(shares.indexOf(1)).toBe(shares.length - 1);
});

test("standard input is spooled without leaving a file", () => {
  const script = `
    import { Calendar } from "./domain/calendar.ts";
    import { openInput } from "./producers/input/input.ts";
    const { sources: [source] } = await openInput(["-"], { calendar: new Calendar(), note() {} });
    for await (const { rows } of source.rows()) for (const row of rows) console.log(source.name, row.origin);`;
  const TMPDIR = folderWith({});
  const options = { input: gzipSync(line(1)), env: { ...process.env, TMPDIR }, encoding: "utf8" };
  const output = execFileSync(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script], options);
  expect(output).toBe("standard input 11\n");
  expect(readdirSync(TMPDIR).filter((name) => name.startsWith("bicistream"))).toEqual([]);
});

test.skipIf(process.platform === "win32")("a named pipe is read", async () => {
  const pipe = join(folderWith({}), "pipe");
  execFileSync("mkfifo", [pipe]);
  const [{ trips }] = await Promise.all([readPaths(pipe), writeFile(pipe, line(1))]);
  expect(trips).toEqual([hourlyTrip(1)]);
});

describe("a named file is refused", () => {
  test("when it is missing", async () => {
    await expect(readPaths("no/such\x1b.json")).rejects.toMatchObject(
      refusal("INPUT_MISSING", "^no/such\ufffd.json does"),
    );
  });

  test.each([
    ["", "INPUT_EMPTY", "file is empty"],
    ["Dear all,\n", "INPUT_EMPTY", "file holds neither a trip nor a stock reading"],
    [`\n${jsonLines(hourly(1, { travel_time: "long" }))}`, "INPUT_EMPTY", "line 2: travel_time is not a number"],
    [Buffer.from("7z\xbc\xaf\x27\x1c", "latin1"), "INPUT_UNREADABLE", "7z.*unpack it"],
  ])("when it holds %j", async (content, code, message) => {
    await expect(readPaths(fileWith(line(1)), fileWith(content))).rejects.toMatchObject(refusal(code, message));
  });

  test("when it is a spreadsheet, or an archive with no data", async () => {
    await expect(read(await zipOf({ "[Content_Types].xml": "<a/>" }))).rejects.toThrow("save it as CSV");
    await expect(read(await zipOf({ "a.txt": "hello" }))).rejects.toThrow(/No trip or stock reading is in .*file/);
  });
});

test("finding nothing is an error", async () => {
  await expect(readPaths(folderWith({ "a.txt": "hello" }))).rejects.toMatchObject({ code: "INPUT_EMPTY" });
});

describe("limits", () => {
  const endless = `{"a": "${"x".repeat(17 * MB)}"}\n`;

  test("a row over 16 MB is an error in data, and a reason to skip anything else", async () => {
    await expect(read(line(1) + endless)).rejects.toMatchObject(refusal("INPUT_LIMIT", "longer than 16 MB at line 2"));
    const { notes } = await readPaths(folderWith({ "a.json": line(1), "b.ipynb": endless }));
    expect(notes).toEqual([expect.stringContaining("b.ipynb, which has a row longer")]);
  });

  test("an array on one line may be longer than that", async () => {
    const { trips } = await read(JSON.stringify(Array(200).fill(hourly(1, { track: "x".repeat(MB / 10) }))));
    expect(trips).toHaveLength(200);
  });

  test("archives nest five deep", async () => {
    const packed = (depth) => (depth === 0 ? line(1) : gzipSync(packed(depth - 1)));
    expect((await read(packed(5))).trips).toHaveLength(1);
    await expect(read(packed(6))).rejects.toMatchObject(refusal("INPUT_LIMIT", "more than 5 deep"));
  });

  test("a gzip may not grow without bound", async () => {
    const bomb = Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(MB))));
    await expect(read(bomb)).rejects.toMatchObject(refusal("INPUT_LIMIT", "200 times its size"));
  });

  test("a zip is refused by the sizes that it declares", async () => {
    const zip = await zipOf({ a: line(1) });
    zip.writeUInt32LE(2000 * MB, zip.indexOf("PK\x01\x02") + 24);
    await expect(read(zip)).rejects.toMatchObject(refusal("INPUT_LIMIT", "200 times its size"));
  });
});
