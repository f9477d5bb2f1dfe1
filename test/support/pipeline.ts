/** Pipelines of real processes around a real broker. */
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import kafkajs from "kafkajs";
import { expect } from "vitest";
import { readTopic } from "../../api/testing/index.ts";
import { bicistream, scratchFolder, start, until } from "./cli.ts";
import { readFolder } from "./core.ts";
import { someTrips, writeStock, writeTrips } from "./trips.ts";

export const LEVEL = ["--alert-at", 6];

/** Four simulated days with repeats, a bad row and stock. At `paced(s)` they play in about that many seconds. */
export function someFiles(seed = 1, from = "2019-10-25T20:00Z") {
  const folder = scratchFolder();
  const trips = someTrips(seed, { count: 3000, from, hours: 96, stations: 40, whole: true });
  return [writeTrips(folder, trips.toSpliced(1500, 0, "{ not a trip")), writeStock(folder, from, 96 + seed)];
}
export const paced = (seconds: number) => ["--speed", (96 * 3600) / seconds];

/** What an embedded run writes. */
export async function embeddedResults(files: string[], ...args) {
  const out = scratchFolder();
  await start(["run", ...files, "--out", out, ...LEVEL, ...args]).succeeds();
  return readFolder(out);
}

/** Compares file by file, so that a failure names the file and does not print the report. */
export function expectSameFiles(found: Record<string, string>, wanted: Record<string, string>) {
  expect(Object.keys(found)).toEqual(Object.keys(wanted));
  for (const name of Object.keys(wanted).filter((name) => name !== "report.html"))
    expect(found[name], name).toBe(wanted[name]);
  expect(found["report.html"] === wanted["report.html"], "report.html is the same").toBe(true);
}

export class TestPipeline {
  readonly out = scratchFolder();

  constructor(
    readonly brokers: string,
    readonly name = `test-${randomUUID().slice(0, 8)}`,
  ) {}

  start(command: string, ...args) {
    return this.startWith({}, command, ...args);
  }

  startWith(env: Record<string, string>, command: string, ...args) {
    return start([command, "--brokers", this.brokers, "--name", this.name, ...args.flat()], { env });
  }

  async finish(command: string, ...args) {
    return bicistream([command, "--brokers", this.brokers, "--name", this.name, ...args.flat()]);
  }

  run = (...args) => this.start("run", "--out", this.out, LEVEL, ...args);
  replay = (...args) => this.start("replay", ...args);
  process = (...args) => this.start("process", ...args);
  sink = (...args) => this.start("sink", "--out", this.out, LEVEL, ...args);

  /** Processes and sinks whatever is left. */
  drain = () => Promise.all([this.process("--until-done").succeeds(), this.sink("--until-done").succeeds()]);

  get files() {
    return readFolder(this.out);
  }

  get summary() {
    const path = join(this.out, "summary.json");
    return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : { read: 0 };
  }

  async status() {
    return JSON.parse((await this.start("status", "--json").succeeds()).stdout);
  }

  /** Resolves once the sink has written more trips than now. */
  advances(timeoutMs?: number) {
    const { read } = this.summary;
    return until("more trips are counted", () => this.summary.read > read, timeoutMs);
  }

  /** Its records, with the fields of each value beside the key. */
  async records(topic: string) {
    const records = await readTopic({ brokers: this.brokers.split(",") }, `${this.name}.${topic}`);
    return records.map(({ value, ...place }) => ({ ...place, ...(value ?? { deleted: true }) }));
  }

  /** What the command `tail` prints. */
  async tail(topic: string) {
    const { stdout } = await this.start("tail", topic).succeeds();
    return stdout
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  }

  /**
   * Each key's last value in the output topics. Whether an alert's last record is also its first is no part of that.
   */
  async lastValues() {
    const last = async (topic) => {
      const values = new Map(
        (await this.records(topic)).map(({ partition: _, offset: __, first: ___, ...value }) => [value.key, value]),
      );
      return Object.fromEntries([...values].filter(([, value]) => !value.deleted));
    };
    return { results: await last("results"), alerts: await last("alerts"), rejected: await last("rejected") };
  }

  /** kafkajs's public API, as another client. */
  get client() {
    return new kafkajs.Kafka({
      brokers: this.brokers.split(","),
      connectionTimeout: 10_000,
      logLevel: 0,
      retry: { retries: 10, initialRetryTime: 100 },
    });
  }

  async admin<T>(work: (admin: kafkajs.Admin) => Promise<T>) {
    const admin = this.client.admin();
    await admin.connect();
    return work(admin).finally(() => admin.disconnect());
  }

  async produce(topic: string, messages, more = {}) {
    const producer = this.client.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
    await producer.connect();
    await producer.send({ topic: `${this.name}.${topic}`, messages, ...more }).finally(() => producer.disconnect());
  }
}

/** It must end with exit code 1 and one sentence, without a stack trace. */
export async function expectFailure(command, sentence: RegExp) {
  expect(await command.exited, command.stderr).toBe(1);
  expect(command.logs.filter(({ level }) => level >= 50).map(({ msg }) => msg)).toEqual([
    expect.stringMatching(sentence),
  ]);
  expect(command.stderr).not.toMatch(/\s+at .*:\d+:\d+/);
}

/** The kinds of mend that a command told of, each with its topic and partition. */
export const mendsOf = ({ logs }) =>
  [
    ...new Set(
      logs.flatMap(({ mend, topic, partition }) => (mend ? `${mend} in ${topic.split(".").at(-1)}/${partition}` : [])),
    ),
  ].sort();
