/** The examples of the pages, run as they stand against the built package. */
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, expect, test } from "vitest";
import { bicistream, cleanUp, scratchFolder } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { jsonLine, times, trip } from "../support/trips.ts";

afterAll(cleanUp);

const project = scratchFolder();
const trips = [
  ...times(25, () => trip("2020-04-22T08:00Z", 1, 2, { ageRange: 3 })),
  trip("2020-04-22T13:00Z", 3, 3, { userType: 3, durationS: 5400 }),
];
writeFileSync(join(project, "trips.json"), trips.map((one) => `${jsonLine(one)}\n`).join(""));
mkdirSync(join(project, "node_modules"));
symlinkSync(resolve("."), join(project, "node_modules/bicistream"), "junction");
symlinkSync(resolve("node_modules/rxjs"), join(project, "node_modules/rxjs"), "junction");

const examplesOf = (page) =>
  Array.from(readFileSync(`docs/${page}.md`, "utf8").matchAll(/```js\n(.*?)```/gs), ([, code], i) => {
    const path = join(project, `${basename(page)}-${i}.mjs`);
    writeFileSync(path, code);
    return path;
  });

const run = (path) => promisify(execFile)(process.execPath, [path], { cwd: project, env: { NO_COLOR: "1" } });

test("the analysis files of tables.md give their tables, in files and in the report", async () => {
  const out = scratchFolder();
  const analyses = examplesOf("tables").flatMap((path) => ["--analysis", path]);
  const { code, stderr } = await bicistream(["run", join(project, "trips.json"), "--out", out, ...analyses]);
  expect(code, stderr).toBe(0);
  const files = readFolder(out);
  expect(files["tables/long-rides.csv"]).toBe("day_type,hour,trips,median_duration_s\nweekday,15,1,5400\n");
  expect(files["tables/lengths.csv"]).toBe(
    "age,length,trips,share,hours\nunknown,long,1,3.85,1.50\n19–26,medium,25,96.15,4.17\n",
  );
  expect(files["report.html"]).toMatch(/<h3>lengths<.*>19–26<.*<h3>long-rides</s);
});

test("the programs of api.md print what it says, and end by themselves", async () => {
  const [replayed, watched, inMemory] = await Promise.all(examplesOf("api").map(run));
  expect(inMemory.stdout).toContain("counted: 1");
  expect(replayed.stdout).toMatch(/1 deficit .*counted: 25.*weekday: 'wed', trips: 25/s);
  expect(watched.stdout).toMatch(/^Station [12] has a (deficit|surplus)\..*date: '2020-04-22'/s);
});

test("the examples of the testing kit and of the codecs pass, and end by themselves", async () => {
  const ran = await Promise.all(["testing-kit", "tasks/test-against-it", "topics"].flatMap(examplesOf).map(run));
  expect(ran.map(({ stdout }) => stdout)).toEqual(["", "", "", expect.stringMatching(/^tick {\s+type: 'Tick'/)]);
});
