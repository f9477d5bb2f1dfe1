import { afterAll, beforeAll, expect, test } from "vitest";
import * as vocabulary from "../../analyses/own/vocabulary.ts";
import examples from "../../examples/long-rides.mjs";
import { count, hour, replay, table } from "../../index.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { readFolder } from "../support/core.ts";
import { expectFailure, TestPipeline } from "../support/pipeline.ts";
import { someTrips, writeTrips } from "../support/trips.ts";

afterAll(cleanUp);

const FILE = "examples/long-rides.mjs";

describeWithBroker("own tables through Kafka", () => {
  const trips = writeTrips(scratchFolder(), someTrips(1, { count: 500, whole: true }));
  let done;
  let embedded;

  beforeAll(async () => {
    const out = scratchFolder();
    done = new TestPipeline(brokers);
    await replay([trips], { analysis: [FILE], out }).done;
    await done.run(trips, "--analysis", FILE, "--workers", 2, "--partitions", 2).succeeds();
    embedded = readFolder(out);
  });

  test("two workers give the files of an embedded run", () => {
    for (const name of ["tables/long-rides.csv", "tables/lengths-by-age.csv"]) {
      expect(embedded[name].split("\n").length).toBeGreaterThan(10);
      expect(done.files[name]).toBe(embedded[name]);
    }
  });

  test("other tables are refused, with what differs and how to count again", async () => {
    const [longRides, lengths] = examples(vocabulary);
    for (const [analysis, difference] of [
      [[FILE, table({ name: "more", by: { hour }, measures: { count } })], "the table more is new"],
      [[lengths, { ...longRides, by: { hour } }], "the table long-rides has changed in .*its keys"],
      [[{ ...lengths, name: "lengths" }, longRides], "the table lengths was named lengths-by-age"],
      [[longRides], "the table lengths-by-age is not given"],
    ]) {
      await expect(replay([trips], { analysis, kafka: { brokers, name: done.name } }).done).rejects.toMatchObject({
        code: "PIPELINE_MISMATCH",
        message: expect.stringMatching(`${difference}.* --name NEW --input ${done.name}`),
      });
    }
  });

  test("without the file a processor is refused, but a sink writes the rest", async () => {
    const bare = new TestPipeline(brokers, done.name);
    const [, { stderr }] = await Promise.all([
      expectFailure(bare.process("--until-done"), /long-rides is not given/),
      bare.sink("--until-done").succeeds(),
    ]);
    expect(stderr).toContain("long-rides is not given");
    expect(bare.files["tables/ages.csv"]).toBe(embedded["tables/ages.csv"]);
    expect(bare.files).not.toHaveProperty(["tables/long-rides.csv"]);
  });

  test("the advice counts the tables again from the movements", async () => {
    const second = new TestPipeline(brokers);
    const options = ["--analysis", FILE, "--until-done"];
    await Promise.all([second.process("--input", done.name, options).succeeds(), second.sink(options).succeeds()]);
    expect(second.files["tables/long-rides.csv"]).toBe(embedded["tables/long-rides.csv"]);
  });
});
