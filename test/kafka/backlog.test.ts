import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { serving } from "../gbfs/opening.ts";
import { expectRewrittenCountsOnce } from "../live/rewritten.ts";
import { someLines } from "../live/writing.ts";
import { freePort } from "../support/broker/ports.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { expectFailure, TestPipeline } from "../support/pipeline.ts";

afterEach(cleanUp);

describeWithBroker("a watcher's backlog", () => {
  test("knows the ids of a large file that is written again with one more row", async () => {
    const pipeline = new TestPipeline(brokers);
    pipeline.process("--partitions", 2);
    pipeline.sink();
    await expectRewrittenCountsOnce(
      (args) => pipeline.start("watch", args, "--partitions", 2),
      () => pipeline.summary,
    );
  });

  test("has a folder of its own in --state, and leaves nothing of a reset pipeline in the next", async () => {
    const [pipeline, state] = [new TestPipeline(brokers), scratchFolder()];
    for (const id of ["before", "after"]) {
      const feed = await serving({ stations: [{ id, bikes: 1 }], system: { system_id: id } });
      const watcher = pipeline.start("watch", feed.url, "--partitions", 1, "--state", state);
      const stations = async () => (await pipeline.records("movements")).flatMap(({ station }) => station ?? []);
      await until("the poll is published", async () => (await stations()).includes(id));
      expect(await stations()).toEqual([id]);
      expect(await watcher.stop()).toBe(0);
      await pipeline.start("reset", "--yes").succeeds();
    }
    expect(readdirSync(state)).toEqual([`backlog-${pipeline.name}`]);
  });

  test("tells a sink that its trips are simulated", async () => {
    const [pipeline, path] = [new TestPipeline(brokers), join(scratchFolder(), "trips.json")];
    writeFileSync(path, `${JSON.stringify({ ...JSON.parse(someLines(1)[0]), zip_code: "simulated" })}\n`);
    for (const args of [["watch", path], ["process"]]) pipeline.start(...args, "--partitions", 1);
    pipeline.sink();
    await until("the summary says so", () => pipeline.summary.simulated);
    expect(pipeline.summary).toMatchObject({ counted: 1, simulated: true });
  });

  test("is not made by a first start that reaches no broker", async () => {
    const [pipeline, state] = [new TestPipeline(`127.0.0.1:${await freePort()}`), scratchFolder()];
    await expectFailure(pipeline.start("watch", (await serving()).url, "--state", state), /Cannot reach Kafka/);
    expect(readdirSync(state)).toEqual([]);
  });
});
