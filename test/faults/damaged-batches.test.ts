import { closeSync, openSync, readFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { AT } from "../../kafka/batch-format.ts";
import { DamagedBatch } from "../../kafka/damage.ts";
import { endOffset } from "../../kafka/offsets.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { fence } from "../../kafka/transaction.ts";
import { Writer } from "../../kafka/writer.ts";
import { startCluster } from "../support/broker/jvm.ts";
import { describeWithJvm } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { spoilNextReply, testLink, textTopic } from "../support/client.ts";
import { embeddedResults, expectSameFiles, someFiles, TestPipeline } from "../support/pipeline.ts";
import { times } from "../support/trips.ts";

describeWithJvm("a damaged batch", () => {
  let cluster;
  let link;
  let data;
  beforeAll(async () => {
    data = scratchFolder();
    cluster = await startCluster({ properties: { "log.dirs": data, "log.cleaner.backoff.ms": "100" } });
    link = testLink(cluster.brokers);
  });
  afterAll(async () => {
    link?.close();
    await cluster?.stop();
    await cleanUp();
  });

  /** Changes one bit of the nth batch, in the file of the running broker. */
  function flip(topic, nth, byte, bit) {
    const path = join(data, `${topic}-0`, "00000000000000000000.log");
    const bytes = readFileSync(path);
    let at = 0;
    for (let i = 0; i < nth; i++) at += AT.leaderEpoch + bytes.readInt32BE(at + AT.length);
    const file = openSync(path, "r+");
    writeSync(file, Buffer.of(bytes[at + byte] ^ bit), 0, 1, at + byte);
    closeSync(file);
  }

  /** Each transaction is a batch of nine records and a marker, so a record's value is its offset. The third aborts. */
  async function sixTransactions(options = {}) {
    const topic = await textTopic(link, options);
    let transaction = await fence(link, topic.name);
    for (let nth = 0; nth < 6; nth++) {
      await transaction.send(topic.holding(times(9, (i) => `${10 * nth + i}`.padEnd(600))));
      if (nth === 2) transaction = await fence(link, topic.name);
      else await transaction.commit();
    }
    await transaction.settle();
    return topic;
  }
  const COMMITTED = times(60, (offset) => offset).filter((o) => o % 10 < 9 && (o < 20 || o >= 30));

  async function readAroundDamage(topic, from = 0) {
    const reader = new PartitionReader(link, topic, 0, from);
    const [offsets, errors] = [[], []];
    for (const end = await endOffset(link, topic, 0); reader.position < end; ) {
      const records = await reader.next(0).catch((error) => {
        if (!(error instanceof DamagedBatch)) throw error;
        errors.push(error);
        reader.position = error.to;
        return [];
      });
      for (const { offset, value } of records) offsets.push(Number(value) === offset ? offset : `wrong at ${offset}`);
    }
    return { offsets, errors };
  }

  const lastOfBase = AT.length - 1;
  test.concurrent.each([
    ["a record", 2, 200, 1, 10, 19],
    ["the checksum", 2, AT.crc, 1, 10, 19],
    ["the format's number", 2, AT.magic, 1, 10, 19],
    ["the offset of the last record", 2, AT.lastOffsetDelta + 3, 32, 10, 19],
    ["the base offset, upwards", 2, lastOfBase, 4, 10, 19],
    ["the base offset, downwards", 2, lastOfBase, 2, 10, 19],
    ["the base offset, so far down that the broker skips the batch", 8, lastOfBase, 32, 40, 49],
    ["the base offset, far beyond the end", 2, 3, 1, 10, 19],
    ["the length, by a little", 2, AT.length + 3, 1, 10, 19],
    ["the length, beyond the file's end", 2, AT.length + 1, 64, 10, 19],
    ["the length, to below zero", 2, AT.length, 128, 10, 19],
    ["a commit marker", 3, AT.records + 5, 1, 19, 20],
    ["an abort marker, so that it looks like records", 5, AT.attributes + 1, 0x20, 29, 30],
    ["the last marker's base offset", 11, lastOfBase, 8, 59, 60],
  ])("a bit flipped in %s is named, and all else can be read", async (_, nth, byte, bit, from, to) => {
    const { name } = await sixTransactions();
    flip(name, nth, byte, bit);
    const { offsets, errors } = await readAroundDamage(name);
    expect(errors).toMatchObject([{ code: "PIPELINE_DAMAGED", topic: name, partition: 0, from, to }]);
    expect(errors[0].message).toMatch(new RegExp(`^Offsets? ${from} .*of ${name}, partition 0, came damaged`));
    expect(offsets).toEqual(COMMITTED.filter((offset) => offset < from || offset >= to));
  });

  test("a wrong base offset is noticed by a reader that starts in the middle of that batch", async () => {
    const { name } = await sixTransactions();
    flip(name, 2, lastOfBase, 2);
    const { offsets, errors } = await readAroundDamage(name, 13);
    expect(errors).toMatchObject([{ from: 13, to: 19 }]);
    expect(offsets).toEqual(COMMITTED.filter((offset) => offset >= 30));
  });

  test("a wrong base offset does not pass for a gap that compaction left", async () => {
    const { name } = await sixTransactions({ compacted: true });
    flip(name, 2, lastOfBase, 4);
    const { offsets, errors } = await readAroundDamage(name);
    expect(errors).toMatchObject([{ from: 10, to: 19 }]);
    expect(offsets).toEqual(COMMITTED.filter((offset) => offset < 10 || offset >= 30));
  });

  test("the gaps that compaction leaves are no damage", async () => {
    const eager = testLink(cluster.brokers, { topicConfig: { "segment.ms": "1", "min.cleanable.dirty.ratio": "0" } });
    const topic = await textTopic(eager, { compacted: true });
    onTestFinished(eager.close);
    const writer = await Writer.open(link);
    for (let i = 0; i < 20; i++) await writer.send(topic.holding(`${i}`, Buffer.from(i % 5 ? "often" : `once ${i}`)));
    await until("it is compacted", async () => (await topic.read()).length < 8);
    const { offsets, errors } = await readAroundDamage(topic.name);
    expect(errors).toEqual([]);
    expect(offsets).toEqual(expect.arrayContaining([0, 5, 10, 15, 19]));
  });

  test("a bit flipped in a movement changes no result file", async () => {
    const [pipeline, files] = [new TestPipeline(cluster.brokers), someFiles()];
    await pipeline.replay(files, "--partitions", 1).succeeds();
    const log = readFileSync(join(data, `${pipeline.name}.movements-0`, "00000000000000000000.log"));
    // It stays a valid movement, of another user.
    flip(`${pipeline.name}.movements`, 0, log.indexOf("code"), 1);
    expect((await pipeline.run(files).succeeds()).said).toMatch(/movements, partition 0: offsets 0 to \d+ are damaged/);
    expectSameFiles(pipeline.files, await embeddedResults(files));
  });

  test("a bit that the network flips is asked for again, and costs nothing", async () => {
    const { name } = await sixTransactions();
    const spoil = vi.fn((payload) => payload.fill(payload[500] ^ 1, 500, 501));
    spoilNextReply("Fetch", spoil);
    expect(await readAroundDamage(name)).toEqual({ offsets: COMMITTED, errors: [] });
    expect(spoil).toHaveBeenCalledOnce();
  });
});
