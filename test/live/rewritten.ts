import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { type Command, scratchFolder, until } from "../support/cli.ts";
import { times } from "../support/trips.ts";

const ROWS = 102_000;

/** A watched file of over 100,000 rows is written again with one row inserted, while its watcher is dead. */
export async function expectRewrittenCountsOnce(watch: (args: string[]) => Command, summary: () => { read: number }) {
  const path = join(scratchFolder(), "trips.csv");
  const rows = times(ROWS, (i) => `t${i},2024-05-01 08:00:00,2024-05-01 08:10:00,${1 + (i % 9)},10\n`);
  const write = (lines: string[]) => {
    writeFileSync(`${path}.tmp`, `id,start,end,origin,destination\n${lines.join("")}`);
    renameSync(`${path}.tmp`, path);
  };
  const args = [path, "--system", "Test", "--time-zone", "UTC"];
  write(rows);
  const first = watch(args);
  await until("the rows are counted", () => summary().read === ROWS);
  await first.stop("SIGKILL");
  write(rows.toSpliced(5, 0, "new,2024-05-01 09:00:00,2024-05-01 09:10:00,1,2\n"));
  watch(args);
  await until("the file is read again", () => summary().read === 2 * ROWS + 1);
  expect(summary()).toMatchObject({ counted: ROWS + 1, duplicates: ROWS });
}
