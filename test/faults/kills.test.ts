import { afterAll, beforeAll, expect, test } from "vitest";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import { expectSameFiles, paced, someFiles, TestPipeline } from "../support/pipeline.ts";

afterAll(cleanUp);

describeWithBroker("when stages die", () => {
  let files;
  let undisturbed;

  beforeAll(async () => {
    files = someFiles();
    const pipeline = new TestPipeline(brokers);
    await pipeline.run(files).succeeds();
    undisturbed = { files: pipeline.files, topics: await pipeline.lastValues() };
  });

  async function expectUndisturbed(pipeline) {
    expectSameFiles(pipeline.files, undisturbed.files);
    expect(await pipeline.lastValues()).toEqual(undisturbed.topics);
  }

  test("kill -9 of the replay and of the sink, twice each, changes no file and no key's last value", async () => {
    const pipeline = new TestPipeline(brokers);
    const processor = pipeline.process("--until-done");
    for (const order of [files, files.toReversed()]) {
      const doomed = [pipeline.replay(order, paced(20)), pipeline.sink("--until-done")];
      await pipeline.advances();
      await pipeline.advances();
      expect(await Promise.all(doomed.map((stage) => stage.stop("SIGKILL")))).toEqual(["SIGKILL", "SIGKILL"]);
    }
    expect(pipeline.summary.complete).toBe(false);
    const [replay] = await Promise.all(
      [pipeline.replay(files), pipeline.sink("--until-done"), processor].map((stage) => stage.succeeds()),
    );
    expect(replay.said).toMatch(/Going on with an unfinished replay/);
    await expectUndisturbed(pipeline);
  });

  test("a killed member's partitions are working again within 15 s", async () => {
    const pipeline = new TestPipeline(brokers);
    const [doomed, survivor] = [pipeline.process("--until-done"), pipeline.process("--until-done")];
    await until("both have partitions", () =>
      [doomed, survivor].every(({ logs }) => logs.at(-1)?.partitions?.length === 3),
    );
    const rest = [pipeline.replay(files, paced(8)), pipeline.sink("--until-done"), survivor];
    await pipeline.advances();
    await doomed.stop("SIGKILL");
    const orphaned = async () =>
      (await pipeline.status()).partitions.some(({ owner }) => !owner?.endsWith(`-${survivor.child.pid}`));
    await until("the survivor has taken over", async () => !survivor.alive || !(await orphaned()), 15_000);
    await Promise.all(rest.map((stage) => stage.succeeds()));
    await expectUndisturbed(pipeline);
  });

  test("kill -9 of run takes its processors with it, and the same command finishes the job", async () => {
    const pipeline = new TestPipeline(brokers);
    const first = pipeline.run(files, paced(20), "--workers", 2);
    await pipeline.advances();
    // Its standard error, which the processors share, closes only when they are gone too.
    await first.stop("SIGKILL");
    await pipeline.run(files, "--workers", 2).succeeds();
    await expectUndisturbed(pipeline);
  });

  test.each(["SIGINT", "SIGTERM"])("%s finishes the step, leaves the group and exits", async (signal) => {
    const pipeline = new TestPipeline(brokers);
    const stages = [pipeline.replay(files, paced(30)), pipeline.process(), pipeline.sink()];
    await pipeline.advances();
    expect(await Promise.all(stages.map((stage) => stage.stop(signal)))).toEqual([
      signal === "SIGINT" ? 130 : 143,
      0,
      0,
    ]);
    const { groups } = await pipeline.admin((admin) => admin.describeGroups([`${pipeline.name}.process`]));
    expect(groups[0].members).toEqual([]);
    expect(Object.keys(pipeline.files)).not.toContain(".bicistream.lock");

    await Promise.all([pipeline.replay(files).succeeds(), pipeline.drain()]);
    expectSameFiles(pipeline.files, undisturbed.files);
  });
});
