import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { TestPipeline } from "../support/pipeline.ts";
import { jsonLine, trip } from "../support/trips.ts";

afterAll(cleanUp);

describeWithBroker("a processor of a live source", () => {
  test("goes on, and says so, when retention has dropped movements that it had not read", async () => {
    const [pipeline, path] = [new TestPipeline(brokers), join(scratchFolder(), "trips.json")];
    const line = (date) => `${jsonLine(trip(`${date}T08:00Z`, 1, 2))}\n`;
    const topic = `${pipeline.name}.movements`;
    writeFileSync(path, line("2020-04-22"));
    pipeline.start("watch", path, "--partitions", 1, "--out", scratchFolder());
    const offset = await until("the first trip is published", async () => {
      const records = await pipeline.records("movements");
      const arrival = records.findIndex((record) => JSON.stringify(record).includes("arrival"));
      return arrival >= 0 && records.slice(arrival).find((record) => record.key === "tick")?.offset;
    });
    await pipeline.admin(async (admin) => {
      await admin.fetchTopicOffsets(topic);
      await admin.deleteTopicRecords({ topic, partitions: [{ partition: 0, offset: String(offset) }] });
    });

    const processor = pipeline.process();
    pipeline.sink();
    appendFileSync(path, line("2020-04-23"));
    await until("the second trip is counted", () => pipeline.files["tables/days.csv"].includes("2020-04-23,1,"));
    expect(processor.said).toContain(`Retention has dropped offsets 0 to ${offset - 1} of ${topic}, partition 0`);
  });
});
