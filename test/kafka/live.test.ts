import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { openProducerInput } from "../../control/producer-input.ts";
import { BICIMAD } from "../../domain/system.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { liveBatch } from "../../producers/follow/batch.ts";
import { TripPublisher } from "../../producers/kafka/publish-trips.ts";
import { ReplayWriter } from "../../producers/kafka/replay-writer.ts";
import { serving } from "../gbfs/opening.ts";
import { historyOf, OUTAGE, STATIONS, writeTable } from "../live/earlier.ts";
import { expectResultsOfRun, someLines } from "../live/writing.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { testLink } from "../support/client.ts";
import { embeddedResults, TestPipeline } from "../support/pipeline.ts";
import { trip } from "../support/trips.ts";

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
  }, 180_000);

  test("a batch that a commit lost is sent again, a gap at a restart is told of, and a rival takes over", async () => {
    const link = testLink(brokers);
    onTestFinished(() => link.close());
    const { name } = new TestPipeline(brokers);
    const input = await openProducerInput(link, { name, partitions: 1, system: BICIMAD, live: true });
    const batch = () => liveBatch([trip("2024-05-01", 1, 2)], { file: "trips", streamMs: Date.now() });
    const { commitWith } = ReplayWriter.prototype;
    const loseNext = (after = () => {}) =>
      vi.spyOn(ReplayWriter.prototype, "commitWith").mockImplementationOnce(async function (_, ...rest) {
        await commitWith.call(this, new Outbox(), ...rest);
        after();
      });
    onTestFinished(() => vi.restoreAllMocks());

    const first = await TripPublisher.open(input, link);
    await first.publish(batch());
    loseNext();
    await first.publish(batch());
    expect(link.warnings.splice(0)).toEqual([expect.stringMatching(/sending a batch again, which lacks 2 records/)]);

    loseNext(() => {
      throw new Error("killed");
    });
    await expect(first.publish(batch())).rejects.toThrow("killed");
    const second = await TripPublisher.open(input, link);
    expect(link.warnings).toEqual([expect.stringMatching(/no longer holds 2 records/)]);
    await second.publish(batch());
    expect(second.places.get("numbers")).toMatchObject({ first: [6], next: [8] });
    await expect(first.publish(batch())).rejects.toThrow(/Another watcher has taken over/);
  });
});
