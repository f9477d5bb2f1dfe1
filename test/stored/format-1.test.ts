/** What format 1 stored for a few simulated trips. The sample is never made again: later releases must open it. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { toCheckpoint } from "../../control/checkpoint.ts";
import { isUnsealed } from "../../control/standing.ts";
import { Processor } from "../../processors/processor.ts";
import { openInput } from "../../producers/input/input.ts";
import { identify } from "../../producers/kafka/identity.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { inOrder } from "../../producers/replay/timeline.ts";
import { controlReader } from "../../schemas/control.ts";
import { encodeEvent, eventReader, rejection } from "../../schemas/events.ts";
import { alertSchema, stationWindowSchema, stockHourSchema } from "../../schemas/output-schemas.ts";
import { alertKey, resultKey } from "../../schemas/outputs.ts";
import { paneReader } from "../../schemas/panes.ts";
import { form, ValueReader } from "../../schemas/reader.ts";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { warningsOf } from "../../sinks/warnings.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { calendar, filesOf, newTotals, play, rowsOf } from "../support/core.ts";

afterAll(cleanUp);

const sample = JSON.parse(readFileSync(new URL("format-1.json", import.meta.url), "utf8"));
const read = (topic, values) =>
  sample.topics[topic].map(([offset, key, value]) => ({
    offset,
    key,
    value: values.read(Buffer.from(value, "base64")),
  }));
const control = (kind) => read("control", controlReader()).findLast(({ value }) => value.kind === kind).value;
const { ".bicistream.json": _, "summary.json": summary, ...files } = sample.folder;
// The text of a rejected row may name its rider, so it is not written out again.
files["rejected.jsonl"] = files["rejected.jsonl"].replace("{ not a trip", "");

function expectSampleResults(fold, expected = files) {
  const totals = newTotals({ filters: control("analysis").settings.filters, levels: { alertAt: 2 } });
  fold(totals);
  expect(filesOf(totals)).toMatchObject(expected);
  expect(JSON.parse(summary)).toMatchObject({ ...totals.ledger, complete: totals.clock.complete });
  return totals;
}

function writeAll(contents) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

test("its panes fold into its results, which say that a staff trip has kept its age", () => {
  const records = read("panes", paneReader()).map(({ value }) => value);
  const folded = expectSampleResults((totals) => {
    for (const { offset } of records.filter(({ last }) => last)) {
      totals.fold({
        partition: 0,
        offset,
        panes: records.filter((record) => record.offset === offset).map(({ pane }) => pane),
      });
    }
  });
  expect(warningsOf(folded)).toContainEqual({ code: "UNCORRECTED", message: expect.stringContaining("staff still") });
});

test("its movements are counted into its results, in which staff have no age", () => {
  const ageless = Object.fromEntries(Object.entries(files).filter(([name]) => !/ages?\.csv|busiest/.test(name)));
  const counted = expectSampleResults((totals) => {
    const processor = new Processor(control("analysis").settings, calendar);
    for (const { offset, value } of read("movements", eventReader()))
      totals.fold({ partition: 0, offset, panes: processor.handle(value) ?? [] });
  }, ageless);
  expect(rowsOf(filesOf(counted)["tables/ages.csv"])).toEqual(["0,2,66.67,600.00,600", "4,1,33.33,4000.00,4000"]);
  expect(warningsOf(counted).map(({ code }) => code)).not.toContain("UNCORRECTED");
});

test("its files are still the same replay, in the same order, and its checkpoint is past all of it", async () => {
  const { sources } = await openInput(
    Object.keys(sample.inputs).map((name) => join(writeAll(sample.inputs), name)),
    { calendar, note() {} },
  );
  const { id } = await identify(sources);
  const facts = (await play(inOrder(sources, new Intake()))).flatMap((batch) => [...batch.facts]);
  const published = read("movements", eventReader())
    .map(({ value }) => value)
    .filter(({ kind }) => kind !== "tick");
  const bytesOf = (fact) => Buffer.from(encodeEvent({ ...fact, file: "" }));
  expect(facts.map(bytesOf)).toEqual(published.map(bytesOf));
  expect(control("replay")).toMatchObject({ id, published: facts.length, ended: true });
  expect(isUnsealed(control("replay"))).toBe(true);
  expect((await toCheckpoint(sample.checkpoint)).readTo).toBeGreaterThan(
    read("movements", eventReader()).at(-1).offset,
  );
});

test("its output records are read, and their keys are those that a sink would overwrite", () => {
  const values = new ValueReader(
    [stationWindowSchema, stockHourSchema, alertSchema, rejection].map((schema) => form(schema, (value) => value)),
  );
  const keyOf = { results: resultKey, alerts: alertKey, rejected: ({ file, line }) => `${file}:${line}` };
  for (const [topic, key] of Object.entries(keyOf)) {
    expect(sample.topics[topic].length).toBeGreaterThan(0);
    for (const record of read(topic, values)) expect(key(record.value)).toBe(record.key);
  }
});

test("its result folder is known as ours", async () => {
  const folder = await ResultFolder.open(writeAll(sample.folder));
  await expect(
    folder.write("results", [{ name: "alerts.csv", content: () => "" }]).finally(() => folder.close()),
  ).resolves.toBeUndefined();
});
