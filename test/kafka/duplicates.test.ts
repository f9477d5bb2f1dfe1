import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { embeddedResults, expectFailure, expectSameFiles, TestPipeline } from "../support/pipeline.ts";
import { someTrips, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const all = [...new Map(someTrips(1, { count: 1000, whole: true }).map((row) => [row.id, row])).values()];
const fileOf = (rows, name) => writeTrips(scratchFolder(), rows, name);
function tableOf(rows) {
  const at = (timeMs) => new Date(timeMs).toISOString();
  const lines = rows.map(
    (row) => `${at(row.startMs + 60_000)},${at(row.startMs + 600_000)},${row.origin},${row.destination}\n`,
  );
  const path = join(scratchFolder(), "plain.csv");
  writeFileSync(path, `start,end,origin,destination\n${lines.join("")}`);
  return path;
}

describeWithBroker("a trip counts once through Kafka", () => {
  test("a replay with trips that the pipeline counts publishes nothing, and other trips of those hours add up", async () => {
    const pipeline = new TestPipeline(brokers);
    const [even, odd] = [0, 1].map((first) => all.filter((_, i) => i % 2 === first));
    const [first, second] = [fileOf(even, "first.json"), fileOf(odd, "second.json")];
    await pipeline.run(first).succeeds();
    const [files, records] = [pipeline.files, (await pipeline.records("movements")).length];

    const corrected = even.map((row) => ({ ...row, durationS: row.durationS + 1 }));
    const refused = (rows) =>
      new RegExp(`holds ${rows} trips of 2019-10-2.* already counts, from .*first.json\\. Nothing is`);
    await expectFailure(pipeline.run(fileOf(all)), refused(even.length));
    await expectFailure(pipeline.replay(fileOf(even.slice(100, 110))), refused(10));
    await expectFailure(pipeline.replay(fileOf(corrected), "--strict"), refused("4\\d\\d"));
    expect(pipeline.files).toEqual(files);
    expect(await pipeline.records("movements")).toHaveLength(records);

    await pipeline.run(second).succeeds();
    expectSameFiles(pipeline.files, await embeddedResults([first, second]));
  });

  test("a part beside its whole, with no ids, gives the embedded results", async () => {
    const [pipeline, zone] = [new TestPipeline(brokers), ["--time-zone", "UTC"]];
    const files = [tableOf(all.slice(0, 300)), tableOf(all)];
    await pipeline.run(files, zone).succeeds();
    expect(pipeline.summary).toMatchObject({ counted: 1000, duplicates: 300 });
    expectSameFiles(pipeline.files, await embeddedResults(files, ...zone));
  });
});
