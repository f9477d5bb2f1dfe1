/** Kafka does not sync its logs, so a power cut loses their tails, and the offsets are used again. */
import { rmSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { batchesOf, cutAt, cutCommits, flipBit } from "../support/broker/disk.ts";
import { type Cluster, startCluster } from "../support/broker/jvm.ts";
import { describeWithJvm } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import {
  embeddedResults,
  expectFailure,
  expectSameFiles,
  mendsOf,
  paced,
  someFiles,
  TestPipeline,
} from "../support/pipeline.ts";

const TWO = ["--partitions", 2];

describeWithJvm("on a broker that loses what it stored", () => {
  let cluster: Cluster;
  let files: string[];
  let wanted: Record<string, string>;
  let wantedValues: unknown;

  async function finished(...args) {
    const pipeline = new TestPipeline(cluster.brokers);
    await pipeline.run(files, TWO, ...args).succeeds();
    return pipeline;
  }

  async function expectAllRight(pipeline) {
    expectSameFiles(pipeline.files, wanted);
    expect(await pipeline.lastValues()).toEqual(wantedValues);
  }

  /** Restarting a broker is slow, so the tests of a group share one power cut. Each says what it loses. */
  function powerCutFor(tests: number) {
    const losses = [];
    let restore: (done: Promise<void>) => void;
    const restored = new Promise((resolve) => (restore = resolve));
    const cut = async () => {
      await cluster.kill(0);
      for (const lose of losses) lose();
      await cluster.startNode(0);
    };
    return (lose: () => void) => {
      if (losses.push(lose) === tests) restore(cut());
      return restored;
    };
  }

  const cutHalf = (topic, partition) => {
    const batches = batchesOf(cluster, topic, partition);
    cutAt(cluster, topic, partition, batches[batches.length >> 1].offset);
  };

  beforeAll(async () => {
    [cluster, files] = [await startCluster(), someFiles()];
    wanted = await embeddedResults(files);
    wantedValues = await (await finished()).lastValues();
  });
  afterAll(async () => {
    await cleanUp();
    await cluster?.stop();
  });

  describe("the same command again mends a power cut after the end", () => {
    const powerCut = powerCutFor(5);

    test.concurrent("that loses the tails of movements and panes", async () => {
      const pipeline = await finished(paced(3));
      await powerCut(() => {
        cutHalf(`${pipeline.name}.movements`, 1);
        cutCommits(cluster, `${pipeline.name}.panes`, 1, Infinity);
      });
      expect(await pipeline.status()).toMatchObject({ done: false, replays: [{ ended: true, proof: "pending" }] });
      expect(mendsOf(await pipeline.run(files).succeeds())).toContain("gap in movements/1");
      await expectAllRight(pipeline);
      expect((await pipeline.start("status").succeeds()).stdout).toMatch(/ended\. Proven.*All of it is processed/s);
    });

    test.concurrent("that loses movements; without the files, each stage names partition and period", async () => {
      const pipeline = new TestPipeline(cluster.brokers);
      await pipeline.replay(files, TWO, paced(3)).succeeds();
      await powerCut(() => cutCommits(cluster, `${pipeline.name}.movements`, 0, 2));
      const named = /movements, partition 0, from 2019-10-\d\dT\S+ to the end.*replay the same files again/;
      const stages = [pipeline.process("--until-done"), pipeline.sink("--until-done")];
      await Promise.all(stages.map((stage) => expectFailure(stage, named)));
      expect(pipeline.summary.complete).toBe(false);
      expect(await pipeline.status()).toMatchObject({ done: false, replays: [{ proof: "missing" }] });
      await pipeline.replay(files).succeeds();
      await pipeline.drain();
      await expectAllRight(pipeline);
    });

    test.concurrent("that loses panes; with no processor, the sink names partition and period", async () => {
      const pipeline = await finished();
      await powerCut(() => cutCommits(cluster, `${pipeline.name}.panes`, 0, 1));
      await expectFailure(pipeline.sink("--until-done"), /lost panes \(\S+panes, partition 0, from .* no processor/);
      expect(pipeline.summary.complete).toBe(false);
      await pipeline.process("--until-done").succeeds();
      await pipeline.sink("--until-done").succeeds();
      await expectAllRight(pipeline);
    });

    test.concurrent("that loses the tails of the output topics", async () => {
      const pipeline = await finished();
      await powerCut(() => {
        for (const kind of ["results", "alerts", "rejected"]) cutHalf(`${pipeline.name}.${kind}`, 0);
      });
      expect(await pipeline.lastValues()).not.toEqual(wantedValues);
      await pipeline.run(files).succeeds();
      await expectAllRight(pipeline);
    });

    test.concurrent("that loses the replay's records in the control topic", async () => {
      const pipeline = await finished(paced(3));
      await powerCut(() => cutCommits(cluster, `${pipeline.name}.control`, 0, 3));
      expect((await pipeline.status()).replays).toMatchObject([{ ended: false }]);
      await pipeline.run(files).succeeds();
      await expectAllRight(pipeline);
      expect((await pipeline.records("movements")).filter(({ kind }) => kind === "departure")).toHaveLength(3000);
    });
  });

  describe("running stages survive a power cut", () => {
    const powerCut = powerCutFor(3);

    test.concurrent("that loses whole transactions, committed offsets and results", async () => {
      const pipeline = new TestPipeline(cluster.brokers);
      const stages = [pipeline.process(TWO, "--until-done"), pipeline.sink("--until-done")];
      await until("the processor is at work", () => stages[0].said.includes("Processing"));
      const replay = pipeline.replay(files, paced(20));
      await until("some days are counted", () => pipeline.summary.read > 600);
      replay.child.kill("SIGSTOP");
      await powerCut(() => {
        for (const kind of ["movements", "panes"]) cutCommits(cluster, `${pipeline.name}.${kind}`, 1, 3);
        cutHalf(`${pipeline.name}.results`, 0);
        cutCommits(cluster, "__consumer_offsets", 0, 4);
      });
      replay.child.kill("SIGCONT");
      await Promise.all([replay, ...stages].map((stage) => stage.succeeds()));
      expect(mendsOf(replay)).toContain("gap in movements/1");
      await expectAllRight(pipeline);
    });

    test.concurrent("that loses markers, which holds up every reader, and the processors' settings", async () => {
      const pipeline = new TestPipeline(cluster.brokers);
      await pipeline.replay(files, TWO).succeeds();
      await pipeline.process("--until-done").succeeds();
      await powerCut(() => {
        for (const kind of ["movements", "panes", "control"])
          cutCommits(cluster, `${pipeline.name}.${kind}`, 0, 1, true);
      });
      await expectFailure(pipeline.process("--age", 3), /counted with other filters/);
      const run = await pipeline.run(files).succeeds();
      expect(run.said).toMatch(/movements, partition 0: the transaction at offset \d+ is still open/);
      await expectAllRight(pipeline);
    });

    test.concurrent("that loses what an idle sink has published", async () => {
      const pipeline = await finished();
      const sink = pipeline.sink();
      await until("the sink is at work", () => sink.said.includes("Replacing"));
      await powerCut(() => cutCommits(cluster, `${pipeline.name}.results`, 1, Infinity));
      await until("it is published again", async () => isDeepStrictEqual(await pipeline.lastValues(), wantedValues));
      expect(mendsOf(sink)).toContain("lost tail in results/1");
      expect(await sink.stop()).toBe(0);
    });
  });

  describe("a flipped bit changes no result", () => {
    test.concurrent("in the movements", async () => {
      const pipeline = new TestPipeline(cluster.brokers);
      await pipeline.replay(files, TWO, paced(2)).succeeds();
      flipBit(cluster, `${pipeline.name}.movements`, 1);
      const run = await pipeline.run(files).succeeds();
      expect(mendsOf(run)).toEqual(["damaged batch in movements/1", "gap in movements/1"]);
      await expectAllRight(pipeline);
    });

    test.concurrent("in panes that their processor has already read back", async () => {
      const pipeline = await finished(paced(2));
      flipBit(cluster, `${pipeline.name}.panes`, 0);
      rmSync(pipeline.out, { recursive: true });
      const run = await pipeline.run(files).succeeds();
      expect(mendsOf(run)).toEqual(expect.arrayContaining(["damaged batch in panes/0", "gap in panes/0"]));
      await expectAllRight(pipeline);
    });
  });
});
