/** A stage must either work or exit. It must never stay alive and do nothing. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import {
  embeddedResults,
  expectFailure,
  expectSameFiles,
  paced,
  someFiles,
  TestPipeline,
} from "../support/pipeline.ts";

afterAll(cleanUp);

describeWithBroker("a stage ends with a clear error, and leaves earlier results intact", () => {
  const more = () => someFiles(2, "2019-03-29T20:00Z");

  async function finished() {
    const [pipeline, files] = [new TestPipeline(brokers), someFiles()];
    await pipeline.run(files).succeeds();
    const before = pipeline.files;
    return Object.assign(pipeline, { inputs: files, expectIntact: () => expectSameFiles(pipeline.files, before) });
  }

  async function working(pipeline) {
    const [processor, sink] = [pipeline.process(), pipeline.sink("--port", 0)];
    const metrics = async () => (await fetch(new URL("/metrics", await sink.url()))).text();
    await until(
      "both are at work",
      async () => processor.said.includes("Processing") && /commits_total\S* [1-9]/.test(await metrics()),
    );
    return [processor, sink];
  }

  /** The sink stages its files under their numbers. */
  function inPlaceOfStagedFile(pipeline, make) {
    mkdirSync(join(pipeline.out, ".bicistream.tmp"));
    make(join(pipeline.out, ".bicistream.tmp", "5"));
  }

  test.concurrent("on a full disk", async ({ skip }) => {
    skip(!existsSync("/dev/full"), "SKIPPED: this needs /dev/full");
    const pipeline = await finished();
    await pipeline.replay(more()).succeeds();
    await pipeline.process("--until-done").succeeds();
    inPlaceOfStagedFile(pipeline, (path) => symlinkSync("/dev/full", path));
    await expectFailure(pipeline.sink(), /Cannot write results to .*: the disk is full/);
    pipeline.expectIntact();
  });

  test.concurrent.each(["movements", "results"])(
    "when the topic %s is deleted, and again when it is restarted",
    async (kind) => {
      const pipeline = await finished();
      const stages = await working(pipeline);
      await pipeline.admin((admin) => admin.deleteTopics({ topics: [`${pipeline.name}.${kind}`] }));
      await Promise.all(
        [...stages, pipeline.process()].map((stage) => expectFailure(stage, new RegExp(`${kind} was deleted`))),
      );
      pipeline.expectIntact();
    },
  );

  test.concurrent.each(["movements", "panes"])(
    "but %s that another client deleted and made anew are sent again",
    async (kind) => {
      const pipeline = await finished();
      const topic = `${pipeline.name}.${kind}`;
      await pipeline.admin(async (admin) => {
        await admin.deleteTopics({ topics: [topic] });
        await until("it is made anew", () =>
          admin.createTopics({ waitForLeaders: false, topics: [{ topic, numPartitions: 6 }] }),
        );
      });
      rmSync(pipeline.out, { recursive: true });
      expect((await pipeline.run(pipeline.inputs).succeeds()).said).toMatch(new RegExp(`${kind}, partition \\d: `));
      pipeline.expectIntact();
    },
  );

  test.concurrent("when the control topic was deleted before it started", async () => {
    const pipeline = await finished();
    await pipeline.admin((admin) => admin.deleteTopics({ topics: [`${pipeline.name}.control`] }));
    const stages = [pipeline.process(), pipeline.sink(), pipeline.replay(more())];
    await Promise.all(stages.map((stage) => expectFailure(stage, /control was deleted/)));
    pipeline.expectIntact();
  });

  test.concurrent.each([
    ["movements", "process"],
    ["panes", "sink"],
  ])("when records of %s were lost to retention", async (kind, stage) => {
    const pipeline = await finished();
    await pipeline.replay(more()).succeeds();
    const topic = `${pipeline.name}.${kind}`;
    await pipeline.admin(async (admin) => {
      const { high } = (await admin.fetchTopicOffsets(topic)).find(({ partition }) => partition === 2);
      await admin.deleteTopicRecords({ topic, partitions: [{ partition: 2, offset: high }] });
    });
    await expectFailure(pipeline[stage](), new RegExp(`${kind}, partition 2, are gone`));
    pipeline.expectIntact();
  });

  test.concurrent("when the partition count changes", async () => {
    const pipeline = await finished();
    const stages = await working(pipeline);
    await pipeline.admin((admin) =>
      admin.createPartitions({ topicPartitions: [{ topic: `${pipeline.name}.movements`, count: 8 }] }),
    );
    await Promise.all(
      [...stages, pipeline.replay(more())].map((stage) => expectFailure(stage, /now has 8 partitions instead of 6/)),
    );
    pipeline.expectIntact();
  });

  test.concurrent("when its filters or time zone differ, or another sink holds its folder", async () => {
    const pipeline = await finished();
    await expectFailure(pipeline.process("--age", 3), /filters fixed \(none\), and these differ \(age: 19–26\)/);
    await expectFailure(pipeline.replay(more(), "--time-zone", "UTC"), /time zone Europe\/Madrid, not UTC/);
    const stages = await working(pipeline);
    await expectFailure(pipeline.sink(), /is in use by another bicistream/);
    expect(await Promise.all(stages.map((stage) => stage.stop()))).toEqual([0, 0]);
    pipeline.expectIntact();
  });

  test.concurrent("when the input of a second analysis is reset", async () => {
    const [input, second] = [await finished(), new TestPipeline(brokers)];
    const processor = second.process("--input", input.name);
    await second.sink("--until-done").succeeds();
    await input.start("reset", "--yes").succeeds();
    await input.replay(more()).succeeds();
    await expectFailure(processor, /bicistream reset/);
    await Promise.all(
      [second.process("--input", input.name), second.sink()].map((stage) =>
        expectFailure(stage, /which was reset since/),
      ),
    );
    expect(second.summary).toMatchObject({ complete: true, counted: 3000 });
  });

  test.concurrent("but a disk that hangs only stops the sink's reading, and its successor takes the folder", async () => {
    const [pipeline, files] = [new TestPipeline(brokers), someFiles()];
    inPlaceOfStagedFile(pipeline, (path) => execFileSync("mkfifo", [path]));
    const stuck = pipeline.sink();
    await Promise.all([pipeline.replay(files, paced(6)).succeeds(), pipeline.process("--until-done").succeeds()]);
    expect((await pipeline.records("results")).filter(({ start }) => start.startsWith("2019-10-29"))).toEqual([]);

    rmSync(join(pipeline.out, ".bicistream.tmp"), { recursive: true });
    await pipeline.sink("--until-done").succeeds();
    await stuck.stop("SIGKILL");
    expectSameFiles(pipeline.files, await embeddedResults(files));
  });
});
