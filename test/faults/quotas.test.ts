import { readdirSync, statSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Encoder, send } from "../../kafka/internals.ts";
import { endOffset } from "../../kafka/offsets.ts";
import { PartitionReader } from "../../kafka/partition-reader.ts";
import { Writer } from "../../kafka/writer.ts";
import { startCluster } from "../support/broker/jvm.ts";
import { describeWithJvm } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { testLink, textTopic } from "../support/client.ts";
import { embeddedResults, expectSameFiles, someFiles, TestPipeline } from "../support/pipeline.ts";
import { someTrips, times, writeTrips } from "../support/trips.ts";

// These tests mostly wait, so they run side by side. Each has quotas for its own client ids.
describeWithJvm("under a quota", () => {
  let cluster;
  let data;
  const links = [];
  const newLink = () => links[links.push(testLink(cluster.brokers)) - 1];
  beforeAll(async () => {
    data = scratchFolder();
    cluster = await startCluster({ properties: { "log.dirs": data } });
  });
  afterAll(async () => {
    for (const link of links) link.close();
    await cluster?.stop();
    await cleanUp();
  });

  /** kafkajs has no AlterClientQuotas, and Java's tool takes seconds to start. */
  async function setQuota(clientId, quota, value) {
    const encode = async () => {
      const entity = new Encoder().writeInt32(1).writeInt32(1).writeString("client-id").writeString(clientId);
      return entity.writeInt32(1).writeString(quota).writeDouble(value).writeBoolean(false).writeBoolean(false);
    };
    const request = { apiKey: 49, apiVersion: 0, apiName: "AlterClientQuotas", encode };
    const response = { decode: async (bytes) => ({ code: bytes.readInt16BE(8) }), parse: async ({ code }) => code };
    expect(await newLink().ask("any", (broker) => send(broker, { request, response }))).toBe(0);
  }

  async function limit(command, quota, value) {
    command.child.kill("SIGSTOP");
    await setQuota(`bicistream-${hostname()}-${command.child.pid}`, quota, value);
    command.child.kill("SIGCONT");
    return command;
  }

  const storedBytes = (topic) =>
    readdirSync(data, { recursive: true })
      .filter((path) => path.startsWith(`${topic}-`) && path.endsWith(".log"))
      .reduce((sum, path) => sum + statSync(join(data, path)).size, 0);

  test.concurrent("a throttled fetch is waited for, and never passes for an empty one", async () => {
    const [free, link] = [newLink(), newLink()];
    await setQuota(link.client.config.clientId, "consumer_byte_rate", 102_400);
    const topic = await textTopic(free);
    const values = times(1500, (i) => `${i}`.padEnd(1000));
    const writer = await Writer.open(free);
    for (let i = 0; i < values.length; i += 100) await writer.send(topic.holding(values.slice(i, i + 100)));
    const reader = new PartitionReader(link, topic.name, 0, 0);
    const read = [];
    while (read.length < values.length) {
      const records = await reader.next();
      expect(records.length).toBeGreaterThan(0);
      read.push(...records.map(({ value }) => String(value)));
    }
    expect(read).toEqual(values);
    expect(link.warnings).toEqual([expect.stringMatching(/throttling us/)]);
  });

  test.concurrent("a wait that is longer than a request's time-out is not taken for a dead connection", async () => {
    const link = newLink();
    await setQuota(link.client.config.clientId, "producer_byte_rate", 10_000);
    const topic = await textTopic(link);
    const writer = await Writer.open(link);
    await writer.send(topic.holding("x".repeat(320_000)));
    const { throttledUntilMs } = link;
    expect(throttledUntilMs - performance.now()).toBeGreaterThan(20_000);
    await writer.send(topic.holding("next"));
    expect(performance.now()).toBeGreaterThan(throttledUntilMs - 100);
    expect(await endOffset(link, topic.name, 0)).toBe(2);
    expect(link.warnings).toEqual([expect.stringMatching(/throttling us/)]);
  });

  test.concurrent("at 50 kB/s a replay goes on committing, says why it is slow, and writes nothing twice", async () => {
    const trips = someTrips(1, { count: 30_000, from: "2019-10-01T00:00Z", hours: 96, stations: 40, whole: true });
    const file = writeTrips(scratchFolder(), trips);
    const [pipeline, unlimited] = [new TestPipeline(cluster.brokers), new TestPipeline(cluster.brokers)];
    await unlimited.replay(file).succeeds();
    const replay = await limit(pipeline.replay(file), "producer_byte_rate", 51_200);
    await until("it says that it is throttled", () => /throttling us/.test(replay.said));
    const committed = async () => (await pipeline.status()).replays[0].records;
    const before = await committed();
    await until("it commits more", async () => (await committed()) > before);
    expect(replay.alive).toBe(true);

    await limit(replay, "producer_byte_rate", 1e9);
    await replay.succeeds();
    expect(storedBytes(`${pipeline.name}.movements`)).toBeLessThan(1.02 * storedBytes(`${unlimited.name}.movements`));
    await pipeline.drain();
    expectSameFiles(pipeline.files, await embeddedResults([file]));
  });

  test.concurrent("throttled processors, and a sink that is short of request time, end with the right results", async () => {
    const files = someFiles();
    const pipeline = new TestPipeline(cluster.brokers);
    await pipeline.replay(files).succeeds();
    const stages = await Promise.all([
      limit(pipeline.process("--until-done"), "producer_byte_rate", 20_000),
      limit(pipeline.sink("--until-done"), "request_percentage", 0.5),
    ]);
    await Promise.all(stages.map((stage) => stage.succeeds()));
    // How much request time the sink takes depends on the machine, but the bytes of the panes do not.
    expect(stages[0].said).toMatch(/throttling us/);
    expectSameFiles(pipeline.files, await embeddedResults(files));
  });
});
