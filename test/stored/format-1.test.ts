/** What format 1 stored for a few simulated trips. The sample is never made again: later releases must open it. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { PANES_START, PaneSpans } from "../../control/proof/pane-spans.ts";
import { isUnsealed, toCheckpoint } from "../../control/standing.ts";
import { Vitals } from "../../domain/vitals.ts";
import { DamagedBatch } from "../../kafka/damage.ts";
import { reopenWindows, unsealedEnd } from "../../processors/old-formats.ts";
import { Processor } from "../../processors/processor.ts";
import { openInput } from "../../producers/input/input.ts";
import { hashed, idOf } from "../../producers/kafka/identity.ts";
import { controlReader } from "../../schemas/control.ts";
import { eventReader, rejection } from "../../schemas/events.ts";
import { alertSchema, RELEASED_OUTPUTS, stationWindowSchema, stockHourSchema } from "../../schemas/output-schemas.ts";
import { alertKey, resultKey } from "../../schemas/outputs.ts";
import { form, ValueReader } from "../../schemas/reader.ts";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { warningsOf } from "../../sinks/warnings.ts";
import { PaneFollower } from "../../state/panes/pane-follower.ts";
import { Log } from "../simulated-crashes/log.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";
import { calendar, filesOf, newTotals, rowsOf } from "../support/core.ts";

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

const sampleTotals = () => newTotals({ filters: control("analysis").settings.filters, levels: { alertAt: 2 } });

function expectSampleResults(totals, expected = files) {
  expect(filesOf(totals)).toMatchObject(expected);
  expect(JSON.parse(summary)).toMatchObject({ ...totals.ledger, complete: totals.clock.complete });
}

function writeAll(contents) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(contents)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** A partition that holds these records of the sample. A value of null is a damaged batch. */
function partitionOf(stored) {
  const log = new Log("sample", 0, { below: () => 5 });
  for (const [offset, key, text] of stored) {
    while (log.entries.length < offset) log.append([null], true);
    log.append([{ key, value: text && Buffer.from(text, "base64"), header: () => null }]);
    if (text === null) log.entries.at(-1).damaged = true;
  }
  return log.seenBy(async (_, step) => step(), "read");
}
const ofFormat1 = { format: 1, calendar, log: { warn() {} }, schemas: async () => [] };

async function foldedFrom(stored, totals = sampleTotals()) {
  await new PaneFollower({ ...ofFormat1, partitions: [partitionOf(stored)] }, totals, new Vitals()).catchUp();
  return totals;
}

test("its panes count once if they were sent twice, and a damaged one is an error", async () => {
  const { panes } = sample.topics;
  expectSampleResults(await foldedFrom([...panes, ...panes]));
  await expect(foldedFrom(panes.with(1, [panes[1][0], "", null]))).rejects.toThrow(DamagedBatch);
});

test("a processor does not take over if the movements are not those that its panes count", async () => {
  const sent = new PaneSpans(partitionOf(sample.topics.panes), PANES_START, ofFormat1);
  while (sent.reader.position < (await sent.log.end())) sent.take(await sent.fetch(), () => {});
  const reopen = (stored) => {
    const log = partitionOf(stored);
    const decode = (records) => eventReader().readAll(records);
    const processor = new Processor(control("analysis").settings, calendar);
    return reopenWindows(processor, sent, { log, reader: log.reader(0, null), decode });
  };
  const { movements } = sample.topics;
  // A later replay's spans have moved the time on, as when a processor starts after its offsets have expired.
  sent.streamMs += 1000;
  expect(await reopen(movements)).toBe(movements.at(-1)[0] + 1);
  await expect(reopen(movements.slice(0, -1))).rejects.toThrow(/no longer holds what an earlier release counted/);
  const [, key, value] = movements.find(([, key]) => /^\d+$/.test(key));
  await expect(reopen(movements.with(-1, [movements.at(-1)[0], key, value]))).rejects.toThrow(/no longer holds/);
});

test("only the movements before the first sealed replay are beyond mending", () => {
  const sealed = { starts: [40], unsealed: 0, published: 9 };
  const old = control("replay");
  expect([[sealed], [old], [old, sealed]].map((replays) => unsealedEnd(replays, 0))).toEqual([0, Infinity, 40]);
});

test("its panes fold into its results, which say that a staff trip has kept its age", async () => {
  const folded = await foldedFrom(sample.topics.panes);
  expectSampleResults(folded);
  expect(warningsOf(folded)).toContainEqual({ code: "UNCORRECTED", message: expect.stringContaining("staff still") });
});

test("its movements are counted into its results, in which staff have no age", () => {
  const ageless = Object.fromEntries(Object.entries(files).filter(([name]) => !/ages?\.csv|busiest/.test(name)));
  const counted = sampleTotals();
  const processor = new Processor(control("analysis").settings, calendar);
  for (const { offset, value } of read("movements", eventReader()))
    counted.fold({ partition: 0, offset, panes: processor.handle(value) ?? [] });
  expectSampleResults(counted, ageless);
  expect(rowsOf(filesOf(counted)["tables/ages.csv"])).toEqual(["0,2,66.67,600.00,600", "4,1,33.33,4000.00,4000"]);
  expect(warningsOf(counted).map(({ code }) => code)).not.toContain("UNCORRECTED");
});

test("its files are still the same replay, and its checkpoint is past all of it", async () => {
  const { sources } = await openInput(
    Object.keys(sample.inputs).map((name) => join(writeAll(sample.inputs), name)),
    { calendar, note() {} },
  );
  const id = idOf(await hashed(sources));
  expect(control("replay")).toMatchObject({ id, ended: true, readWith: null, dates: null, replaces: [] });
  expect(isUnsealed(control("replay"))).toBe(true);
  expect((await toCheckpoint(sample.checkpoint)).readTo).toBeGreaterThan(
    read("movements", eventReader()).at(-1).offset,
  );
});

test("its output records are read, and their keys are those that a sink would overwrite", () => {
  const values = new ValueReader(
    [stationWindowSchema, stockHourSchema, alertSchema, rejection].map((schema) => form(schema, (value) => value)),
    RELEASED_OUTPUTS,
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
