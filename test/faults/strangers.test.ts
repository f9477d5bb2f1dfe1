import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { encodeControl } from "../../schemas/control.ts";
import { encodeEvent } from "../../schemas/events.ts";
import { Schema } from "../../schemas/schema.ts";
import { brokers, describeWithBroker } from "../support/broker/suite.ts";
import { cleanUp } from "../support/cli.ts";
import { rowsOf } from "../support/core.ts";
import { embeddedResults, someFiles, TestPipeline } from "../support/pipeline.ts";
import { trip } from "../support/trips.ts";

afterAll(cleanUp);

describeWithBroker("with records from other writers", () => {
  test("a record that is not ours, or is corrupt, is rejected, and work goes on", async () => {
    const [pipeline, files] = [new TestPipeline(brokers), [someFiles(1), someFiles(2, "2019-03-29T20:00Z")]];
    await pipeline.run(files[0]).succeeds();
    const movement = (fields) =>
      Buffer.from(encodeEvent({ kind: "departure", trip: trip("2019-10-26", 1, 2, fields) }));
    const values = [
      "hello\x1b[2J",
      null,
      movement({}).subarray(0, 20),
      movement({ startMs: 9e12 }),
      Buffer.from(`c301${"00".repeat(12)}`, "hex"),
    ];
    await pipeline.produce(
      "movements",
      values.map((value) => ({ key: "1", value })),
    );
    await pipeline.produce("panes", [{ value: "hello" }]);
    await pipeline.produce("control", [{ key: "hello", value: "hello" }]);
    await pipeline.run(files[1]).succeeds();

    const counts = (found) => Object.entries(found).filter(([name]) => name.endsWith(".csv"));
    expect(counts(pipeline.files)).toEqual(counts(await embeddedResults(files.flat())));
    expect(pipeline.summary).toMatchObject({ complete: true, rejected: 2, rejected_records: 6 });
    const records = Object.values((await pipeline.lastValues()).rejected).filter(({ what }) => what === "record");
    expect(records.map(({ reason }) => reason).sort()).toEqual([
      "the record holds an impossible value",
      "the value does not fit its schema",
      ...Array(3).fill("the value is not Avro in single-object encoding"),
      "the value's schema is unknown, or not compatible with ours",
    ]);
    // A stranger's record may hold anything, so none of it is shown.
    expect(records.map(({ text }) => text).join("")).toBe("");
  });

  test("a record written with a newer, compatible schema is counted", async () => {
    const pipeline = new TestPipeline(brokers);
    await pipeline.run(someFiles(1)).succeeds();
    const json = JSON.parse(readFileSync("schemas/movement.avsc", "utf8"));
    json.fields.splice(1, 0, { name: "tags", type: { type: "array", items: "string" }, default: [] });
    const newer = new Schema(JSON.stringify(json));
    const value = { ...trip("2021-05-05T10:00Z", 7, 8), kind: "departure", tags: ["electric"] };
    await pipeline.produce("control", [
      { key: "schema/newer", value: Buffer.from(encodeControl({ kind: "schema", json: newer.json })) },
    ]);
    await pipeline.produce("movements", [{ key: "7", value: Buffer.from(newer.encode(value)) }]);

    await pipeline.run(someFiles(2, "2019-03-29T20:00Z")).succeeds();
    expect(rowsOf(pipeline.files["station-days/2021-05-05.csv"])).toEqual(["2021-05-05,7,1,0,1,1"]);
  });
});
