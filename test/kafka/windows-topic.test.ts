/** `NAME.windows`, its twin for a registry, and the example that reads it. */
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import avsc from "avsc";
import { lastValueFrom, toArray } from "rxjs";
import { afterEach, expect, test } from "vitest";
import { readTopic } from "../../api/testing/index.ts";
import { replay } from "../../index.ts";
import { KafkaClient } from "../../kafka/client.ts";
import { visitTopic } from "../../kafka/partition-reader.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, start, until } from "../support/cli.ts";
import { rowsOf } from "../support/core.ts";
import { TestPipeline } from "../support/pipeline.ts";
import { serveRegistry } from "../support/registry.ts";
import { HOUR, seeded, times, trip } from "../support/trips.ts";

afterEach(cleanUp);

const PARTITIONS = 3;
const APRIL = Date.parse("2020-04-22T04:00Z");
const SYSTEM = { timeZone: "Europe/Madrid", system: "Town" };

function tripsFrom(fromMs: number, count: number, hours: number) {
  const { below } = seeded(count);
  const station = () => (below(10) === 0 ? "a/b" : 1 + below(15));
  const made = (i: number) =>
    trip(fromMs + 1000 * below(hours * 3600), station(), station(), { user: `u${i % 40}`, durationS: 60 + below(900) });
  return times(count, made).sort((a, b) => a.startMs - b.startMs);
}

function csvOf(trips) {
  const path = join(scratchFolder(), "trips.csv");
  const lines = trips.map(({ startMs, durationS, origin, destination, id, user }) => {
    const [from, to] = [startMs, startMs + 1000 * durationS].map((ms) => new Date(ms).toISOString());
    return `${[from, to, origin, destination, id, user]}\n`;
  });
  writeFileSync(path, `start,end,origin,destination,id,user\n${lines.join("")}`);
  return path;
}

/** Every record of a topic for the registry, each partition's in order. */
async function recordsOf(name: string, decode: (key: string, value: Buffer) => object) {
  const client = new KafkaClient({ brokers: [brokers] }, { debug() {}, info() {}, warn() {}, error() {} });
  const all = [];
  const options = { follow: false, signal: new AbortController().signal };
  await visitTopic(client, { name, partitions: PARTITIONS }, options, (records, partition) => {
    for (const { key, value, offset } of records)
      all.push({ key, partition, offset, value: value && decode(key, value) });
  });
  return all;
}

const windowsOf = ({ name }) => readTopic({ brokers: [brokers] }, `${name}.windows`);

const lastValues = (records) => [...new Map(records.map(({ key, value }) => [key, value])).values()].filter(Boolean);
const rowsIn = (records) => lastValues(records.filter(({ key }) => key !== "watermark"));
const linesOf = (rows, start = "start") =>
  rows
    .map(
      (row) => `${[row.window, row[start], row.station, row.departures, row.arrivals, row.deficit, row.unique_users]}`,
    )
    .sort();
const linesIn = (files) =>
  Object.entries(files)
    .filter(([file]) => file.startsWith("windows/"))
    .flatMap(([file, text]) => rowsOf(text).map((row) => `${file.split("/")[1]},${row}`))
    .sort();
const lastOfEach = (records) => times(PARTITIONS, (i) => records.findLast(({ partition }) => partition === i));

describeWithBroker("the windows of a pipeline", () => {
  test("are in both topics and the API as in the files, through an earlier month and a replacement", async () => {
    const [pipeline, registry] = [new TestPipeline(brokers), await serveRegistry()];
    const { name, out } = pipeline;
    const kafka = { brokers: [brokers], name, partitions: PARTITIONS, schemaRegistry: { url: registry.url } };
    const run = async (trips, more = {}) => {
      const replayed = replay([csvOf(trips)], { ...SYSTEM, kafka, out, windows: ["1h/5m", "15m"], ...more });
      const [emitted, watermark] = await Promise.all([
        lastValueFrom(replayed.windows.pipe(toArray())),
        lastValueFrom(replayed.watermarks),
      ]);
      const [wanted, records, stream_ms] = [linesIn(pipeline.files), await windowsOf(pipeline), trips.at(-1).startMs];
      expect(wanted.length).toBeGreaterThan(500);
      expect(linesOf(rowsIn(records))).toEqual(wanted);
      expect(lastOfEach(records)).toMatchObject(times(PARTITIONS, () => ({ key: "watermark", value: { stream_ms } })));
      expect(watermark).toEqual({ stream_ms });
      const keyed = emitted.map((value) => ({ key: `${[value.station, value.window, value.start]}`, value }));
      expect(linesOf(lastValues(keyed))).toEqual(wanted);

      const type = avsc.Type.forSchema(
        JSON.parse(registry.subjects.get(`${name}.registry.chosen-windows-value`).schema),
      );
      const twins = await recordsOf(`${name}.registry.chosen-windows`, (_, value) =>
        type.fromBuffer(value.subarray(5)),
      );
      expect(linesOf(rowsIn(twins), "start_local")).toEqual(wanted);
      const value = { window: "watermark", start: stream_ms, end: stream_ms };
      expect(lastOfEach(twins)).toMatchObject(times(PARTITIONS, () => ({ key: "watermark", value })));
      return records;
    };

    await run(tripsFrom(Date.parse("2020-06-10T20:30Z"), 150, 6));
    const april = tripsFrom(APRIL, 200, 4);
    const before = await run(april);
    const rows = before.filter(({ key }) => key !== "watermark");
    const movements = await recordsOf(`${name}.movements`, () => ({}));
    const partitionOf = new Map(movements.map(({ key, partition }) => [key, partition]));
    for (const { key, partition, value } of rows) {
      expect([key, partition]).toEqual([
        `${value.station}/${value.window}/${value.start}`,
        partitionOf.get(value.station),
      ]);
      expect([value.start_ms, value.end_ms]).toEqual(
        [0, Number.parseInt(value.window, 10) * 60_000].map((ms) => Date.parse(value.start) + ms),
      );
    }

    const after = await run(
      april.filter(({ origin }) => origin !== "a/b"),
      { replace: true },
    );
    const [ends, held] = [lastOfEach(before), new Map(rows.map(({ key, value }) => [key, JSON.stringify(value)]))];
    const sent = after.filter(({ key, partition, offset }) => offset > ends[partition].offset && key !== "watermark");
    expect(sent.filter(({ key, value }) => held.get(key) === JSON.stringify(value))).toEqual([]);
    expect(sent.filter(({ key, value }) => key.startsWith("a/b/") && !value).length).toBeGreaterThan(0);

    rmSync(join(out, ".state"), { recursive: true, force: true });
    await pipeline.sink("--until-done").succeeds();
    const tailed = await pipeline.tail("windows");
    expect(tailed.length, "a sink with no store sends only the watermark").toBe(after.length + PARTITIONS);
    expect(new Set(tailed.map(({ type, deleted }) => type ?? deleted))).toEqual(new Set(["Window", "Watermark", true]));
    expect((await pipeline.start("status").succeeds()).stdout).toContain("Windows: 15m, 60m-5m");

    await pipeline.start("reset", "--yes").succeeds();
    const left = await pipeline.admin(async (admin) => [
      ...(await admin.listTopics()),
      ...(await admin.listGroups()).groups.map(({ groupId }) => groupId),
    ]);
    expect(left.filter((one) => one.startsWith(name))).toEqual([]);
  });

  test("have no topic unless one is asked for, and `reset` then spares another's of that name", async () => {
    const pipeline = new TestPipeline(brokers);
    const topic = `${pipeline.name}.windows`;
    const topics = () => pipeline.admin((admin) => admin.listTopics());
    const kafka = { brokers: [brokers], name: pipeline.name, partitions: 1 };
    await replay([csvOf(tripsFrom(APRIL, 5, 1))], { ...SYSTEM, kafka, windows: [] }).done;
    expect(await topics()).not.toContain(topic);
    expect((await pipeline.finish("tail", "windows")).said).toMatch(/has no window.*--input test-\w+ --window/);
    await pipeline.admin((admin) => admin.createTopics({ topics: [{ topic }], waitForLeaders: false }));
    await until("the topic exists", async () => (await topics()).includes(topic));
    expect((await pipeline.start("reset", "--yes").succeeds()).stdout).not.toContain(topic);
  });

  test("give the example's table its worst stations while a processor is killed, and it ends in April", async () => {
    const trips = tripsFrom(APRIL, 900, 12);
    trips[100].durationS = 50 * 86_400;
    const file = csvOf(trips);
    const pipeline = new TestPipeline(brokers);
    const shared = ["--partitions", PARTITIONS, "--time-zone", SYSTEM.timeZone];
    const processors = times(2, () => pipeline.process(shared, "--window", "60m/5m", "--session-timeout", 3));
    await until("both processors have partitions", async () => {
      const { groups } = await pipeline.admin((admin) => admin.describeGroups([`${pipeline.name}.process`]));
      return groups[0].state === "Stable" && groups[0].members.length === 2;
    });
    const example = start([brokers, pipeline.name, "60m-5m"], { main: "examples/worst-stations.js" });
    const tables = () => example.stdout.split("\n\n").slice(0, -1);
    const endOf = (table: string) => Date.parse(/\S+Z/.exec(table)[0]);
    const sink = pipeline.sink("--until-done");
    const slow = pipeline.replay(file, shared, "--system", SYSTEM.system, "--speed", 1200);

    await until("some tables are printed", () => tables().length > 2);
    await processors[0].stop("SIGKILL");
    const killedAtMs = endOf(tables().at(-1));
    await until("the other processor has taken over", () => endOf(tables().at(-1)) > killedAtMs + HOUR);
    await slow.stop();
    await Promise.all([
      pipeline.replay(file, shared, "--system", SYSTEM.system, "--speed", 50_000).succeeds(),
      sink.succeeds(),
    ]);
    const { stream_ms } = lastOfEach(await windowsOf(pipeline))[0].value;
    await until("the last table is printed", () => endOf(tables().at(-1)) === stream_ms - (stream_ms % 300_000));

    const wanted = (endMs: number) => {
      const deficits = new Map();
      const add = (station, timeMs: number, change: number) =>
        timeMs >= endMs - HOUR &&
        timeMs < endMs &&
        deficits.set(`${station}`, (deficits.get(`${station}`) ?? 0) + change);
      for (const { origin, destination, startMs, durationS } of trips) {
        add(origin, startMs, 1);
        add(destination, startMs + 1000 * durationS, -1);
      }
      const worst = [...deficits].filter(([, lost]) => lost > 0).sort(([a, x], [b, y]) => y - x || a.localeCompare(b));
      const lines = worst.slice(0, 10).map(([station, lost]) => `  station ${station} lost ${lost}`);
      return [`The window that ended at ${new Date(endMs).toISOString()}`, ...lines].join("\n");
    };
    expect(tables()).toEqual(tables().map(endOf).map(wanted));
    expect(Math.max(...tables().map(endOf))).toBeLessThan(APRIL + 13 * HOUR);
    expect(endOf(tables().at(-1))).toBeGreaterThan(APRIL + 11 * HOUR);
  });
});

test("`topics` names the windows' topics and subject only if a window is asked for", async () => {
  const named = async (...args) => {
    const command = start(["topics", "--name", "a", "--json", "--schema-registry", "http://127.0.0.1", ...args]);
    const { topics, subjects } = JSON.parse((await command.succeeds()).stdout);
    return [...topics, ...subjects].map(({ name }) => name);
  };
  const [without, all] = await Promise.all([named(), named("--window", "15m")]);
  expect(all.filter((name) => !without.includes(name))).toEqual([
    "a.windows",
    "a.registry.chosen-windows",
    "a.registry.chosen-windows-value",
  ]);
});
