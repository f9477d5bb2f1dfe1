import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { serveFeed } from "../../api/testing/index.ts";
import { brokers, describeWithBroker, describeWithJvm } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { rowsOf } from "../support/core.ts";
import { readWithJava } from "../support/java/read.ts";
import {
  embeddedResults,
  expectFailure,
  expectSameFiles,
  paced,
  someFiles,
  TestPipeline,
} from "../support/pipeline.ts";
import { times, trip, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

describeWithBroker("through Kafka", () => {
  let files;
  let expected;
  let done;
  const linesIn = (folder) =>
    Object.entries(expected)
      .flatMap(([name, text]) => (name.startsWith(folder) ? rowsOf(text) : []))
      .sort();

  beforeAll(async () => {
    files = someFiles();
    expected = await embeddedResults(files);
    done = new TestPipeline(brokers);
    await done.run(files, "--workers", 2).succeeds();
  });

  test("run writes the very files of an embedded run", () => {
    expectSameFiles(done.files, expected);
    expect(done.summary).toMatchObject({ complete: true, counted: 3000, rejected: 1 });
  });

  test("the output topics say what the files say", async () => {
    const { results, alerts, rejected } = await done.lastValues();
    const lines = (values, kinds, ...fields) =>
      Object.values(values)
        .filter((value) => kinds.includes(value.size ?? value.kind))
        .map((value) => fields.map((field) => value[field]).join())
        .sort();
    const counts = ["start", "station", "departures", "arrivals", "deficit"];
    expect(lines(results, ["hour"], ...counts)).toEqual(linesIn("station-hours/"));
    expect(lines(results, ["day"], ...counts, "unique_users")).toEqual(linesIn("station-days/"));
    expect(
      lines(results, ["stock_hour"], "start", "station", "bikes", "free_docks", "state", "running_deficit"),
    ).toEqual(linesIn("stock-hours/"));
    expect(lines(alerts, ["deficit", "surplus"], "opened", "station", "kind", "cleared", "peak")).toEqual(
      linesIn("alerts.csv"),
    );
    expect(lines(alerts, ["closed", "empty", "full"], "station", "opened", "kind", "cleared", "minutes")).toEqual(
      linesIn("outages.csv"),
    );
    expect(linesIn("alerts.csv").length).toBeGreaterThan(10);
    expect(rejected).toEqual({ [`${files[0]}:1501`]: expect.objectContaining({ line: 1501, text: "" }) });
  });

  describeWithJvm("for a client that is not ours", () => {
    test("Java and Apache Avro read every output topic with the .avsc files alone", async () => {
      for (const topic of ["results", "alerts", "rejected"]) {
        const theirs = (await readWithJava(brokers, `${done.name}.${topic}`)).map(
          ({ key, schema, value, partition, offset }) => {
            return { key, ...(value ? { type: schema, ...value } : { deleted: true }), partition, offset };
          },
        );
        const inOrder = (records) => records.sort((a, b) => a.partition - b.partition || a.offset - b.offset);
        expect(theirs.length).toBeGreaterThan(0);
        expect(inOrder(theirs)).toEqual(inOrder(await done.tail(topic)));
      }
    });

    test("each movement is one record, in time order, where Java's partitioner would put its station", async () => {
      const movements = (await readWithJava(brokers, `${done.name}.movements`)).filter(
        ({ schema }) => schema === "Movement",
      );
      expect(movements).toHaveLength(6000);
      for (const { key, value, partition, javaPartition } of movements) {
        expect([key, partition]).toEqual([
          String(value.kind === "departure" ? value.origin : value.destination),
          javaPartition,
        ]);
      }
      const timesOnOne = movements
        .filter(({ partition }) => partition === 0)
        .map(({ value }) => value.startMs + (value.kind === "arrival" ? 1000 * Math.max(0, value.durationS) : 0));
      expect(timesOnOne).toEqual(timesOnOne.toSorted((a, b) => a - b));
    });
  });

  test("stages start in any order, and results roll while the replay is paced", async () => {
    const pipeline = new TestPipeline(brokers);
    const sink = pipeline.sink("--until-done");
    await until("the sink waits", () => sink.said.includes("Waiting for the pipeline"));
    const follower = pipeline.start("tail", "results", "--follow");
    const stages = [
      sink,
      pipeline.process("--until-done"),
      pipeline.process("--until-done"),
      pipeline.replay(files, paced(8)),
    ];
    await pipeline.advances();
    await until("the topic fills", () => follower.stdout.includes("StationWindow"));
    expect(pipeline.summary.complete).toBe(false);
    await Promise.all(stages.map((stage) => stage.succeeds()));
    expectSameFiles(pipeline.files, expected);
    expect(await follower.stop()).toBe(0);
  });

  test("a second analysis reads the same replay with filters of its own", async () => {
    const second = new TestPipeline(brokers);
    const catalogue = writeTrips(
      scratchFolder(),
      ["id,district", ...times(40, (i) => `${i + 1},${i < 9 ? "Retiro" : "Centro"}`)],
      "stations.csv",
    );
    await second
      .process("--input", done.name, "--district", "retiro", "--stations", catalogue, "--until-done")
      .succeeds();
    await second.sink("--until-done", "--stations", catalogue).succeeds();
    expectSameFiles(second.files, await embeddedResults(files, "--district", "Retiro", "--stations", catalogue));
    const stations = Object.values((await second.lastValues()).results).map(({ key }) => Number(key.split("/")[0]));
    expect(Math.max(...stations)).toBe(9);
  });

  test("a day with more users at one station than fit in a record is counted exactly", async () => {
    const crowd = times(20_000, (i) => trip("2020-04-22T08:00Z", 1, 2, { user: `${i}`.padStart(64, "0") }));
    const pipeline = new TestPipeline(brokers);
    await pipeline.run(writeTrips(scratchFolder(), crowd), "--partitions", 1).succeeds();
    expect(rowsOf(pipeline.files["station-days/2020-04-22.csv"])[0]).toBe("2020-04-22,1,20000,0,20000,20000");
  });

  test("a live feed goes through the same stages, and never into a pipeline of files", async () => {
    const feed = await serveFeed({ stations: [{ id: "1", bikes: 0 }] });
    const pipeline = new TestPipeline(brokers);
    const stages = [pipeline.start("watch", feed.url), pipeline.process(), pipeline.sink()];
    await until("the outage is written", () => /^1,.*,empty,,0$/m.test(pipeline.files["outages.csv"]));
    await expectFailure(pipeline.replay(files), /holds a live feed/);
    await expectFailure(done.start("watch", feed.url), /holds files/);
    expect(await Promise.all(stages.map((stage) => stage.stop()))).toEqual([0, 0, 0]);
    await feed.close();
  });

  test("the example prints the same through Kafka as embedded", async () => {
    const example = async (...args) =>
      (await promisify(execFile)(process.execPath, ["examples/van-calls.js", files[0], ...args])).stdout;
    const lines = (text) =>
      text
        .replace(/Busiest: .*, /, "Busiest: ")
        .split("\n")
        .sort();
    const embedded = await example();
    expect(embedded).toMatch(/Station 1 needs bikes from 2019-10-25T22:00/);
    expect(lines(await example(brokers))).toEqual(lines(embedded));
  });

  test("status shows owners, lag and stream time", async () => {
    const pipeline = new TestPipeline(brokers);
    await expectFailure(pipeline.start("status"), /There is no pipeline/);
    await pipeline.replay(files, "--partitions", 2).succeeds();
    const waiting = await pipeline.status();
    expect(waiting).toMatchObject({
      done: false,
      partitions: times(2, (partition) => ({ partition, owner: null, streamTime: null })),
    });
    expect(waiting.partitions[0].lag + waiting.partitions[1].lag).toBeGreaterThan(6000);

    const processor = pipeline.process("--port", 0);
    await until("it is done", async () => (await pipeline.status()).done);
    expect((await pipeline.finish("status")).stdout).toMatch(
      new RegExp(`^ +1 +0 +20\\d\\d-\\S+ +bicistream-.*-${processor.child.pid}$`, "m"),
    );
    expect(await (await fetch(new URL("/metrics", await processor.url()))).text()).toMatch(
      /^bicistream_commits_total\{pipeline="test-\w+"\} [1-9]/m,
    );
    await processor.stop();
  });

  test("reset shows what it would remove, asks, and removes only that pipeline", async () => {
    const pipeline = new TestPipeline(brokers);
    await pipeline.run(files).succeeds();
    const own = () =>
      pipeline.admin(async (admin) =>
        [...(await admin.listTopics()), ...(await admin.listGroups()).groups.map(({ groupId }) => groupId)].filter(
          (name) => name.startsWith(pipeline.name),
        ),
      );
    expect(await pipeline.finish("reset")).toMatchObject({
      code: 2,
      stdout: expect.stringContaining(`topic ${pipeline.name}.panes`),
    });
    expect(await own()).toHaveLength(8);
    await pipeline.start("reset", "--yes").succeeds();
    expect(await own()).toEqual([]);
    expect((await done.status()).done).toBe(true);

    await pipeline.run(files, "--age", 3, "--partitions", 2).succeeds();
    expectSameFiles(pipeline.files, await embeddedResults(files, "--age", 3));
  });
});
