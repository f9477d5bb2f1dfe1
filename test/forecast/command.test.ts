import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { hourly, jsonLines } from "../input/samples.ts";
import { bicistream, cleanUp, scratchFolder } from "../support/cli.ts";

afterAll(cleanUp);

const station = (id, bikes, activate = 1) => ({
  id,
  activate,
  no_available: 0,
  dock_bikes: bikes,
  free_bases: 24 - bikes,
});
const SNAPSHOTS = ["01T23", "02T00", "02T01"].map((time, index) => ({
  _id: `2019-07-${time}:30:27.500000`,
  stations: [station(10, 12), station(9, 12 - 2 * index), station(5, 3, 0)],
}));

async function backtest(records, split = "2019-07-02") {
  const out = join(scratchFolder(), "out");
  const outcome = await bicistream(["backtest", "-", "--split", split, "--out", out], { input: jsonLines(...records) });
  return { ...outcome, out, csv: () => readFileSync(join(out, "forecasts.csv"), "utf8") };
}

test("writes only forecasts.csv, for open stations from the split on, and prints the scores", async () => {
  const { code, stdout, out, csv } = await backtest(SNAPSHOTS);
  expect(code).toBe(0);
  expect(readdirSync(out).filter((name) => !name.startsWith("."))).toEqual(["forecasts.csv"]);
  const [header, ...rows] = csv().trimEnd().split("\n");
  expect(header).toBe("station,made_at,hours,bikes,p_empty,p_full");
  const keys = [9, 10].flatMap((id) =>
    [0, 1].flatMap((hour) => [1, 3].map((hours) => `${id},2019-07-02T0${hour}:30:27+02:00,${hours}`)),
  );
  expect(rows.map((row) => row.replace(/,\d+,0\.\d{4},0\.\d{4}$/, ""))).toEqual(keys);
  expect(stdout).toMatch(/1 hour ahead, 2 outcomes.*\n.*same as now.*\n +mean absolute error +1\.00 +1\.00 +1\.00\n/);
  expect(stdout).toContain("3 hours ahead: no forecast has an outcome");
});

test("shuffled, repeated and damaged snapshots give the same file, with a warning", async () => {
  const untidy = await backtest([...SNAPSHOTS.toReversed(), { _id: "never", stations: [station(9, 1)] }, SNAPSHOTS[1]]);
  expect(untidy.csv()).toBe((await backtest(SNAPSHOTS)).csv());
  expect(untidy.said).toMatch(/Rejected 1 row.*line 4/);
});

test.each([
  ["only trips", [hourly(1)], /needs station snapshots/],
  ["nothing after the split", SNAPSHOTS, /last reading is of 2019-07-02T01:30/],
])("fails on %s, and writes nothing", async (_, records, message) => {
  const { code, said, out } = await backtest(records, "2019-08-01");
  expect([code, existsSync(out)]).toEqual([1, false]);
  expect(said).toMatch(message);
});
