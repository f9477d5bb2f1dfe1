import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { afterAll, expect, test } from "vitest";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import {
  embeddedResults,
  expectFailure,
  expectSameFiles,
  paced,
  someFiles,
  TestPipeline,
} from "../support/pipeline.ts";
import { someTrips, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

describeWithBroker("with several replays in one pipeline", () => {
  const october = () => someFiles(1);
  const march = () => someFiles(2, "2019-03-29T20:00Z");

  test("an earlier month adds up with a later one, ledger included", async () => {
    const [pipeline, later, earlier] = [new TestPipeline(brokers), october(), march()];
    await pipeline.run(later).succeeds();
    await pipeline.run(earlier).succeeds();
    expectSameFiles(pipeline.files, await embeddedResults([...earlier, ...later]));
  });

  test("the same content again publishes nothing, yet run writes the results; beside a new file it is left out by name", async () => {
    const [first, files] = [new TestPipeline(brokers), october()];
    await first.run(files).succeeds();
    const published = (await first.records("movements")).length;
    const zipped = `${scratchFolder()}/renamed.gz`;
    writeFileSync(zipped, gzipSync(readFileSync(files[0])));

    const again = new TestPipeline(brokers, first.name);
    expect((await again.run(files[1], zipped).succeeds()).said).toMatch(/already replayed.*nothing is published/);
    expectSameFiles(again.files, first.files);
    expect(await first.records("movements")).toHaveLength(published);
    const added = march();
    expect((await again.run(added, zipped).succeeds()).said).toMatch(/Leaving out 1 file .*renamed.gz/);
    expectSameFiles(again.files, await embeddedResults([...files, ...added]));
  });

  test("other content over a replayed period adds up, and an alert that it moves gets a tombstone", async () => {
    const [pipeline, first, second] = [new TestPipeline(brokers), october(), someFiles(3)];
    await pipeline.run(first).succeeds();
    await pipeline.run(second).succeeds();
    expect((await pipeline.records("alerts")).some(({ deleted }) => deleted)).toBe(true);

    const together = new TestPipeline(brokers);
    await together.run(first, second).succeeds();
    expect(await pipeline.lastValues()).toEqual(await together.lastValues());
  });

  test("a corrupt download publishes nothing", async () => {
    const [pipeline, files] = [new TestPipeline(brokers), october()];
    const [corrupt, packed] = [`${scratchFolder()}/corrupt.json.gz`, gzipSync(readFileSync(files[0]))];
    packed[packed.length - 8] ^= 1;
    writeFileSync(corrupt, packed);
    await expectFailure(pipeline.replay(files[1], corrupt), /corrupt.json.gz/);
    await expectFailure(pipeline.start("tail", "movements"), /There is no/);
  });

  test("committed offsets that were deleted double nothing", async () => {
    const [pipeline, files] = [new TestPipeline(brokers), [october(), march()]];
    await pipeline.run(files[0]).succeeds();
    await pipeline.admin(async (admin) => {
      const groups = (await admin.listGroups()).groups
        .map(({ groupId }) => groupId)
        .filter((id) => id.startsWith(pipeline.name));
      expect(await admin.deleteGroups(groups)).toHaveLength(2);
    });
    await pipeline.run(files[1]).succeeds();
    expectSameFiles(pipeline.files, await embeddedResults(files.flat()));
  });

  test("a second replay at the same time fences the first, which can go on afterwards", async () => {
    const [pipeline, files] = [new TestPipeline(brokers), [october(), march()]];
    const stages = [pipeline.process(), pipeline.sink()];
    const first = pipeline.replay(files[0], paced(60));
    await pipeline.advances();
    expect((await pipeline.replay(files[1], paced(2)).succeeds()).said).toMatch(/is unfinished/);
    await expectFailure(first, /Another replay has taken over/);
    await until("the second is through", async () => (await pipeline.status()).done);
    expect(pipeline.summary.complete).toBe(false);

    await pipeline.replay(files[0]).succeeds();
    await until("the results are complete", () => pipeline.summary.complete);
    await Promise.all(stages.map((stage) => stage.stop()));
    expectSameFiles(pipeline.files, await embeddedResults(files.flat()));
  });

  test("a row from 1970 or a year ahead changes no other window and does not stall the pacing", async () => {
    const rows = someTrips(4, { count: 500, hours: 24, whole: true });
    const strays = [trip("1970-01-01T00:00Z", 1, 2), trip("2020-10-26T10:00Z", 1, 2)];
    const pipeline = new TestPipeline(brokers);
    await pipeline.run(writeTrips(scratchFolder(), rows.toSpliced(250, 0, ...strays)), "--speed", 43_200).succeeds();
    const windows = (files) =>
      Object.entries(files).filter(([name]) => /^(station-|alerts)/.test(name) && !/1970|2020-10/.test(name));
    expect(windows(pipeline.files)).toEqual(windows(await embeddedResults([writeTrips(scratchFolder(), rows)])));
    expect(pipeline.files).toHaveProperty(["station-hours/1970-01-01.csv"]);
  });
});
