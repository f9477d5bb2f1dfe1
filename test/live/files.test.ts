import {
  appendFileSync,
  closeSync,
  copyFileSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from "node:fs";
import { stat } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, test } from "vitest";
import { GrowingText } from "../../producers/follow/growing-text.ts";
import { csvFormat } from "../../producers/input/text/csv-records.ts";
import { JsonRecords } from "../../producers/input/text/json-records.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { seeded, times } from "../support/trips.ts";
import { csv, following, HEADER, json } from "./following.ts";

afterEach(cleanUp);

const age = (path) => utimesSync(path, new Date(Date.now() - 120_000), new Date(Date.now() - 120_000));

async function followed(text, name = "trips.csv") {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return { path, ...(await following(path)) };
}

describe.each(["running", "killed after each look"])("a file, with the watcher %s", (mode) => {
  const looker = ({ look, kill }) => (mode === "running" ? look : () => kill().then(look));

  test.each([
    ["CSV", HEADER + csv(1, 2)],
    ["JSON", json(1, 2)],
    ["UTF-16", Buffer.from(`\ufeff${(HEADER + csv(1, 2)).replaceAll("\n", "\r\n")}`, "utf16le")],
  ])("in %s gives each trip once, however its lines are cut", async (_, text) => {
    const [file, bytes, taken] = [await followed(""), Buffer.from(text), []];
    const cuts = [0, 0.2, 0.45, 0.66, 0.8].map((share) => Math.floor(share * bytes.length));
    for (const [i, end] of [...cuts, bytes.length - 2, bytes.length].entries()) {
      appendFileSync(file.path, bytes.subarray(i === 0 ? 0 : readFileSync(file.path).length, end));
      taken.push(...(await looker(file)()));
    }
    expect(taken).toEqual([1, 2]);
  });

  test("that is renamed, compressed and renamed again loses no trip", async () => {
    const file = await followed(HEADER + csv(1));
    const { path } = file;
    const look = looker(file);
    expect(await look()).toEqual([1]);
    appendFileSync(path, csv(2));
    renameSync(path, `${path}.1`);
    expect(await look()).toEqual([2]);
    expect(file.trouble()).toMatch(/does not exist/);
    appendFileSync(`${path}.1`, csv(3));
    writeFileSync(`${path}.2.gz`, gzipSync(readFileSync(`${path}.1`)));
    rmSync(`${path}.1`);
    writeFileSync(`${path}.1`, HEADER + csv(4));
    writeFileSync(path, HEADER + csv(5));
    writeFileSync(path.replace(".csv", "-of-others.csv"), HEADER + csv(99));
    expect((await look()).sort()).toEqual([3, 4, 5]);
    expect([await look(), file.trouble()]).toEqual([[], null]);
  });

  test("that is copied and truncated loses none, also when it has outgrown its old size", async () => {
    const file = await followed(HEADER + csv(1, 2));
    const look = looker(file);
    await look();
    appendFileSync(file.path, csv(3));
    copyFileSync(file.path, `${file.path}.1`);
    writeFileSync(file.path, HEADER + csv(4, 5, 6, 7));
    expect(await look()).toEqual([3, 4, 5, 6, 7]);
  });

  test("that is written again gives only what is new, and one that goes on in another way is another", async () => {
    const file = await followed(HEADER + csv(1, 2, 3));
    const look = looker(file);
    await look();
    writeFileSync(file.path, HEADER + csv(1, 2));
    expect([await look(), file.trouble()]).toEqual([[], expect.stringMatching(/has fewer rows/)]);
    appendFileSync(file.path, csv(3, 4));
    expect(await look()).toEqual([4]);
    writeFileSync(file.path, HEADER + csv(1, 5, 6, 7, 8));
    expect(await look()).toEqual([1, 5, 6, 7, 8]);
    expect(await look()).toEqual([]);
    writeFileSync(file.path, HEADER + csv(1, 9));
    expect(await look()).toEqual([1, 9]);
  });

  test("keeps its line numbers and its latest header, and a damaged line holds up no trip", async () => {
    const table = await followed(`${HEADER}${csv(1)}origin,destination,duration,start\n`);
    await table.look();
    appendFileSync(table.path, "1,23,2,2024-05-01 08:00\nno,trip,at,all\n");
    expect(await looker(table)()).toEqual([2, "rejection 5"]);

    const lines = await followed(`started\n${json(1)}`);
    expect(await lines.look()).toEqual(["rejection 1", 1]);
    appendFileSync(lines.path, `{"start": "2024\n${json(2)}`);
    expect(await looker(lines)()).toEqual(["rejection 3", 2]);
    writeFileSync(lines.path, `started\n${json(3)}`);
    expect(await looker(lines)()).toEqual(["rejection 1", 3]);
  });
});

test.each(["renamed", "truncated", "truncated with a hole"])(
  "a file that is %s at any moment of its first reading gives each trip once",
  async (how) => {
    const rotatedAfter = async (turns) => {
      const { path, look } = await followed(HEADER + csv(1, 2));
      const first = look();
      for (let turn = 0; turn < turns; turn++) await stat(path);
      const old = readFileSync(path);
      (how === "renamed" ? renameSync : copyFileSync)(path, `${path}.1`);
      utimesSync(`${path}.1`, new Date(), new Date(Date.now() + 1000));
      const start = { renamed: HEADER, truncated: "" }[how] ?? "\0".repeat(old.length);
      writeFileSync(path, start + csv(3));
      return [...(await first), ...(await look()), ...(await look())].sort();
    };
    expect(await Promise.all(times(25, rotatedAfter))).toEqual(times(25, () => [1, 2, 3]));
  },
);

test("a file that is removed is read for as long as its writer goes on", async () => {
  const { path, look } = await followed(HEADER + csv(1));
  const writer = openSync(path, "a");
  await look();
  rmSync(path);
  writeSync(writer, csv(2));
  closeSync(writer);
  expect(await look()).toEqual([2]);
});

test("a named file of no use is an error at once", async () => {
  await expect((await followed("when,where\n1,2\n")).look()).rejects.toThrow(/trips.csv holds neither.*--columns/);
});

test("a file that has only bad rows so far says why, and is read once it has a good one", async () => {
  const { path, look, trouble } = await followed(`${HEADER}soon,1,1,23\n`);
  expect([await look(), trouble()]).toEqual([[], expect.stringMatching(/trips.csv holds neither .*line 2: start/)]);
  appendFileSync(path, csv(2));
  expect([await look(), trouble()]).toEqual([["rejection 2", 2], null]);
});

test("a folder's files count once each: half copied, packed, unfinished, without a last line end", async () => {
  const folder = scratchFolder();
  const write = (name, text) => writeFileSync(join(folder, name), text);
  const { look, kill, warnings } = await following(folder, { skip: ["old*"] });
  const packed = gzipSync(json(3, 4));
  write("a.csv", HEADER + csv(1, 2).trimEnd());
  write("b.json.gz", packed.subarray(0, 30));
  write("c.csv.part", HEADER + csv(5));
  write("old.csv", HEADER + csv(99));
  expect(await look()).toEqual([1]);

  age(join(folder, "a.csv"));
  write("b.json.gz", packed);
  renameSync(join(folder, "c.csv.part"), join(folder, "c.csv"));
  write("d.csv", `${HEADER}${csv(6)}2024-05-01 08`);
  write("notes.txt", "no trips here\n");
  for (const name of ["d.csv", "notes.txt"]) age(join(folder, name));
  expect(await look()).toEqual([2, 3, 4, 5, 6]);
  expect(warnings).toEqual([
    expect.stringMatching(/d.csv ends in the middle/),
    expect.stringMatching(/notes.txt holds neither/),
  ]);

  await kill();
  copyFileSync(join(folder, "c.csv"), join(folder, "copy.csv"));
  appendFileSync(join(folder, "a.csv"), `\n${csv(7)}`);
  appendFileSync(join(folder, "d.csv"), ":00:00,8,1,23\n");
  expect(await look()).toEqual([7, 8]);
});

test("more files than are held open can all go on growing", async () => {
  const folder = scratchFolder();
  const { look } = await following(folder);
  for (let i = 0; i < 70; i++) writeFileSync(join(folder, `${i}.csv`), HEADER + csv(i));
  expect(await look()).toHaveLength(70);
  for (const i of [0, 69]) appendFileSync(join(folder, `${i}.csv`), csv(100 + i));
  expect(await look()).toEqual([100, 169]);
});

test("text gives the same records wherever it is cut, and each as soon as its line ends", () => {
  const table = { hint: /origin/, lacks: (has) => (has("origin") ? [] : null) };
  const samples = [
    [(sink) => new JsonRecords(sink), `${json(1)}{"a": "cut\nstray\n{\n  "b": [1,\n  2]\n}\n{"c":1,\n${json(2, 3)}`],
    [csvFormat(HEADER, [table]), `${HEADER}${csv(1)}"two\nlines",2,1,23\n\nshort\n${csv(3)}`],
  ];
  for (const [format, text] of samples) {
    const read = (feed) => {
      const records = [];
      const note = (_, line, raw) => records.push([line, raw]);
      feed(format({ record: note, unreadable: note }));
      return records;
    };
    const whole = read((splitter) => splitter.take(text, true));
    for (const random of times(50, seeded)) {
      const bytes = Buffer.from(text.replaceAll("\n", random.pick(["\n", "\r\n"])));
      const inPieces = (splitter) => {
        const growing = new GrowingText("file", splitter);
        for (let at = 0, end = 4; at < bytes.length; at = end, end += 1 + random.below(30))
          growing.add(bytes.subarray(at, end));
      };
      expect(read(inPieces)).toEqual(whole);
    }
  }
});
