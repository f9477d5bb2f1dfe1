/**
 * Kafka 4.4.0 writes no transaction marker to a partition with no leader. The next marker then ends both transactions.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Outbox } from "../../kafka/outbox.ts";
import { fence } from "../../kafka/transaction.ts";
import { type Cluster, startCluster } from "../support/broker/jvm.ts";
import { describeWithJvm } from "../support/broker/suite.ts";
import { cleanUp, start, until } from "../support/cli.ts";
import { testLink } from "../support/client.ts";
import { quickStart } from "../support/java/toolchain.ts";
import { embeddedResults, expectSameFiles, mendsOf, paced, someFiles, TestPipeline } from "../support/pipeline.ts";

const FREEZER = new URL("../support/freeze-before-commit.js", import.meta.url);
const TELLS_OF_SKIPS =
  "-Dorg.slf4j.simpleLogger.log.kafka.coordinator.transaction.TransactionMarkerChannelManager=info";

describeWithJvm("when a partition has no leader as its transaction ends", () => {
  let cluster: Cluster;
  beforeAll(async () => {
    cluster = await startCluster({ nodes: 2, controllers: 1, jvmOptions: [...quickStart, "-Xmx512m", TELLS_OF_SKIPS] });
  });
  afterAll(async () => {
    await cleanUp();
    await cluster?.stop();
  });

  /** The name decides which node coordinates. If node 1 did, the commit would get no reply, and would be aborted. */
  async function coordinatedByNode0() {
    const pipeline = new TestPipeline(cluster.brokers.split(",")[0]);
    const link = testLink(pipeline.brokers);
    const transaction = { groupId: `${pipeline.name}.replay`, coordinatorType: 1 };
    const { coordinator } = await link
      .ask("any", (broker) => broker.findGroupCoordinator(transaction))
      .finally(link.close);
    return coordinator.nodeId === 0 && pipeline;
  }

  /** A replay that is frozen between its sends and its commit, while partition 1 of the movements has no leader. */
  async function frozenReplay(files) {
    const pipeline = await until("a name has its coordinator on node 0", coordinatedByNode0);
    const topic = `${pipeline.name}.movements`;
    const onNodes = (kind, nodes, policy) => ({
      topic: `${pipeline.name}.${kind}`,
      replicaAssignment: nodes.map((node, partition) => ({ partition, replicas: [node] })),
      configEntries: [
        { name: "cleanup.policy", value: policy },
        { name: "retention.ms", value: "-1" },
      ],
    });
    const topics = [onNodes("movements", [0, 1], "delete"), onNodes("control", [0], "compact")];
    await pipeline.admin((admin) => admin.createTopics({ topics, waitForLeaders: false }));
    const args = [
      "replay",
      ...files,
      ...paced(20),
      "--partitions",
      2,
      "--brokers",
      pipeline.brokers,
      "--name",
      pipeline.name,
    ];
    const replay = start(args, { env: { NODE_OPTIONS: `--import=${FREEZER}`, FREEZE_BEFORE_COMMIT: "5" } });
    await until("the replay is frozen", () => replay.stdout.includes("frozen"));
    await cluster.stopNode(1);
    const skipped = () =>
      until("the coordinator skips the marker", () =>
        new RegExp(`Couldn't find leader endpoint.*${topic}-1`).test(
          readFileSync(join(cluster.folder, "0.log"), "utf8"),
        ),
      );
    return { pipeline, replay, skipped };
  }

  /**
   * The replay's next transaction would do this if it was killed after it had named that partition. A test cannot see
   * when that is, so it writes the aborted transaction itself, under the replay's id.
   */
  async function abortOnPartition1({ brokers, name }) {
    const link = testLink(brokers);
    const transaction = await fence(link, `${name}.replay`);
    await transaction.send(new Outbox().add(`${name}.movements`, 1, Buffer.from("1"), Buffer.from("aborted")));
    await fence(link, `${name}.replay`).finally(link.close);
  }

  test("a commit that turns into an abort is sent again", async () => {
    const files = someFiles();
    const { pipeline, replay, skipped } = await frozenReplay(files);
    replay.child.kill("SIGCONT");
    await skipped();
    await replay.stop("SIGKILL");
    await cluster.startNode(1);
    await abortOnPartition1(pipeline);

    const run = await pipeline.run(files).succeeds();
    expectSameFiles(pipeline.files, await embeddedResults(files));
    expect(mendsOf(run)).toEqual(["gap in movements/1"]);
    expect(await pipeline.status()).toMatchObject({ done: true, replays: [{ proof: "proven" }] });
  });

  test("an abort that turns into a commit, on one partition only, counts nothing twice", async () => {
    const files = someFiles();
    const { pipeline, replay, skipped } = await frozenReplay(files);
    await replay.stop("SIGKILL");
    const link = testLink(pipeline.brokers);
    await fence(link, `${pipeline.name}.replay`).finally(link.close);
    await skipped();
    await cluster.startNode(1);

    const run = await pipeline.run(files).succeeds();
    expect(mendsOf(run)).toEqual(["missing marker in movements/1"]);
    expectSameFiles(pipeline.files, await embeddedResults(files));
    const departures = (await pipeline.records("movements")).filter(({ kind }) => kind === "departure");
    expect(departures).toHaveLength(3000);
  });
});
