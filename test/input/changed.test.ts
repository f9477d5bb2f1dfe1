import {
  appendFileSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { openInput } from "../../producers/input/input.ts";
import { hourly, jsonLines } from "./samples.ts";
import { calendar, fileWith, folderWith, zipOf } from "./support.ts";

const from = (origin, count = 8000) => jsonLines(hourly(1, { idunplug_station: origin })).repeat(count);
const CHANGED = { code: "INPUT_CHANGED", message: expect.stringMatching(/file changed while it was being read/) };

/** A file that was last written long ago, so that the clock's steps cannot hide a change. */
async function opened(content) {
  const path = fileWith(content);
  utimesSync(path, 1e9, 1e9);
  const { sources } = await openInput([path], { calendar, note() {} });
  return { path, source: sources[0] };
}

async function readChanging(change, origins = []) {
  const { path, source } = await opened(from(11));
  for await (const { rows } of source.rows()) {
    if (origins.length === 0) change(path);
    origins.push(...rows.map(({ origin }) => origin));
  }
  return origins;
}

test.each([
  ["overwritten", (path) => writeFileSync(path, from(22), { flag: "r+" })],
  ["overwritten with a longer one", (path) => writeFileSync(path, from(11, 4000) + from(22))],
  ["shortened", (path) => truncateSync(path, 1_000_000)],
  ["replaced", (path) => renameSync(fileWith(from(22)), path)],
])("a file that is %s while it is read fails, and gives no changed row", async (_, change) => {
  const origins = [];
  await expect(readChanging(change, origins)).rejects.toMatchObject(CHANGED);
  expect(new Set(origins)).toEqual(new Set([11]));
});

test("a file that only grows gives the rows that it had", async () => {
  expect(await readChanging((path) => appendFileSync(path, from(22, 5)))).toEqual(Array(8000).fill(11));
});

test.each([
  ["plain", (text) => text],
  ["gzip", gzipSync],
  ["zip", (text) => zipOf({ text })],
])("a %s file that changes between two readings fails in each way of reading it", async (_, pack) => {
  const { path, source } = await opened(await pack(from(11, 9)));
  await source.confirm();
  writeFileSync(path, await pack(from(22, 9)));
  await expect(source.confirm()).rejects.toMatchObject(CHANGED);
  await expect(buffer(source.bytes())).rejects.toMatchObject(CHANGED);
  await expect(source.rows().next()).rejects.toMatchObject(CHANGED);
  rmSync(path);
  await expect(source.confirm()).rejects.toMatchObject(CHANGED);
});

test("putting a file's time back does not hide a change", async () => {
  const { path, source } = await opened(from(11, 9));
  for (const { ctimeMs } = statSync(path); statSync(path).ctimeMs === ctimeMs; utimesSync(path, 1e9, 1e9)) {
    writeFileSync(path, from(22, 9));
  }
  await expect(source.confirm()).rejects.toMatchObject(CHANGED);
});

test("a Parquet page whose checksum is wrong is refused on opening, even in the last row group and in a folder", async () => {
  // pyarrow wrote this with `write_page_checksum=True` and `row_group_size=1`. Its stations are 7001 and 7002.
  const bytes = readFileSync(new URL("checksums.parquet", import.meta.url));
  const open = () => openInput([folderWith({ bytes })], { calendar, timeZone: "UTC", note() {} });
  expect((await open()).sources).toHaveLength(1);
  bytes[bytes.indexOf(Buffer.from(Uint16Array.of(7002).buffer))] ^= 8;
  await expect(open()).rejects.toMatchObject({
    code: "INPUT_UNREADABLE",
    message: expect.stringContaining("checksum is wrong"),
  });
});
