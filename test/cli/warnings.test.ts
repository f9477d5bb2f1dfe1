import { afterAll, expect, test } from "vitest";
import { replay } from "../../index.ts";
import { bicistream, cleanUp, scratchFolder } from "../support/cli.ts";
import { readFolder, resultsOf } from "../support/core.ts";
import { ALL_CODES, renamedStation, suspectFiles } from "../support/suspect-files.ts";
import { reading, times, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

async function run(...args) {
  const out = scratchFolder();
  const result = await bicistream(["run", ...args.flat(), "--out", out]);
  const files = readFolder(out);
  return { ...result, files, warnings: JSON.parse(files["summary.json"]).warnings };
}

const { folder, json, catalogue, district } = suspectFiles();

test("each fault is told in the summary, at the end of the log and at the top of the report", async () => {
  const { code, warnings, logs, files } = await run(folder, district);
  expect(code).toBe(0);
  expect(warnings).toEqual([
    { code: "SKIPPED_FILE", message: expect.stringContaining("july.csv") },
    { code: "MISSING_DAYS", message: expect.stringMatching(/ 3 days .*: 2021-06-11 to 2021-06-13\./) },
    { code: "NO_DISTRICT", message: expect.stringMatching(/left out 2 trips .* \(id 6\)/) },
    { code: "REJECTED_ROWS", message: expect.stringMatching(/^1 row /) },
  ]);
  expect(logs.slice(-5, -1).map(({ code }) => code)).toEqual(ALL_CODES);
  expect(files["report.html"].match(/class="notice warning"/g)).toHaveLength(4);
});

test("a paced run, a run on a second thread and the API give the same warnings", async () => {
  // A folder is read on a second thread, where there is one.
  const [quick, paced] = [await run(folder, district), await run(folder, district, "--speed", 1e7)];
  expect(paced.files).toEqual(quick.files);
  const { warnings } = replay([folder], { stations: [catalogue], filters: { districts: ["Centro"] } });
  expect(await warnings).toEqual(quick.warnings);
});

test("--strict fails on any warning, after writing the results, and --skip cures what it can", async () => {
  const failed = await run(folder, "--strict");
  expect(failed.code).toBe(1);
  expect(failed.logs.at(-1)).toMatchObject({ code: "STRICT", msg: expect.stringContaining("3 warnings") });
  expect(JSON.parse(failed.files["summary.json"])).toMatchObject({ complete: true, counted: 5 });
  expect(await run(folder, "--strict", "--skip", "june.json", "--skip", "july.*")).toMatchObject({
    code: 0,
    warnings: [],
  });
});

test("dates and trips that another filter leaves out are no cause for a warning", async () => {
  const { warnings } = await run(json, district, "--from", "2021-06-14", "--origin", "5");
  expect(warnings.map(({ code }) => code)).toEqual(["REJECTED_ROWS"]);
  const rare = [1, 2, 1].map((userType, day) => trip(`2021-06-1${day}T08:00Z`, 5, 6, { userType }));
  expect((await run(writeTrips(scratchFolder(), rare), "--user-type", 1)).warnings).toEqual([]);
});

test("a day of which only the first hours are there is missing, and so is a day without stock readings", () => {
  const warnings = (rows) => JSON.parse(resultsOf(rows)["summary.json"]).warnings.map(({ message }) => message);
  const starts = ["06-30T10:00", "07-01T01:00", "07-02T10:00"].map((time) => trip(`2021-${time}+02:00`, 1, 2));
  expect(warnings(starts)).toEqual([expect.stringMatching(/trips of 1 day .*: 2021-07-01\./)]);
  const readings = times(2, (i) => reading(`2021-07-0${1 + 2 * i}T10:00Z`, "1", 5, 5));
  expect(warnings(readings)).toEqual([expect.stringMatching(/stock readings of 1 day .*: 2021-07-02\./)]);
});

test("a station's name is the latest by event time, whatever the speed and the order of files", async () => {
  const { earlier, later } = renamedStation();
  for (const args of [
    [later, earlier],
    [earlier, later],
    [later, earlier, "--speed", 1e7],
  ])
    expect((await run(args)).files["tables/stations.csv"]).toContain("\n5,Alfa,4,");
});
