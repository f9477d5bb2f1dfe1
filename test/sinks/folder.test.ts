import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { Subject } from "rxjs";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { keepFresh } from "../../sinks/keep-fresh.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";

afterAll(cleanUp);

const files = (contents) => Object.entries(contents).map(([name, text]) => ({ name, content: () => text }));
const visible = (path) =>
  Object.fromEntries(Object.entries(readFolder(path)).filter(([name]) => !name.startsWith(".")));

async function written(path, job, contents) {
  const folder = await ResultFolder.open(path);
  await folder.write(job, files(contents), { exclusive: true }).finally(() => folder.close());
  return visible(path);
}

describe("a result folder", () => {
  test("a later run removes its old files and the plan that was made from them, and no others", async () => {
    const path = scratchFolder();
    await written(path, "results", { "days/1.csv": "old", "gone/2.csv": "old" });
    await written(path, "plan", { "plan.csv": "plan", "routes/1.csv": "route" });
    await written(path, "trial", { "trial.csv": "trial" });
    writeFileSync(join(path, "days/mine.csv"), "mine");
    expect(await written(path, "results", { "days/3.csv": "new" })).toEqual({
      "days/3.csv": "new",
      "days/mine.csv": "mine",
      "trial.csv": "trial",
    });
  });

  test("someone else's file of the same name is refused before anything changes", async () => {
    const path = scratchFolder();
    await written(path, "results", { "a.csv": "old" });
    writeFileSync(join(path, "report.html"), "mine");
    await expect(written(path, "results", { "a.csv": "new", "report.html": "new" })).rejects.toThrow(
      /report.html was not written by bicistream/,
    );
    expect(visible(path)).toEqual({ "a.csv": "old", "report.html": "mine" });
  });

  test.each([
    ['{"format":1,"files":{"results":["../outside.csv"]}}', /is damaged/],
    ["{", /is damaged/],
    ['{"format":3}', /newer bicistream/],
  ])("the manifest %s is refused", async (text, why) => {
    const path = scratchFolder();
    writeFileSync(join(path, ".bicistream.json"), text);
    await expect(ResultFolder.open(path)).rejects.toThrow(why);
    expect(Object.keys(readFolder(path))).toEqual([".bicistream.json"]);
  });

  test.each([
    ["a dead process", () => `${spawnSync(process.execPath, ["-v"]).pid}\n${hostname()}\n`],
    ["another machine that has gone silent", () => "1\nelsewhere\n"],
  ])("the lock and the staged files of %s do not block a successor", async (_, holder) => {
    const path = scratchFolder();
    writeFileSync(join(path, ".bicistream.lock"), holder());
    mkdirSync(join(path, ".bicistream.tmp"));
    writeFileSync(join(path, ".bicistream.tmp/0"), "half");
    await written(path, "results", { "a.csv": "new" });
    expect(Object.keys(readFolder(path))).toEqual([".bicistream.json", "a.csv"]);
  });

  test("a holder that was taken over writes nothing more", async () => {
    const path = scratchFolder();
    const folder = await ResultFolder.open(path);
    writeFileSync(join(path, ".bicistream.lock"), "successor");
    await expect(folder.write("results", files({ "a.csv": "stale" }))).rejects.toThrow(/taken over/);
    folder.close();
    expect(readFolder(path)).toEqual({ ".bicistream.lock": "successor" });
  });
});

describe("keeping an output fresh", () => {
  afterEach(() => vi.useRealTimers());

  test("changes during a write and its rest become one write, and the last is written at once", async () => {
    vi.useFakeTimers();
    const [changes, writes, beganMs] = [new Subject<number>(), [], Date.now()];
    const write = async (state) => {
      writes.push([state, Date.now() - beganMs]);
      await new Promise((resolve) => setTimeout(resolve, 3));
    };
    const ended = keepFresh(changes, { leastPauseMs: 500, isUrgent: () => false }, write).forEach(() => {});
    for (let state = 0; state < 8; state++) {
      changes.next(state);
      await vi.advanceTimersByTimeAsync(100);
    }
    changes.complete();
    await Promise.all([ended, vi.advanceTimersByTimeAsync(3)]);
    expect(writes).toEqual([
      [0, 0],
      [5, 503],
      [7, 800],
    ]);
  });
});
