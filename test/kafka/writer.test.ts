/** The ways in which a client could wrongly think that a batch was written, or could write it twice. */
import { afterAll, expect, test, vi } from "vitest";
import { Outbox } from "../../kafka/outbox.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { fence, TransactionLost } from "../../kafka/transaction.ts";
import { Writer } from "../../kafka/writer.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { spoilNextReply, testLink, textTopic } from "../support/client.ts";
import { times } from "../support/trips.ts";

/** The error code of a produce reply stands before three longs and the throttle time. */
const withErrorCode = (code) => (payload) => {
  payload.writeInt16BE(code, payload.length - 30);
  return payload;
};

describeWithBroker("writing", () => {
  const link = testLink(brokers);
  const limited = testLink(brokers, { topicConfig: { "max.message.bytes": "100000" } });
  afterAll(() => [link, limited].map(({ close }) => close()));

  test.each([
    ["is lost", () => null],
    ["says that it timed out", withErrorCode(7)],
    ["says that the leader moved", withErrorCode(6)],
  ])("a written batch whose reply %s is neither lost nor doubled", async (_, spoiling) => {
    const topic = await textTopic(link);
    const transaction = await fence(link, topic.name);
    const spoil = vi.fn(spoiling);
    spoilNextReply("Produce", spoil);
    await transaction.send(topic.holding(["a", "b"]));
    await transaction.send(topic.holding(["c", "d"]));
    await transaction.commit();
    await transaction.settle();
    expect(spoil).toHaveBeenCalledOnce();
    expect(await topic.read()).toEqual(["a", "b", "c", "d"]);
  });

  test.each([
    ["a duplicate sequence number", withErrorCode(46), TransactionLost],
    ["a reply about no topic", () => Buffer.alloc(8), /about something else/],
  ])("%s is no acknowledgement, and nothing is committed after it", async (_, spoil, failure) => {
    const topic = await textTopic(link);
    const transaction = await fence(link, topic.name);
    await transaction.send(topic.holding("first half"));
    spoilNextReply("Produce", spoil);
    await expect(transaction.send(topic.holding("second half"))).rejects.toThrow(failure);
    await expect(transaction.commit()).rejects.toThrow(failure);
    await fence(link, topic.name);
    expect(await topic.read()).toEqual([]);
  });

  test("a writer that failed sends no other batch under the same sequence number", async () => {
    const topic = await textTopic(link);
    const writer = await Writer.open(link);
    spoilNextReply("Produce", withErrorCode(87));
    await expect(writer.send(topic.holding("written after all"))).rejects.toThrow(/refused us/);
    await expect(writer.send(topic.holding("would be dropped as a repeat"))).rejects.toThrow(/refused us/);
  });

  test("sends that overlap keep their order when the first has to be repeated", async () => {
    const topic = await textTopic(link);
    const writer = await Writer.open(link);
    const values = times(10, String);
    spoilNextReply("Produce", () => null);
    await Promise.all(values.map((value) => writer.send(topic.holding(value))));
    expect(await topic.read()).toEqual(values);
  });

  test("a commit whose reply is lost is not repeated, and the next fence tells what became of it", async () => {
    const topic = await textTopic(link);
    const transaction = await fence(link, topic.name);
    await transaction.send(topic.holding("committed"));
    spoilNextReply("EndTxn", () => null);
    await expect(transaction.commit()).rejects.toThrow(/no reply to a commit/);
    await expect(transaction.send(topic.holding("too late"))).rejects.toThrow(TransactionLost);
    await fence(link, topic.name);
    expect(await topic.read()).toEqual(["committed"]);
  });

  test("a transaction that can add only some of its partitions sends to none until it has all", async () => {
    const topic = await textTopic(link);
    const later = `${topic.name}-later`;
    const transaction = await fence(link, topic.name);
    const sending = transaction.send(topic.holding("one").add(later, 0, Buffer.from("key"), Buffer.from("two")));
    await new Promise((refused) => spoilNextReply("AddPartitionsToTxn", (payload) => refused() ?? payload));
    const other = await textTopic(link, { name: later });
    await sending;
    await transaction.commit();
    await transaction.settle();
    expect([await topic.read(), await other.read()]).toEqual([["one"], ["two"]]);
  });

  test("a 100 kB message limit cuts batches, which keep their keys, headers, tombstones and order", async () => {
    const { name } = await textTopic(limited);
    const sent = times(20_000, (i) => [`key ${i}`, i % 7 ? "v".repeat(i % 150) : null, i % 3 ? null : `${i}`]);
    const outbox = new Outbox();
    for (const [key, value, mark] of sent)
      outbox.add(
        name,
        0,
        Buffer.from(key),
        value === null ? null : Buffer.from(value),
        mark && { mark: Buffer.from(mark) },
      );
    const transaction = await fence(limited, name);
    await transaction.send(outbox);
    await transaction.commit();
    await transaction.settle();
    const read = [];
    for await (const records of new PartitionReader(link, name, 0, 0).toEnd())
      for (const record of records)
        read.push([record.key, record.value?.toString() ?? null, record.header("mark")?.toString() ?? null]);
    expect(read).toEqual(sent);
  });

  test("one record above the message limit names its topic and the setting", async () => {
    const topic = await textTopic(limited);
    await expect((await Writer.open(limited)).send(topic.holding("x".repeat(150_000)))).rejects.toThrow(
      new RegExp(`${topic.name} refused one record of 150\\d+ bytes; raise its max.message.bytes`),
    );
  });
});
