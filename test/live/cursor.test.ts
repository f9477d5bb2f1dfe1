import { copyFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { csv, following, HEADER, json } from "./following.ts";

afterEach(cleanUp);

async function followed(text) {
  const path = join(scratchFolder(), "trips.csv");
  writeFileSync(path, text);
  return { path, ...(await following(path)) };
}

// The watcher of 6901ca2 wrote these cursors. The accent shows that the digest is that of the undecoded text.
const STORED = [
  [
    "CSV",
    `${HEADER.trim()},note\r\n${csv(1, 2, 3).replaceAll("\n", ",Peña\r\n")}`,
    csv(4).replace("\n", ",\n"),
    [
      "file/xWWt1ASCEoHoa6yy/0",
      { count: 3, last: "7ETOltTWgXPS_MET", marks: ["xWWt1ASCEoHoa6yy", "ebZjm4xs5yuULzML"] },
    ],
  ],
  [
    "JSON",
    json(1, 2, 3),
    json(4),
    [
      "file/OQNxkFPS22s0BpJQ/0",
      { count: 3, last: "yhPRTcsFOzQzaRrB", marks: ["OQNxkFPS22s0BpJQ", "oSnu12uzi4pfg_Sp"] },
    ],
  ],
];

test.each(STORED)("a cursor in %s keeps its stored name and digests, and goes on", async (_, text, more, stored) => {
  const [name, cursor] = stored;
  const file = await followed(text);
  await file.look();
  expect(JSON.parse(file.committed.get(name))).toMatchObject(cursor);

  const upgraded = await followed(text + more);
  upgraded.committed.set(name, JSON.stringify(cursor));
  await upgraded.kill();
  expect(await upgraded.look()).toEqual([4]);
});

/** Leaves what the watcher of 6901ca2 would have stored. */
async function asReleased({ committed, kill }) {
  for (const [name, text] of committed) {
    if (name.startsWith("interpretation/")) committed.delete(name);
    if (name.startsWith("file/")) committed.set(name, JSON.stringify({ ...JSON.parse(text), crc: undefined }));
  }
  await kill();
}

test("with a released cursor, a file that differs only in the last row that was read is another file", async () => {
  // Rows 1, 2 and 4 have marks, so only the digest of the last row shows this.
  const file = await followed(HEADER + csv(1, 2, 3));
  await file.look();
  await asReleased(file);
  writeFileSync(file.path, HEADER + csv(1, 2, 7, 8));
  expect(await file.look()).toEqual([1, 2, 7, 8]);
});

test("a file that the released watcher lost to a truncation goes on under the header of its copy", async () => {
  const file = await followed(HEADER + csv(1));
  copyFileSync(file.path, `${file.path}.1`);
  expect([await file.look(), await file.kill().then(file.look)]).toEqual([[1], []]);
  await asReleased(file);
  writeFileSync(file.path, csv(2));
  expect(await file.look()).toEqual([2]);
});

test("a row that is inserted above two equal ones is noticed", async () => {
  const { path, look, committed } = await followed(HEADER + csv(1, 2, 3, 4, 5, 5));
  await look();
  expect([...committed.values()].join()).toContain('"crc":325677533');
  writeFileSync(path, HEADER + csv(1, 2, 3, 4, 9, 5, 5));
  expect(await look()).toEqual([1, 2, 3, 4, 9, 5, 5]);
});

test("a shorter file that differs in a row with a mark is another file", async () => {
  const { path, look } = await followed(HEADER + csv(1, 2, 3, 4, 5));
  await look();
  writeFileSync(path, HEADER + csv(1, 7, 3));
  expect(await look()).toEqual([1, 7, 3]);
});
