import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { Vitals } from "../../domain/vitals.ts";
import { FileSink } from "../../sinks/files/file-sink.ts";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { lastTick, newTotals, readFolder } from "../support/core.ts";
import { Disk } from "../support/stores.ts";
import { reading } from "../support/trips.ts";

afterEach(() => {
  vi.useRealTimers();
  return cleanUp();
});

const DAYS = ["01", "02", "03"];

/** Returns the days whose files were written. `waitMs` passes between the writing and the checkpoint. */
function restarts() {
  const [out, disk] = [scratchFolder(), new Disk()];
  onTestFinished(() => disk.remove());
  const path = (day) => join(out, `stock-hours/2019-07-${day}.csv`);
  const inodes = () => DAYS.map((day) => statSync(path(day), { throwIfNoEntry: false })?.ino);
  vi.useFakeTimers({ toFake: ["Date"] });
  const run = async (days, waitMs) => {
    const [totals, folder, before] = [newTotals({ store: disk.open() }), await ResultFolder.open(out), inodes()];
    const offset = totals.lastOffset(0) + 1;
    const readings = days.map((day) => reading(`2019-07-${day}T1${offset}:00+02:00`, "1", offset, 5));
    totals.fold({ partition: 0, offset, panes: [{ kind: "stock", readings }, lastTick()] });
    await new FileSink(folder, { log: { info() {} }, vitals: new Vitals() }).writeAll(totals);
    vi.advanceTimersByTime(waitMs);
    totals.checkpoint();
    folder.close();
    return DAYS.filter((_, i) => inodes()[i] !== before[i]);
  };
  return { run, path, out };
}

test("a restart writes only the day files that changed, or that somebody else has changed", async () => {
  const { run, path, out } = restarts();
  expect(await run(DAYS, 60_000)).toEqual(DAYS);
  expect(await run(["02"], 60_000)).toEqual(["02"]);
  const whole = readFolder(out);
  writeFileSync(path("03"), "");
  expect(await run([], 60_000)).toEqual(["03"]);
  expect(readFolder(out)).toEqual(whole);
});

test("a file that may not have reached the disk before a power cut is written again", async () => {
  const { run } = restarts();
  await run(DAYS, 1000);
  expect(await run([], 0)).toEqual(DAYS);
});
