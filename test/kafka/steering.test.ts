import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, expect, test } from "vitest";
import { encodeEvent } from "../../schemas/events.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import { embeddedResults, expectSameFiles, someFiles, TestPipeline } from "../support/pipeline.ts";
import { trip } from "../support/trips.ts";

afterAll(cleanUp);

const steer = async (stage, change) => {
  const headers = { "content-type": "application/json" };
  const response = await fetch(`${await stage.url()}/api/pace`, {
    method: "POST",
    headers,
    body: JSON.stringify(change),
  });
  return response.ok && response.json();
};
const ticksOf = async (pipeline) =>
  (await pipeline.records("movements")).filter(({ key, partition }) => key === "tick" && partition === 0);

describeWithBroker("through Kafka", () => {
  test("a replay starts at the pipeline's --from, and a monitor pauses it and changes its speed", async () => {
    const [pipeline, files] = [new TestPipeline(brokers), someFiles()];
    const processor = pipeline.process("--from", "2019-10-28", "--partitions", 2, "--until-done");
    await until("the filters are fixed", async () => (await pipeline.status()).filters);
    const [replay, monitor] = [pipeline.replay(files, "--speed", 1), pipeline.start("monitor", "--port", 0)];
    const fromMs = Date.parse("2019-10-28T00:00+01:00");
    await until("the monitor is at that date", async () => (await steer(monitor, {}))?.nowMs >= fromMs);

    expect(await steer(monitor, { paused: true })).toMatchObject({ paused: true, speed: 1, steerable: true });
    const paused = await until("the replay rests", async () =>
      (await ticksOf(pipeline)).find(({ speed }) => speed === 0),
    );
    expect(paused.streamMs - fromMs).toBeLessThan(120_000);
    await sleep(1000);
    expect((await ticksOf(pipeline)).at(-1).streamMs).toBe(paused.streamMs);

    await steer(monitor, { paused: false, speed: "max" });
    await Promise.all([replay, processor, pipeline.sink("--until-done")].map((stage) => stage.succeeds()));
    expectSameFiles(
      pipeline.files,
      await embeddedResults(files, "--from", "2019-10-28", "--speed", 1, "--start-at", "2021-01-01T08:00"),
    );
    await until("an ended replay cannot be steered", async () => !(await steer(monitor, { paused: true })));
  });

  test("the dashboard of run steers its replay", async () => {
    const pipeline = new TestPipeline(brokers);
    const run = pipeline.run(someFiles(), "--speed", 1, "--serve", "--port", 0, "--partitions", 1);
    await until("the replay has begun", async () => (await steer(run, {}))?.phase === "replay");
    await steer(run, { speed: "max" });
    await until("it has ended", () => run.said.includes("The replay has ended"));
    expect(await run.stop()).toBe(0);
  });

  test("a sink and a monitor say that the processors hold them up, and a stray record in the control topic stops nobody", async () => {
    const pipeline = new TestPipeline(brokers);
    await pipeline.run(someFiles(), "--partitions", 2).succeeds();
    const stray = Buffer.from(encodeEvent({ kind: "departure", trip: trip("2021-05-05T10:00Z", 7, 8) }));
    await pipeline.produce("control", [{ key: "7", value: stray }]);
    const stages = [pipeline.sink("--port", 0), pipeline.start("monitor", "--port", 0)];
    const get = async (stage, path) => fetch((await stage.url()) + path);
    const health = async (stage) => (await get(stage, "/healthz")).json();
    const areLevel = async () =>
      (await Promise.all(stages.map(health))).every(({ status, behind }) => status === "ok" && behind?.stage === null);
    await until("nothing waits", areLevel);

    await pipeline.replay(someFiles(2, "2019-03-29T20:00Z")).succeeds();
    for (const stage of stages) {
      await until("it is unhealthy", async () => (await get(stage, "/healthz")).status === 503);
      const { reason, behind } = await health(stage);
      expect([reason, behind.stage]).toEqual([expect.stringContaining("bicistream process"), "processors"]);
      expect(Math.min(behind.records / 6000, behind.seconds / 10)).toBeGreaterThan(1);
      const metrics = await (await get(stage, "/metrics")).text();
      expect(metrics).toContain(`bicistream_stuck{stage="processors",pipeline="${pipeline.name}"} 1`);
      expect(metrics).toContain(`bicistream_replays{proof="pending",pipeline="${pipeline.name}"} 1`);
    }
    await pipeline.process("--until-done").succeeds();
    await until("nothing waits", areLevel);
  });
});
