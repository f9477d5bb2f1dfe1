import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { bicistream, cleanUp, MAIN, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { naiveFiles } from "../support/naive.ts";
import { expectFailure, expectSameFiles } from "../support/pipeline.ts";
import { jsonLine, someTrips, times, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const rows = someTrips(1, { whole: true });
const file = writeTrips(scratchFolder(), rows);

async function run(args, options = {}) {
  const out = scratchFolder();
  const command = await start(["run", "--out", out, ...args], options).succeeds();
  return Object.assign(command, { out, files: readFolder(out) });
}

test("the files are right, whatever the machine's zone and locale, and only standard error is used", async () => {
  const { files, stdout, stderr, logs } = await run([file], { env: { TZ: "Asia/Tokyo", LC_ALL: "ar_EG.UTF-8" } });
  expect(files).toMatchObject(naiveFiles(rows));
  expect([stdout, stderr.split("\n").length]).toEqual(["", logs.length + 1]);
  expect(logs.at(-1)).toMatchObject({ read: rows.length, counted: 200, complete: true });
  expectSameFiles((await run(["-"], { input: readFileSync(file) })).files, files);
});

test("a large file, which a second thread reads, gives the files that standard input gives", async () => {
  const large = writeTrips(scratchFolder(), someTrips(3, { count: 40_000, stations: 200, whole: true }));
  expectSameFiles((await run([large])).files, (await run(["-"], { input: readFileSync(large) })).files);

  const cut = join(scratchFolder(), "cut.gz");
  writeFileSync(cut, gzipSync(readFileSync(large), { level: 0 }).subarray(0, -100));
  const [out, lines] = [scratchFolder(), readFileSync(large, "utf8").trimEnd().split("\n").length];
  await expectFailure(start(["run", cut, "--out", out]), new RegExp(`cut.gz is cut off at line ${lines},`));
  expect(JSON.parse(readFolder(out)["summary.json"])).toMatchObject({ complete: false, read: lines, rejected: 1 });
});

test("a bad row is rejected with its file, line and reason, and the rest is counted", async () => {
  const bad = writeTrips(scratchFolder(), [rows[0], jsonLine({ ...rows[1], origin: 1.5 }), rows[2]]);
  const { files, said } = await run([bad]);
  expect(JSON.parse(files["summary.json"])).toMatchObject({ read: 3, counted: 2, rejected: 1 });
  expect(JSON.parse(files["rejected.jsonl"])).toMatchObject({
    file: bad,
    line: 2,
    reason: expect.stringContaining("idunplug_station"),
  });
  expect(said).toContain(`${bad}, line 2`);
});

test("a later run replaces the results and says so; one that fails leaves them as they were", async () => {
  const { out } = await run([file]);
  const other = writeTrips(scratchFolder(), [trip("2020-04-22T08:00Z", 1, 2)]);
  expect((await bicistream(["run", other, "--out", out])).said).toMatch(/Replacing the earlier results/);
  const replaced = (await run([other])).files;
  expectSameFiles(readFolder(out), replaced);

  const corrupt = join(scratchFolder(), "corrupt.gz");
  const packed = gzipSync(someTrips(2, { count: 20_000 }).map(jsonLine).join("\n"));
  packed[packed.length - 8] ^= 1;
  writeFileSync(corrupt, packed);
  await expectFailure(start(["run", corrupt, "--out", out]), /corrupt.gz/);
  expectSameFiles(readFolder(out), replaced);
});

test("in a paced run the files fill as windows close, also for a station that then goes quiet", async () => {
  const out = scratchFolder();
  const quiet = writeTrips(scratchFolder(), [
    trip("2020-04-22T08:00Z", 7, 7),
    ...times(200, (i) => trip(Date.parse("2020-04-22T12:00Z") + i * 3_600_000, 1, 2)),
  ]);
  const command = start(["run", quiet, "--out", out, "--speed", "3600x"]);
  await until("the quiet station is written", () =>
    readFolder(out)["station-hours/2020-04-22.csv"].includes(",7,1,1,0"),
  );
  expect(await command.stop("SIGINT")).toBe(130);
  expect(JSON.parse(readFolder(out)["summary.json"]).complete).toBe(false);
});

test("a missing file and an unreachable broker get one sentence each", async () => {
  const out = join(scratchFolder(), "out");
  await expectFailure(start(["run", "nowhere.json", "--out", out]), /nowhere.json/);
  expect(existsSync(out)).toBe(false);

  const server = createServer();
  const { port } = await once(server.listen(0, "127.0.0.1"), "listening").then(() => server.address());
  await once(server.close(), "close");
  await expectFailure(
    start(["run", file, "--out", out, "--brokers", `127.0.0.1:${port}`]),
    /^Cannot reach Kafka at 127.0.0.1/,
  );
});

test("options that were typed without the one that they need get a warning", async () => {
  const args = ["run", file, "--out", scratchFolder(), "--workers", 4, "--name", "mine", "--port", 9000];
  const { logs } = await start(args, { env: { BICISTREAM_PARTITIONS: "3" } }).succeeds();
  expect(logs.filter(({ level }) => level === 40).map(({ msg }) => msg)).toEqual([
    "Ignoring --name, --workers, since --brokers is not given.",
    "Ignoring --port, since --serve is not given.",
  ]);
});

test("options come from the environment too", async () => {
  const { files } = await run([file], {
    env: { BICISTREAM_AGE: "3 - 4", BICISTREAM_SERVE: "false", BICISTREAM_BROKERS: "" },
  });
  expect(JSON.parse(files["summary.json"]).filters).toEqual(["age: 19–26, 27–40"]);
});

test("the demo says that it is simulated, and ends by itself outside a terminal", async () => {
  const out = scratchFolder();
  const { said } = await start(["demo", "--out", out, "--speed", "max", "--port", 0]).succeeds();
  expect(said).toMatch(/simulated month/);
  expect(JSON.parse(readFileSync(join(out, "summary.json"), "utf8"))).toMatchObject({
    simulated: true,
    complete: true,
    credit: null,
  });
  expect(existsSync(join(out, "windows", "60m-5m", "2019-09-30.csv"))).toBe(true);
});

test("in a terminal there is a bar, then alerts and a summary, and names cannot act as escape sequences", ({
  skip,
}) => {
  skip(process.platform !== "linux", "SKIPPED: this needs util-linux's `script` for a terminal");
  const folder = scratchFolder();
  const trips = writeTrips(folder, [
    ...times(25, () => trip("2020-04-22T08:00Z", 1, 2)),
    trip("2020-04-22T12:00Z", 3, 3),
  ]);
  const stations = writeTrips(folder, [JSON.stringify([{ id: 1, name: "Hill\x1b]0;owned\x07" }])], "stations.json");
  const line = `'${process.execPath}' '${MAIN}' run ${trips} --stations ${stations} --out ${folder}/out --speed 7200`;
  const { stdout } = spawnSync("script", ["-qec", line, "/dev/null"], {
    encoding: "utf8",
    env: { ...process.env, NO_COLOR: "1" },
  });
  expect(stdout).toMatch(/░ +\d+% {2}2020-04-22 1\d:\d\d {2}[\d,]+ records\/s/);
  expect(stdout).toMatch(/opened +Hill.* is losing bikes \(deficit 25\)/);
  expect(stdout).toMatch(
    /26 counted of 26 read[\s\S]*Lose most +Hill.*\(25\)[\s\S]*Gain most +Station 2 \(25\)[\s\S]*report.html/,
  );
  expect(stdout).not.toContain("\x1b]");
});
