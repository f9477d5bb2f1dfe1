import kafkajs from "kafkajs";
import { afterAll, expect, test } from "vitest";
import { createTopics } from "../support/administrator.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { embeddedResults, expectFailure, expectSameFiles, someFiles, TestPipeline } from "../support/pipeline.ts";
import { someTrips, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const WEEK = "604800000";

describeWithBroker("topics that an administrator made", () => {
  async function expectRefusal(changes, ...faults) {
    const pipeline = new TestPipeline(brokers);
    await createTopics(pipeline, changes);
    const sentences = faults.map((fault) => `The topic ${pipeline.name}\\.${fault}`);
    await expectFailure(pipeline.process("--until-done"), new RegExp(sentences.join(".*")));
  }

  test("movements and control that expire are refused, and so are compacted movements", async () => {
    await expectRefusal(
      {
        movements: { "cleanup.policy": "compact,delete", "retention.bytes": "1000000000" },
        control: { "cleanup.policy": "compact,delete", "retention.ms": WEEK },
      },
      "movements is compacted",
      "movements lets its records expire \\(set retention.bytes=-1\\)",
      "control lets its records expire \\(set retention.ms=-1\\)",
    );
  });

  test("panes that expire or have too few partitions, and uncompacted results, are refused together", async () => {
    await expectRefusal(
      { panes: { "retention.ms": WEEK, partitions: 3 }, results: { "cleanup.policy": "delete" } },
      "panes lets its records expire",
      "panes has 3 partitions, but needs 6",
      "results is not compacted",
    );
  });

  test("six partitions for alerts and rejected work, and so does a 100 kB message limit", async () => {
    const pipeline = new TestPipeline(brokers);
    const [one, six] = [{ partitions: 1 }, { partitions: 6 }];
    const all = { "max.message.bytes": "100000" };
    await createTopics(pipeline, {
      all,
      movements: one,
      panes: one,
      results: one,
      alerts: six,
      rejected: six,
      control: six,
    });
    // So many routes between such long ids make one table's pane larger than the limit.
    const long = (id) => 200_000_000 + id;
    const trips = someTrips(1, { count: 11_000, hours: 2, stations: 200, whole: true }).map((trip) => ({
      ...trip,
      origin: long(trip.origin),
      destination: long(trip.destination),
    }));
    const files = [writeTrips(scratchFolder(), [...trips, "{ not a trip"])];
    await pipeline.run(files).succeeds();
    expectSameFiles(pipeline.files, await embeddedResults(files));
    const [alerts, rejected] = await Promise.all([pipeline.records("alerts"), pipeline.records("rejected")]);
    expect(new Set(alerts.map(({ key }) => key)).size).toBeGreaterThan(10);
    expect(rejected).toHaveLength(1);
  });

  test("a pipeline in use whose movements are set to expire goes on, with a warning", async () => {
    const [pipeline, files] = [new TestPipeline(brokers), someFiles()];
    await pipeline.replay(files).succeeds();
    const resource = { type: kafkajs.ConfigResourceTypes.TOPIC, name: `${pipeline.name}.movements` };
    await pipeline.admin(async (admin) => {
      await admin.alterConfigs({
        resources: [{ ...resource, configEntries: [{ name: "retention.ms", value: WEEK }] }],
      });
      const described = () => admin.describeConfigs({ resources: [{ ...resource, configNames: ["retention.ms"] }] });
      await until("it applies", async () => JSON.stringify(await described()).includes(WEEK));
    });
    expect((await pipeline.run(files).succeeds()).said).toMatch(/movements lets its records expire/);
    expect(pipeline.summary).toMatchObject({ complete: true, counted: 3000 });
  });

  test("a --topic-config that would lose records is refused before any topic is made", async () => {
    const pipeline = new TestPipeline(brokers);
    const { code, said } = await pipeline.finish(
      "process",
      "--topic-config",
      `segment.ms=${WEEK},retention.ms=${WEEK}`,
    );
    expect([code, said]).toEqual([2, expect.stringMatching(/With this --topic-config, .* lets its records expire/)]);
    expect((await pipeline.admin((admin) => admin.listTopics())).join()).not.toContain(pipeline.name);
  });
});
