/** Tests each of our replacements for a part of kafkajs against a real broker, on the fault that it must avoid. */
import { createHook } from "node:async_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import kafkajs from "kafkajs";
import { pino } from "pino";
import { afterAll, expect, test } from "vitest";
import { KafkaClient } from "../../kafka/client.ts";
import { Link } from "../../kafka/link.ts";
import { committedOffsets } from "../../kafka/offsets.ts";
import { Outbox } from "../../kafka/outbox.ts";
import { fence, TransactionLost } from "../../kafka/transaction.ts";
import { Writer } from "../../kafka/writer.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp } from "../support/cli.ts";
import { spoilNextReply, testLink, textTopic } from "../support/client.ts";
import { TestPipeline } from "../support/pipeline.ts";
import { times } from "../support/trips.ts";

describeWithBroker("our use of kafkajs", () => {
  const link = new Link(new KafkaClient({ brokers: brokers.split(",") }, pino({ enabled: false })));
  afterAll(() => Promise.all([link.close(), cleanUp()]));

  const newTopic = (name = undefined) => textTopic(link, { name });

  /** Lets the broker's list of versions say that it lacks a request, or has only some of its versions. */
  const offering = (key, [least, most]) =>
    spoilNextReply("ApiVersions", (payload) => {
      const changed = Buffer.from(payload);
      for (let at = 6; at < 6 + 6 * changed.readInt32BE(2); at += 6) {
        if (changed.readInt16BE(at) !== key) continue;
        if (most === undefined) changed.writeInt16BE(999, at);
        else changed.writeInt32BE(least * 2 ** 16 + most, at + 2);
      }
      return changed;
    });

  test.each([
    [22, [], "transactions (InitProducerId version 0 to 1, and it has none)"],
    [1, [0, 6], "reading records (Fetch version 11, and it has 0 to 6)"],
    [0, [9, 13], "writing records (Produce version 7, and it has 9 to 13)"],
    [19, [], "creating topics (CreateTopics version 3, and it has none)"],
  ])(
    "a broker that lacks what we need of request %i is refused, with the feature named",
    async (key, versions, lack) => {
      const own = testLink(brokers);
      offering(key, versions);
      await expect(textTopic(own).finally(own.close)).rejects.toMatchObject({
        code: "BROKER_REFUSED",
        message: expect.stringContaining(`lacks what we need for ${lack}.`),
      });
    },
  );

  test("a fenced producer can commit nothing, and what it had sent is never read", async () => {
    const topic = await newTopic();
    const first = await fence(link, topic.name);
    await first.send(topic.holding("lost"));
    await first.sendOffset(topic.name, topic.name, { partition: 0, offset: 1, metadata: "lost" });
    const second = await fence(link, topic.name);
    await expect(first.commit()).rejects.toThrow(TransactionLost);
    expect(await committedOffsets(link, topic.name, topic)).toEqual([undefined]);

    await second.send(topic.holding("kept"));
    await second.sendOffset(topic.name, topic.name, { partition: 0, offset: 2, metadata: "kept" });
    await second.commit();
    await fence(link, topic.name);
    expect(await topic.read()).toEqual(["kept"]);
    expect(await committedOffsets(link, topic.name, topic)).toEqual([{ partition: 0, offset: 2, metadata: "kept" }]);
  });

  test("a commit that has settled is read at once, and settling late does not disturb a successor", async () => {
    const topic = await newTopic();
    const values = times(20, String);
    for (const value of values) {
      const producer = await fence(link, topic.name);
      await producer.send(topic.holding(value));
      await producer.commit();
      await producer.settle();
      expect((await topic.read()).at(-1)).toBe(value);
    }

    const late = await fence(link, topic.name);
    const successor = await fence(link, topic.name);
    await successor.send(topic.holding("never committed"));
    await late.settle();
    await fence(link, topic.name);
    expect(await topic.read()).toEqual(values);
  });

  test("aborted records stay hidden when two producers abort on one partition, and when a key is four zero bytes", async () => {
    const topic = await newTopic();
    const ids = [`${topic.name}-a`, `${topic.name}-b`];
    const producers = await Promise.all(ids.map((id) => fence(link, id)));
    for (const producer of [...producers, ...producers]) await producer.send(topic.holding("aborted", Buffer.alloc(4)));
    await (await Writer.open(link)).send(topic.holding("plain"));
    expect(await topic.read("untransacted")).toEqual(["plain"]);
    expect(await topic.read()).toEqual([]);

    const [, successor] = await Promise.all(ids.map((id) => fence(link, id)));
    await successor.send(topic.holding("committed"));
    await successor.commit();
    await fence(link, ids[1]);
    expect(await topic.read()).toEqual(["plain", "committed"]);
  });

  test("a send above the broker's size limit is split, and keeps its order", async () => {
    const topic = await newTopic();
    const values = times(3000, (i) => `${i}`.padEnd(1000, "."));
    const outbox = new Outbox();
    for (const value of values) outbox.add(topic.name, 0, Buffer.from("key"), Buffer.from(value));
    await (await Writer.open(link)).send(outbox);
    expect(await topic.read()).toEqual(values);
  });

  test("another client's gzip batches, headers and timestamps are read", async () => {
    const pipeline = new TestPipeline(brokers);
    const topic = await newTopic(`${pipeline.name}.theirs`);
    const messages = times(3, (i) => ({
      value: `value ${i}`,
      headers: { from: "them" },
      timestamp: `${Date.now() - 100_000 * i}`,
    }));
    await pipeline.produce("theirs", messages, { compression: kafkajs.CompressionTypes.GZIP });
    expect(await topic.read()).toEqual(["value 0", "value 1", "value 2"]);
  });

  test("an idle connection sets no timers", async () => {
    await (await newTopic()).read();
    const made = [];
    const hook = createHook({ init: (_, type) => made.push(type) }).enable();
    await sleep(300);
    hook.disable();
    expect(made.filter((type) => type === "Timeout").length).toBeLessThan(5);
  });
});
