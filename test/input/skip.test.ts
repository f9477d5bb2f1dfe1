import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { replay } from "../../index.ts";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { hourly, jsonLines } from "./samples.ts";
import { folderWith, read, readWith, zipOf } from "./support.ts";

afterAll(cleanUp);

const line = (n) => jsonLines(hourly(n));
const RAR = "Rar!\x1a\x07\x00";

const downloads = async () =>
  join(
    folderWith({
      "of-2021/a (1).json": line(1),
      "of-2021/old/b.json": line(2),
      "of-2021/year.zip": await zipOf({
        "2021/june.zip": await zipOf({ "c.json": line(3) }),
        "2021/d.json": line(4),
        "e.json": line(5),
      }),
    }),
    "of-2021",
  );

test.each([
  ["a (1).json", [2, 3, 4, 5]],
  ["old/", [1, 3, 4, 5]],
  ["*.zip", [1, 2]],
  ["c.json", [1, 2, 4, 5]],
  ["2021", [1, 2, 5]],
  ["year.zip/**/[cd].json", [1, 2, 5]],
  ["{b,e}.*", [1, 3, 4]],
])("--skip %s leaves trips %j, with no warning", async (glob, kept) => {
  const { trips, warnings, notes } = await readWith({ skip: [glob] }, await downloads());
  expect(trips.map(({ origin }) => origin - 10).sort()).toEqual(kept);
  expect(warnings).toEqual([]);
  expect(notes[0]).toMatch(/^Skipped .*, which matches --skip\.$/);
});

test("a glob sees no folder above the one that was named, and says that it matched nothing", async () => {
  const { trips, notes } = await readWith({ skip: ["of-*"] }, join(await downloads(), "old"));
  expect(trips).toHaveLength(1);
  expect(notes).toEqual(["--skip of-* matches no file."]);
});

test("a named file, or all that a named archive holds, may be left out, but not everything", async () => {
  const folder = folderWith({ "a.json": line(1), "b.zip": "PK\x03\x04 cut", "c.zip": await zipOf({ x: line(2) }) });
  const paths = ["a.json", "b.zip", "c.zip"].map((name) => join(folder, name));
  expect((await readWith({ skip: ["b.zip", "x"] }, ...paths)).trips).toHaveLength(1);
  await expect(readWith({ skip: ["*"] }, ...paths)).rejects.toMatchObject({ code: "INPUT_EMPTY" });
});

test("a member that may be data is a warning, and a companion is none", async () => {
  const companions = { README: "Hello", "notes.pdf": "%PDF", "__MACOSX/._a": "x", _SUCCESS: "", ".a.crc": "x" };
  const members = { "a.json": line(1), "part-00001": "", "may.rar": RAR, "june.csv": "", "july.csv": "a,b\n1,2\n" };
  const { warnings } = await read(await zipOf({ ...companions, ...members }));
  expect(warnings.map(({ code, message }) => [code, /file\/([\w.]+)/.exec(message)[1]])).toEqual([
    ["SKIPPED_FILE", "july.csv"],
    ["SKIPPED_FILE", "june.csv"],
    ["INCOMPLETE", "june.csv"],
    ["SKIPPED_FILE", "may.rar"],
    ["INCOMPLETE", "may.rar"],
  ]);
});

test("when nothing is read, the error says why the first file was not", async () => {
  await expect(read(await zipOf({ "may.rar": RAR }))).rejects.toThrow(/No trip .* Skipped .*may\.rar, .*unpack it/);
});

test("the command, which reads a folder in a thread, and the API leave out the same files", async () => {
  const [folder, out] = [await downloads(), scratchFolder()];
  await start(["run", folder, "--skip", "old", "--skip", "june.zip", "--out", out]).succeeds();
  expect(JSON.parse(readFolder(out)["summary.json"])).toMatchObject({ read: 3 });
  expect(await replay([folder], { skip: ["old", "june.zip"] }).done).toMatchObject({ read: 3 });
});
