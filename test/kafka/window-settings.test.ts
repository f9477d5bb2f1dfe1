import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { brokers } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { naiveWindows } from "../support/naive.ts";
import { expectFailure, TestPipeline } from "../support/pipeline.ts";
import { CSV_HEADER, csvLine, someTrips, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const hourlyFile = () => writeTrips(scratchFolder(), [trip("2020-04-22T08:00Z", 1, 2)]);

async function expectTooFine(command) {
  expect([await command.exited, command.said]).toEqual([2, expect.stringMatching(/trips\.json give only the hour/)]);
}

test.concurrent("a pipeline keeps its windows, and the command that a refusal names counts others", async () => {
  const [pipeline, second, path] = [
    new TestPipeline(brokers),
    new TestPipeline(brokers),
    join(scratchFolder(), "t.csv"),
  ];
  const trips = someTrips(1).filter(({ durationS }) => durationS > 0);
  writeFileSync(path, CSV_HEADER + trips.map(csvLine).join(""));
  await pipeline.run(path, "--system", "BiciMAD", "--window", "15m", "--partitions", 2).succeeds();
  expect(pipeline.files).toMatchObject(naiveWindows(trips, ["15m"]));

  await Promise.all([
    expectFailure(pipeline.process(), /has its windows fixed \(--window 15m\), and these differ \(none\)/),
    expectFailure(
      pipeline.process("--window", "1h/5m"),
      RegExp(`--name NEW --input ${pipeline.name} --window 60m/5m"`),
    ),
    expectTooFine(pipeline.replay(hourlyFile())),
    second.process("--input", pipeline.name, "--window", "60m/5m", "--until-done").succeeds(),
    second.sink("--until-done").succeeds(),
  ]);
  expect(second.files).toMatchObject(naiveWindows(trips, ["60m-5m"]));
});

test.concurrent("a processor refuses fine windows for a replay of hourly trips, and fixes nothing", async () => {
  const pipeline = new TestPipeline(brokers);
  await pipeline.replay(hourlyFile(), "--partitions", 1).succeeds();
  await expectTooFine(pipeline.process("--window", "15m"));
  await pipeline.process("--window", "3h/1h", "--until-done").succeeds();
});
