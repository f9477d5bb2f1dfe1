import { afterAll, beforeAll, expect, test } from "vitest";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, until } from "../support/cli.ts";
import { embeddedResults, expectSameFiles, paced, someFiles, TestPipeline } from "../support/pipeline.ts";
import { times } from "../support/trips.ts";

afterAll(cleanUp);

describeWithBroker("when the group changes in mid-run", () => {
  let files;
  let expected;
  beforeAll(async () => {
    files = someFiles();
    expected = await embeddedResults(files);
  });

  /** Resolves once the members hold this many partitions each. */
  const shared = (pipeline, ...counts) =>
    until(`the partitions are shared ${counts}`, async () => {
      const { groups } = await pipeline.admin((admin) => admin.describeGroups([`${pipeline.name}.process`]));
      const owners = (await pipeline.status()).partitions.map(({ owner }) => owner);
      const found = groups[0].members.map(({ clientId }) => owners.filter((owner) => owner === clientId).length);
      return `${found.sort()}` === `${counts}`;
    });

  /** A slow replay keeps the stream going for as long as the test needs. A fast replay then finishes it. */
  async function finish(pipeline, replay, stages) {
    expect(await replay.stop()).toBe(143);
    await Promise.all([pipeline.replay(files), ...stages].map((stage) => stage.succeeds()));
    expectSameFiles(pipeline.files, expected);
  }

  test("members that do not divide the partitions, or outnumber them, lose nothing as a partition goes A → B → A", async () => {
    const pipeline = new TestPipeline(brokers);
    const three = ["--partitions", 3];
    const [replay, sink, first] = [
      pipeline.replay(files, paced(90), three),
      pipeline.sink("--until-done"),
      pipeline.process("--until-done", three),
    ];
    await pipeline.advances();
    const others = [pipeline.process()];
    await shared(pipeline, 1, 2);
    await pipeline.advances();
    others.push(...times(2, () => pipeline.process()));
    await shared(pipeline, 0, 1, 1, 1);
    await pipeline.advances();
    await Promise.all(others.map((member) => member.stop()));
    await shared(pipeline, 3);
    await pipeline.advances();
    await finish(pipeline, replay, [sink, first]);
  });

  test("a member frozen past its session corrupts nothing when it wakes", async () => {
    const pipeline = new TestPipeline(brokers);
    const [frozen, other] = [pipeline.process("--until-done"), pipeline.process("--until-done")];
    const [replay, sink] = [pipeline.replay(files, paced(90)), pipeline.sink("--until-done")];
    await shared(pipeline, 3, 3);
    await pipeline.advances();
    frozen.child.kill("SIGSTOP");
    await shared(pipeline, 6);
    await pipeline.advances();
    frozen.child.kill("SIGCONT");
    await shared(pipeline, 3, 3);
    await pipeline.advances();
    await finish(pipeline, replay, [sink, frozen, other]);
  });

  test("a partition that is held back, or has no station, drops nothing", async () => {
    const pipeline = new TestPipeline(brokers);
    const many = ["--partitions", 32];
    const [held, other] = [pipeline.process("--until-done", many), pipeline.process("--until-done", many)];
    await shared(pipeline, 16, 16);
    held.child.kill("SIGSTOP");
    const sink = pipeline.sink("--until-done");
    await pipeline.replay(files).succeeds();
    await until("the other half is written", () => pipeline.summary.read > 0);
    held.child.kill("SIGCONT");
    await Promise.all([sink, held, other].map((stage) => stage.succeeds()));
    expectSameFiles(pipeline.files, expected);
  });
});
