import { existsSync, readFileSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { describeTopic } from "../../kafka/admin.ts";
import { metadata } from "../../kafka/internals.ts";
import { startCluster } from "../support/broker/jvm.ts";
import { moveLeaders } from "../support/broker/move-leaders.ts";
import { describeWithJvm } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { testLink, textTopic } from "../support/client.ts";
import {
  embeddedResults,
  expectFailure,
  expectSameFiles,
  paced,
  someFiles,
  TestPipeline,
} from "../support/pipeline.ts";
import { writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

describeWithJvm("on one broker", () => {
  let cluster;
  beforeAll(async () => {
    cluster = await startCluster({ secure: true });
  });
  afterAll(() => cluster?.stop());

  test("a broker that is killed and restarted loses and doubles nothing, and health checks tell of it", async () => {
    const files = someFiles();
    const pipeline = new TestPipeline(cluster.brokers);
    const processor = pipeline.process("--until-done", "--port", 0);
    const stages = [processor, pipeline.replay(files, paced(10)), pipeline.sink("--until-done")];
    const health = async () => (await fetch(new URL("/healthz", await processor.url()))).status;
    await pipeline.advances();
    expect(await health()).toBe(200);
    await cluster.kill(0);
    await until("the processor says that it cannot work", async () => (await health()) === 503);
    await cluster.startNode(0);
    await Promise.all(stages.map((stage) => stage.succeeds()));
    expectSameFiles(pipeline.files, await embeddedResults(files));
  });

  test("a broker that takes nothing stops the reading", async ({ skip }) => {
    skip(!existsSync("/proc/self/io"), "SKIPPED: this needs Linux's /proc to see how much a process has read");
    const folder = scratchFolder();
    await start(["simulate", folder]).succeeds();
    const replay = new TestPipeline(cluster.brokers).replay(`${folder}/trips.json`);
    const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync(`/proc/${replay.child.pid}/io`, "utf8"))[1]);
    await until("it publishes", () => replay.said.includes("Replaying"));
    await cluster.kill(0);
    await until("it waits", () => replay.said.includes("Waiting for Kafka"));
    // The file is read once for its hash, and then only as far as the buffer and two batches reach.
    await sleep(1000);
    expect(bytesRead()).toBeLessThan(1.8 * statSync(`${folder}/trips.json`).size);
    await replay.stop("SIGKILL");
    await cluster.startNode(0);
  });

  const secured = (mechanism) => [
    "--tls-ca",
    cluster.secure.caFile,
    "--sasl",
    mechanism,
    "--sasl-username",
    cluster.secure.username,
  ];

  test("TLS works with the right CA, and is refused without it", async () => {
    const pipeline = new TestPipeline(cluster.secure.tlsBrokers);
    await expectFailure(pipeline.start("status", "--tls"), /Cannot trust Kafka.*--tls-ca/);
    await expectFailure(pipeline.start("status"), /Cannot reach Kafka.*--tls/);
    await pipeline.run(someFiles(), "--tls-ca", cluster.secure.caFile).succeeds();
    expect(pipeline.summary).toMatchObject({ complete: true, counted: 3000 });
  });

  test.each(["plain", "scram-sha-256", "scram-sha-512"])(
    "SASL %s works, a wrong password is refused, and neither is logged",
    async (mechanism) => {
      const { saslBrokers, password } = cluster.secure;
      const pipeline = new TestPipeline(saslBrokers);
      const passwordFile = writeTrips(scratchFolder(), [password], "password");
      const right = await pipeline
        .run(someFiles(), secured(mechanism), "--sasl-password-file", passwordFile, "--log-level", "debug")
        .succeeds();
      expect(pipeline.summary).toMatchObject({ complete: true, counted: 3000 });
      expect(right.stderr).not.toContain(password);

      const wrong = start(["status", "--brokers", saslBrokers, ...secured(mechanism)], {
        env: { BICISTREAM_SASL_PASSWORD: "not-the-password" },
      });
      await expectFailure(wrong, /refused us.*[Aa]uthentication failed/);
      expect(wrong.stderr).not.toContain("not-the-password");
    },
  );
});

describeWithJvm("on three brokers", () => {
  let cluster;
  beforeAll(async () => {
    cluster = await startCluster({ nodes: 3 });
  });
  afterAll(() => cluster?.stop());

  test("leaders that move, and a broker that dies, lose and double nothing", async () => {
    const files = someFiles();
    const pipeline = new TestPipeline(cluster.brokers);
    const [slow, ...stages] = [
      pipeline.replay(files, paced(100)),
      pipeline.process("--until-done"),
      pipeline.sink("--until-done"),
    ];
    await pipeline.advances();
    const topics = ["movements", "panes", "control", "results"].map((kind) => `${pipeline.name}.${kind}`);
    const metadata = await pipeline.admin((admin) => admin.fetchTopicMetadata({ topics }));
    expect(
      new Set(metadata.topics.flatMap(({ partitions }) => partitions.map(({ replicas }) => replicas.length))),
    ).toEqual(new Set([3]));

    for (const topic of topics.slice(0, 2)) {
      await moveLeaders(cluster.brokers, topic);
      await pipeline.advances();
    }
    await cluster.kill(0);
    await sleep(2000);
    await pipeline.advances();
    expect(await slow.stop()).toBe(143);
    await Promise.all([pipeline.replay(files), ...stages].map((stage) => stage.succeeds()));
    expectSameFiles(pipeline.files, await embeddedResults(files));
  });

  test("topics that are made while a broker is down still get three replicas", async () => {
    await cluster.kill(0);
    const link = testLink(cluster.brokers);
    onTestFinished(link.close);
    const described = (...topics) => link.ask("any", (broker) => metadata(broker, topics));
    await until("the others know that it is down", async () => (await described()).brokers.length === 2);
    const { name } = await textTopic(link);
    expect((await described(name)).topicMetadata[0].partitionMetadata[0].replicas).toHaveLength(3);
    expect(await describeTopic(link, name)).toMatchObject({ "min.insync.replicas": "2" });
  });
});
