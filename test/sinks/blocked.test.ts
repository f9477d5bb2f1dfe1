/** What Windows does with a file that is open is simulated here. `.ci/check-windows` meets the real thing. */
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { pino } from "pino";
import { afterAll, afterEach, expect, test, vi } from "vitest";
import { replay, watch } from "../../index.ts";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { jsonLine, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);
afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

const DAY = "station-days/2024-05-06.csv";
const ride = (day = 6) => trip(`2024-05-0${day}T08:00Z`, 1, 2);

/** Returns the set of the names that are open in another program. */
function blockingIn(out, ...names) {
  const open = new Set(names);
  for (const [call, target] of [
    ["renameSync", 1],
    ["rmSync", 0],
  ]) {
    const real = fs[call];
    vi.spyOn(fs, call).mockImplementation((...parts) => {
      if (![...open].some((name) => join(out, name) === parts[target])) return real(...parts);
      throw Object.assign(new Error("resource busy or locked"), { code: "EBUSY" });
    });
  }
  syncBuiltinESMExports();
  return open;
}

function logged() {
  const lines = [];
  return { lines, log: pino({}, { write: (line) => lines.push(JSON.parse(line)) }) };
}

const summaryIn = (out) => JSON.parse(readFolder(out)["summary.json"]);

test.each([
  ["a file that it replaces", DAY, "max"],
  ["a file that it removes", "station-days/2024-05-07.csv", "max"],
  ["the manifest", ".bicistream.json", "max"],
  ["a file that a paced replay replaces", DAY, 100_000],
])("a replay waits for %s, and claims nothing meanwhile", async (_, name, speed) => {
  const [out, expected, { log, lines }] = [scratchFolder(), scratchFolder(), logged()];
  await replay([writeTrips(scratchFolder(), [ride(), ride(7)])], { out }).done;
  const file = writeTrips(scratchFolder(), [ride(), ride(), ride(8)]);
  await replay([file], { out: expected }).done;
  const open = blockingIn(out, name);
  const { done } = replay([file], { out, log, speed });
  await until("it says so", () =>
    lines.some(({ msg }) => msg.includes(`Waiting for another program to close ${name}`)),
  );
  expect(summaryIn(out)).toMatchObject(name.startsWith(".") ? { read: 2 } : { complete: false });
  open.clear();
  await done;
  expect(readFolder(out)).toEqual(readFolder(expected));
});

test("a file that stays blocked is named, and the others are written", async () => {
  const out = scratchFolder();
  const folder = await ResultFolder.open(out);
  blockingIn(out, "a.csv");
  const files = ["a.csv", "b.csv", "last.json"].map((name, i) => ({ name, content: () => "", keepsOrder: i === 2 }));
  await expect(folder.write("results", files, { patienceMs: 200 })).rejects.toMatchObject({
    code: "FOLDER_UNWRITABLE",
    message: expect.stringContaining("another program has a.csv open"),
  });
  folder.close();
  expect(Object.keys(readFolder(out))).toEqual([".bicistream.json", "b.csv"]);
});

test("a watcher goes on, says which file is blocked, and writes it later with no new trip", async () => {
  const [out, file, { log, lines }] = [scratchFolder(), writeTrips(scratchFolder(), [ride()]), logged()];
  const watcher = watch(file, { out, log, port: 0 });
  await until("the first trip is written", () => summaryIn(out).read === 1);
  const ask = async (route) => (await fetch(new URL(route, lines.find(({ url }) => url).url))).json();
  const open = blockingIn(out, DAY);
  fs.appendFileSync(file, `${jsonLine(ride())}\n${jsonLine(ride(7))}\n`);
  await until(
    "the other files go on",
    () => summaryIn(out).read === 3 && readFolder(out)["station-days/2024-05-07.csv"],
  );
  const text = `Another program has ${DAY} open. It is written as soon as it is closed.`;
  await expect.poll(() => ask("healthz")).toEqual({ status: "ok", warnings: [text] });
  expect(readFolder(out)[DAY]).toContain("2024-05-06,1,1,0,1");
  open.clear();
  await until("the file is written", () => readFolder(out)[DAY].includes("2024-05-06,1,2,0,2"));
  await expect.poll(() => ask("healthz")).toEqual({ status: "ok" });
  await watcher.stop();
  expect(lines.filter(({ msg }) => msg === text)).toHaveLength(1);
});
