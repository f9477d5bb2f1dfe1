/** What a pipeline takes in, and what it says about it. */

import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { replay } from "../../index.ts";
import { simulate } from "../../producers/simulation/simulate.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { embeddedResults, expectFailure, expectSameFiles, TestPipeline } from "../support/pipeline.ts";
import { HOUR, someTrips, times, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const ZONE = ["--time-zone", "UTC"];
const table = (header, rows) => writeTrips(scratchFolder(), [header, ...rows], "trips.csv");
const codeIn = async (pipeline) => /"user":"([\w-]+)"/.exec(JSON.stringify(await pipeline.records("movements")))[1];
const GUESS = createHash("sha256").update("4711").digest("base64url").slice(0, 22);

describeWithBroker("a pipeline", () => {
  test("knows simulated files with no option, and keeps them apart from real ones", async () => {
    const [folder, real] = [scratchFolder(), writeTrips(scratchFolder(), [trip("2021-06-10T06:00Z", 5, 6)])];
    await simulate(folder, { days: 1 });
    const [first, second] = [new TestPipeline(brokers), new TestPipeline(brokers)];
    await Promise.all([first.run(folder).succeeds(), second.replay(real).succeeds()]);
    expect(first.summary).toMatchObject({ simulated: true, credit: null });
    expectSameFiles(first.files, await embeddedResults([folder]));
    await expectFailure(first.replay(real), /holds simulated data .* these files are real/);
    await expectFailure(second.replay(folder), /holds real data .* these files are simulated/);
  });

  test("gives riders codes of its own, which last from one replay to the next", async () => {
    const ride = (hour) =>
      table("start,end,origin,destination,user", [`2024-05-06 ${hour}:00,2024-05-06 ${hour}:10,1,2,4711`]);
    const [first, second] = [new TestPipeline(brokers), new TestPipeline(brokers)];
    await Promise.all([first, second].map((pipeline) => pipeline.replay(ride(10), ZONE).succeeds()));
    await first.run(ride(11), ZONE).succeeds();
    expect(first.files["tables/days.csv"]).toContain("\n2024-05-06,2,1,");
    expect(new Set([await codeIn(first), await codeIn(second), GUESS]).size).toBe(3);
  });

  test("does both for live trips too, and so does a watcher with no broker", async () => {
    const [pipeline, out] = [new TestPipeline(brokers), scratchFolder()];
    const system = ["--system", "BiciMAD"];
    const line = (hour, more) =>
      JSON.stringify({
        start: `2024-05-06T${hour}:00Z`,
        end: `2024-05-06T${hour}:10Z`,
        origin: 1,
        destination: 2,
        user: "4711",
        ...more,
      });
    const watchers = [
      ["--brokers", brokers, "--name", pipeline.name],
      ["--out", out, "--port", 0],
    ];
    const watch = (where, input) => start(["watch", "-", ...system, ...where], { input: `${input}\n` });
    for (const hour of [10, 11])
      await Promise.all(watchers.map((where) => watch(where, line(hour, { zip_code: "simulated" })).succeeds()));
    for (const where of watchers)
      await expectFailure(watch(where, line(12)), /the trip is real, and the earlier ones are simulated/);

    const stages = [pipeline.process(), pipeline.sink()];
    await until(
      "both trips are counted",
      () => pipeline.summary.read === 2 && pipeline.files["tables/days.csv"].includes("\n2024-05-06,2,"),
    );
    await Promise.all(stages.map((stage) => stage.stop()));
    for (const files of [pipeline.files, readFolder(out)]) {
      expect(JSON.parse(files["summary.json"])).toMatchObject({ counted: 2, simulated: true, credit: null });
      expect(files["tables/days.csv"]).toContain("\n2024-05-06,2,1,");
    }
    expect(await codeIn(pipeline)).not.toBe(GUESS);
  });

  test("does not go on with a replay whose file is now read differently", async () => {
    const at = (hour) => new Date(Date.parse("2024-05-06") + hour * HOUR).toISOString();
    const file = table(
      "start,end,a,b",
      times(200, (i) => `${at(i)},${at(i + 0.1)},${i % 7},${10 + (i % 5)}`),
    );
    const columns = (ends) => [...ZONE, "--columns", `start=start,end=end,${ends}`];
    const pipeline = new TestPipeline(brokers);
    const first = pipeline.replay(file, columns("origin=a,destination=b"), "--speed", 36_000);
    await until("some is published", async () => (await pipeline.status()).replays[0].records > 0);
    await first.stop();
    const { records } = (await pipeline.status()).replays[0];
    await expectFailure(
      pipeline.replay(file, columns("origin=b,destination=a")),
      /gave other trips when this replay began/,
    );
    expect((await pipeline.status()).replays[0].records).toBe(records);
    await pipeline.run(file, columns("origin=a,destination=b")).succeeds();
    expect(pipeline.summary).toMatchObject({ counted: 200, complete: true });
  });

  test("gets no row of a file that is overwritten meanwhile, and the earlier results stay", async () => {
    const [pipeline, folder] = [new TestPipeline(brokers), scratchFolder()];
    await start(["run", writeTrips(folder, [trip("2021-06-10T06:00Z", 5, 6)]), "--out", pipeline.out]).succeeds();
    const earlier = pipeline.files;
    const from = (origin) => times(60_000, (i) => trip(Date.parse("2021-06-10") + (i >> 8) * HOUR, origin, 6));
    const [file, other] = [writeTrips(folder, from(11)), readFileSync(writeTrips(folder, from(22), "other.json"))];
    const { done } = replay([file], {
      out: pipeline.out,
      kafka: { brokers: [brokers], name: pipeline.name },
      log: {
        debug() {},
        warn() {},
        error() {},
        // The levels are shared once the replay is accepted, and so has begun to read.
        info: (text) => String(text).startsWith("Every stage") && writeFileSync(file, other, { flag: "r+" }),
      },
      levels: { alertAt: 3 },
    });
    await expect(done).rejects.toMatchObject({ code: "INPUT_CHANGED" });
    expect(pipeline.files).toEqual(earlier);
    expect((await pipeline.records("movements")).filter(({ key }) => key === "22")).toEqual([]);
  });

  test("that is stopped at full speed leaves the earlier results, and does not announce new ones", async () => {
    const pipeline = new TestPipeline(brokers);
    const day = (date) => writeTrips(scratchFolder(), [trip(`${date}T06:00Z`, 5, 6)]);
    await pipeline.run(day("2021-06-10")).succeeds();
    const earlier = pipeline.files;
    // A frozen member keeps its partitions, so the run cannot end by itself.
    const frozen = pipeline.process("--session-timeout", 60);
    await until("it has the partitions", () => frozen.said.includes("Processing"));
    frozen.child.kill("SIGSTOP");
    const run = pipeline.run(day("2021-06-11"));
    await until("the replay has ended", async () => (await pipeline.status()).replays[1]?.ended);
    const stopped = run.stop();
    frozen.child.kill("SIGCONT");
    expect(await stopped).toBe(143);
    await frozen.stop();
    expect(run.said).not.toContain("Results are in");
    expect(pipeline.files).toEqual(earlier);
  });

  test("is incomplete with a damaged file beside its own, until that is left out", async () => {
    const [pipeline, folder] = [new TestPipeline(brokers), scratchFolder()];
    writeTrips(folder, [trip("2021-06-10T06:00Z", 5, 6)]);
    writeFileSync(join(folder, "july.rar"), "Rar!\x1a\x07\x00 and so on");
    await expectFailure(pipeline.run(folder), /incomplete\. .*july.rar/);
    expect(pipeline.summary).toMatchObject({ counted: 1, complete: false });
    expect(pipeline.files["report.html"].match(/class="notice warning"><strong>[^<]*/g)).toEqual([
      expect.stringMatching(/Incomplete results/),
    ]);
    await pipeline.run(folder, "--skip", "*.rar").succeeds();
    expect(pipeline.summary).toMatchObject({ counted: 1, complete: true, warnings: [] });
  });

  test("is incomplete with a download that was cut, for every stage", async () => {
    const pipeline = new TestPipeline(brokers);
    const file = writeTrips(scratchFolder(), someTrips(1, { count: 20, hours: 3, whole: true }));
    writeFileSync(file, readFileSync(file).subarray(0, -50));
    await expectFailure(pipeline.replay(file), /incomplete\. .*trips.json/);
    await pipeline.process("--until-done").succeeds();
    await expectFailure(pipeline.sink("--until-done"), /incomplete\. .*trips.json/);
    expect(pipeline.summary.complete).toBe(false);
    expect(pipeline.files["report.html"]).toContain("Incomplete results.");
  });
});
