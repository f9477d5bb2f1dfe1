/** The stories of `test/live/like-run.test.ts`, through the real broker and with real kills. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, test } from "vitest";
import { rowsOf, writing } from "../live/stories.ts";
import { expectFiguresOfRun } from "../live/writing.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { embeddedResults, TestPipeline } from "../support/pipeline.ts";
import { times } from "../support/trips.ts";

afterEach(cleanUp);

const SYSTEM = ["--system", "BiciMAD"];
const SEEDS = times(Number(process.env.STORIES ?? 1), (i) => 11 + i);

/** `tell` yields whether the watcher is to be killed. */
async function expectLikeRun(pipeline: TestPipeline, story, source: string[], tell) {
  const whole = join(scratchFolder(), "whole");
  writeFileSync(whole, story.whole);
  const wanted = await embeddedResults([whole], ...SYSTEM);
  pipeline.process("--partitions", 2);
  pipeline.sink();
  const begin = async () => {
    const watcher = pipeline.start("watch", source, SYSTEM, "--partitions", 2);
    await until("it publishes", () => watcher.said.includes("Publishing"));
    await sleep(500);
    return watcher;
  };
  let watcher = await begin();
  for await (const isKilled of tell) {
    await sleep(story.random.pick([0, 150, 400]));
    if (isKilled) watcher = await watcher.stop("SIGKILL").then(begin);
  }
  await until("the files are those of run", () => !expectFiguresOfRun(pipeline.files, wanted));
}

describeWithBroker("a live source through Kafka ends with the files of run", () => {
  test.each(SEEDS)("a file, in story %i", async (seed) => {
    const [story, path] = [rowsOf(seed), join(scratchFolder(), "trips.csv")];
    writeFileSync(path, "");
    await expectLikeRun(new TestPipeline(brokers), story, [path], writing(path, story));
  });

  test.each(SEEDS)("a topic, in story %i", async (seed) => {
    const [story, pipeline] = [rowsOf(seed, { onlyJson: true }), new TestPipeline(brokers)];
    const topic = `${pipeline.name}.source`;
    await pipeline.admin((admin) => admin.createTopics({ topics: [{ topic, numPartitions: 2 }] }));
    async function* producing() {
      for (let at = 0, count = 0; at < story.rows.length; at += count) {
        count = 1 + story.random.below(at + 2);
        const rows = story.rows.slice(at, at + count);
        await pipeline.produce(
          "source",
          rows.map(({ text }) => ({ value: text, partition: story.random.below(2) })),
        );
        yield story.random.chance(0.3);
      }
    }
    await expectLikeRun(pipeline, story, ["--topic", topic], producing());
  });
});
