import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { serving } from "../gbfs/opening.ts";
import { historyOf, OUTAGE, STATIONS, writeTable } from "../live/earlier.ts";
import { expectResultsOfRun, someLines } from "../live/writing.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { embeddedResults, TestPipeline } from "../support/pipeline.ts";

afterEach(cleanUp);

describeWithBroker("a history through Kafka", () => {
  test("is published once", async () => {
    const [feed, path, pipeline] = [await serving({ stations: STATIONS }), writeTable(), new TestPipeline(brokers)];
    const first = pipeline.start("watch", feed.url, "--partitions", 2, historyOf(path));
    await until("it is published", () => first.said.includes("Took in"));
    pipeline.process();
    pipeline.sink();
    await until("the feed follows", () => pipeline.summary.stock_readings >= 7);
    await until("the outage is written", () => pipeline.files["outages.csv"].includes(OUTAGE));
    expect(await first.stop()).toBe(0);
    const second = pipeline.start("watch", feed.url, historyOf(path));
    await until("it is known", () => second.said.includes("taken in before"));
  });
});

describeWithBroker("live trips through Kafka", () => {
  test("from a file and then from a topic, across kill -9, give the files of run", async () => {
    const [pipeline, folder, lines] = [new TestPipeline(brokers), scratchFolder(), someLines(600)];
    const [path, all, topic] = [join(folder, "trips.json"), join(folder, "all.json"), `${pipeline.name}.source`];
    lines.push(...lines.slice(0, 5));
    writeFileSync(all, lines.join(""));
    const wanted = await embeddedResults([all]);
    pipeline.process("--partitions", 2);
    pipeline.sink();
    await pipeline.admin((admin) => admin.createTopics({ topics: [{ topic, numPartitions: 2 }] }));
    const append = (some) => appendFileSync(path, some.join(""));
    const produce = (some) =>
      pipeline.produce(
        "source",
        some.map((value, i) => ({ value, partition: i % 2 })),
      );

    let written = 0;
    const write = (send, count) => {
      written += count;
      return send(lines.slice(written - count, written));
    };
    const counted = () => until(`${written} are counted`, () => pipeline.summary.read >= written);
    for (const [source, send] of [
      [[path], append],
      [["--topic", topic], produce],
    ]) {
      await write(send, 100);
      const first = pipeline.start("watch", source, "--partitions", 2);
      await counted();
      await write(send, 100);
      await first.stop("SIGKILL");
      const second = pipeline.start("watch", source);
      await write(send, send === append ? 100 : lines.length - written);
      await counted();
      expect(await second.stop(), second.stderr).toBe(0);
      expect(second.logs.filter(({ level }) => level >= 40)).toEqual([]);
    }
    await until("the files are those of run", () => !expectResultsOfRun(pipeline.files, wanted));
  });
});
