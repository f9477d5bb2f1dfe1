import { afterAll, expect, test } from "vitest";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { embeddedResults, expectSameFiles, TestPipeline } from "../support/pipeline.ts";
import { ALL_CODES, renamedStation, suspectFiles } from "../support/suspect-files.ts";
import { trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

describeWithBroker("what the results rest on, through Kafka", () => {
  test("separate stages give an embedded run's warnings, and --strict fails the replay and the sink", async () => {
    const [pipeline, { folder, catalogue, district }] = [new TestPipeline(brokers), suspectFiles()];
    const replayed = pipeline.replay(folder, "--strict");
    expect(await replayed.exited).toBe(1);
    expect(replayed.logs.map(({ code }) => code)).toEqual(expect.arrayContaining(["SKIPPED_FILE", "REJECTED_ROWS"]));
    const sink = pipeline.sink("--until-done", "--strict", "--stations", catalogue);
    await pipeline.process("--until-done", district).succeeds();
    expect(await sink.exited).toBe(1);
    expect(pipeline.summary.warnings.map(({ code }) => code)).toEqual(ALL_CODES);
    expectSameFiles(pipeline.files, await embeddedResults([folder], ...district));
  });

  test("an earlier name that is replayed later does not win", async () => {
    const [pipeline, { earlier, later }] = [new TestPipeline(brokers), renamedStation()];
    await pipeline.replay(later).succeeds();
    await pipeline.run(earlier).succeeds();
    expect(pipeline.files["tables/stations.csv"]).toContain("\n5,Alfa,4,");
  });

  test("in Asia/Kolkata a user is on the date of the trip", async () => {
    const pipeline = new TestPipeline(brokers);
    const file = writeTrips(scratchFolder(), [trip("2020-05-01T00:10+05:30", 1, 2)]);
    await pipeline.run(file, "--time-zone", "Asia/Kolkata").succeeds();
    expect(pipeline.files["tables/days.csv"]).toContain("\n2020-05-01,1,1,");
  });
});
