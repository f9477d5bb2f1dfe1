import { rmSync } from "node:fs";
import { join } from "node:path";
import avsc from "avsc";
import { afterEach, expect, test } from "vitest";
import { KafkaClient } from "../../kafka/client.ts";
import { Link } from "../../kafka/link.ts";
import { partitionLog } from "../../kafka/partition-reader.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, start } from "../support/cli.ts";
import { rowsOf } from "../support/core.ts";
import { expectFailure, TestPipeline } from "../support/pipeline.ts";
import { serveRegistry } from "../support/registry.ts";
import { someTrips, writeStock, writeTrips } from "../support/trips.ts";

afterEach(cleanUp);

const FROM = "2019-10-26T18:00Z";
const trips = (seed: number, from = FROM) =>
  writeTrips(scratchFolder(), someTrips(seed, { count: 400, from, hours: 12, stations: 6, whole: true }));

/** Every record of a topic of one partition, in order. */
async function recordsOf(topic: string) {
  const link = new Link(new KafkaClient({ brokers: [brokers] }, { debug() {}, info() {}, warn() {}, error() {} }));
  const log = partitionLog(link, topic, 0);
  const [reader, end, records] = [log.reader(0, null), await log.end("committed"), []];
  while (reader.position < end) records.push(...(await reader.next()));
  link.close();
  return records;
}

/** Compares each key's last value, read with the registry's schemas alone, with the files. Returns the count of records. */
async function expectAsFiles({ name, files }: TestPipeline, registry) {
  let count = 0;
  const last = async (kind: string) => {
    const { id, schema } = registry.subjects.get(`${name}.registry.${kind}-value`);
    const type = avsc.Type.forSchema(JSON.parse(schema));
    const records = await recordsOf(`${name}.registry.${kind}`);
    count += records.length;
    return [...new Map(records.map(({ key, value }) => [key, value])).values()].filter(Boolean).map((value) => {
      expect([value[0], value.readInt32BE(1)]).toEqual([0, id]);
      return type.fromBuffer(value.subarray(5));
    });
  };
  const rows = (pattern: RegExp) =>
    Object.entries(files).flatMap(([file, text]) => (pattern.test(file) ? rowsOf(text) : []));
  const lines = (values, columns: string) =>
    values.map((value) =>
      columns
        .split(" ")
        .map((column) => value[column])
        .join(),
    );
  const [windows, stock, alerts] = [await last("windows"), await last("stock"), await last("alerts")];
  const [hours, days] = ["hour", "day"].map((size) => windows.filter((window) => window.size === size));
  const ofTrips = alerts.filter(({ kind }) => ["deficit", "surplus"].includes(kind));
  for (const [found, wanted] of [
    [lines(hours, "start_local station departures arrivals deficit"), rows(/^station-hours/)],
    [lines(days, "start_local station departures arrivals deficit unique_users"), rows(/^station-days/)],
    [lines(stock, "start_local station bikes free_docks state running_deficit"), rows(/^stock-hours/)],
    [lines(ofTrips, "opened_local station kind cleared_local peak"), rows(/^alerts/)],
  ]) {
    expect(wanted.length).toBeGreaterThan(0);
    expect(found.sort()).toEqual(wanted.sort());
  }
  return count;
}

describeWithBroker("a Schema Registry", () => {
  test("is turned on late, misses nothing while it is off or refuses, and is replaced", async () => {
    const [pipeline, registry] = [new TestPipeline(brokers), await serveRegistry()];
    const on = ["--until-done", "--schema-registry", registry.url];
    await pipeline.run(trips(1), writeStock(scratchFolder(), FROM, 6), "--partitions", 1).succeeds();

    registry.interfere = (path) => (path.endsWith("stock-value/versions") ? [409, { message: "No." }] : undefined);
    const before = pipeline.files;
    await expectFailure(pipeline.sink(on), /refused the schema for the subject .*\.registry\.stock-value \(No\.\)/);
    expect(pipeline.files).toEqual(before);
    registry.interfere = () => undefined;
    await pipeline.sink(on).succeeds();
    await expectAsFiles(pipeline, registry);

    // These trips change earlier hours and alerts, with the registry off. The next sink has no store to go by.
    await pipeline.run(trips(2, "2019-10-27T00:00Z")).succeeds();
    rmSync(join(pipeline.out, ".state"), { recursive: true });
    await pipeline.sink(on).succeeds();
    const count = await expectAsFiles(pipeline, registry);
    await pipeline.sink(on).succeeds();
    expect(await expectAsFiles(pipeline, registry), "a restart sends nothing again").toBe(count);

    const other = await serveRegistry(100);
    await pipeline.sink("--until-done", "--schema-registry", other.url).succeeds();
    await expectAsFiles(pipeline, other);

    await pipeline.start("reset", "--yes").succeeds();
    const left = await pipeline.admin(async (admin) => (await admin.listGroups()).groups.map(({ groupId }) => groupId));
    left.push(...(await pipeline.admin((admin) => admin.listTopics())));
    expect(left.filter((name) => name.startsWith(pipeline.name))).toEqual([]);
  });
});

test("`topics` names the registry's topics and subjects, and not its address", async () => {
  const args = ["topics", "--name", "a", "--json", "--schema-registry", "http://rider:hunter2@127.0.0.1"];
  const { stdout } = await start(args).succeeds();
  const { topics, subjects } = JSON.parse(stdout);
  const names = ["windows", "stock", "alerts"].map((kind) => `a.registry.${kind}`);
  expect(topics.slice(-3)).toMatchObject(names.map((name) => ({ name, config: { "cleanup.policy": "compact" } })));
  expect(subjects.map(({ name }) => name)).toEqual(names.map((name) => `${name}-value`));
  expect(stdout).not.toContain("hunter2");
});
