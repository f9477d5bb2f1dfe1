import { afterAll, expect, test } from "vitest";
import { TOPIC_KINDS } from "../../control/names.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import { embeddedResults, expectSameFiles, someFiles, TestPipeline } from "../support/pipeline.ts";

afterAll(cleanUp);

describeWithBroker("on topics that an administrator made beforehand", () => {
  test.each(["gzip", "snappy", "lz4", "zstd"])(
    "records that the broker compresses with %s are not lost",
    async (codec) => {
      const [pipeline, files] = [new TestPipeline(brokers), someFiles()];
      const topics = TOPIC_KINDS.map((kind) => ({
        topic: `${pipeline.name}.${kind}`,
        numPartitions: 1,
        configEntries: [
          { name: "compression.type", value: codec },
          { name: "retention.ms", value: "-1" },
          { name: "cleanup.policy", value: ["movements", "panes"].includes(kind) ? "delete" : "compact" },
        ],
      }));
      await pipeline.admin(async (admin) => {
        await admin.createTopics({ waitForLeaders: false, topics });
        await until("the topics exist", () => admin.fetchTopicMetadata({ topics: topics.map(({ topic }) => topic) }));
      });

      await pipeline.run(files).succeeds();
      expectSameFiles(pipeline.files, await embeddedResults(files));
      const departures = (await pipeline.records("movements")).filter(({ kind }) => kind === "departure");
      expect(departures).toHaveLength(pipeline.summary.counted);
    },
  );
});
