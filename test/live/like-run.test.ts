/** Set STORIES to try more of them. */
import { cpSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { afterAll, test } from "vitest";
import { replay, watch } from "../../index.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { times } from "../support/trips.ts";
import { rowsOf, writing } from "./stories.ts";
import { expectFiguresOfRun } from "./writing.ts";

afterAll(cleanUp);

const SYSTEM = { system: "BiciMAD" };
const STORIES = Number(process.env.STORIES ?? 60);

test.concurrent.each(times(STORIES, (seed) => seed))("story %i ends with the files of run", async (seed) => {
  const story = rowsOf(seed);
  const [folder, whole, out, image, ofRun] = ["in", "whole", "out", "image", "run"].map(
    (
      (root) => (name) =>
        join(root, name)
    )(scratchFolder()),
  );
  const path = join(folder, "trips.csv");
  mkdirSync(folder);
  writeFileSync(path, "");
  writeFileSync(whole, story.whole);
  const run = replay([whole], { ...SYSTEM, out: ofRun });
  const [{ read }, tables] = await Promise.all([run.done, run.tables]);

  let failure: unknown;
  const begin = () => {
    const watcher = watch(seed % 3 === 0 ? folder : path, { ...SYSTEM, out });
    watcher.done.catch((error) => (failure = error));
    return watcher;
  };
  const readSoFar = () => JSON.parse(readFolder(out)["summary.json"]).read;
  let watcher = begin();
  try {
    await until("it has begun", () => failure || readSoFar() === 0);
    for (const isKilled of writing(path, story)) {
      await sleep(story.random.pick([0, 60, 150]));
      if (!isKilled) continue;
      // The watcher shares this thread, so the copy is what a kill at this moment would leave. Its lock is left out,
      // since it names this process, and the next watcher would wait five seconds for it.
      cpSync(out, image, { recursive: true, filter: (name) => !/lock$/.test(name) });
      await watcher.stop();
      rmSync(out, { recursive: true });
      renameSync(image, out);
      watcher = begin();
    }
    await until("all trips count", () => failure || isDeepStrictEqual(watcher.currentTables(), tables));
    // The last row may be a duplicate, which only the summary shows. Stopping writes that at once.
    await until("all rows are read", async () => {
      await sleep(150);
      await watcher.stop();
      if (readSoFar() >= read) return true;
      watcher = begin();
    });
  } finally {
    await watcher.stop();
  }
  expectFiguresOfRun(readFolder(out), readFolder(ofRun));
});
