import { describe, expect, test } from "vitest";
import { slices } from "../../domain/lists.ts";
import { endedRecord } from "../../producers/kafka/ended-record.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { bounded } from "../../producers/replay/reading-notes.ts";
import { controlReader, encodeControl } from "../../schemas/control.ts";
import { calendar } from "../support/core.ts";
import { HOUR, seeded, someTrips, times, trip } from "../support/trips.ts";

const unique = (rows) => [...new Map(rows.map((row) => [row.id, row])).values()];
const june = unique(someTrips(1, { count: 3000, from: "2021-06-10T04:00Z", hours: 40, whole: true }));
const withIds = (rows, idOf) => rows.map((row, i) => ({ ...row, id: idOf(i) }));
/** As EMT's CSV has them: other ids, and times to the second. */
const timed = (rows) => withIds(rows, (i) => `bike ${i}`).map((row) => ({ ...row, startMs: row.startMs + 61_000 }));

function notesOf(files) {
  const intake = new Intake();
  for (const [name, rows] of Object.entries(files)) intake.take(rows, name);
  return intake.notes(calendar);
}

const log = { info() {} };
function recordOf(files, others = []) {
  const named = Object.keys(files).map((name) => ({ name, sha256: "" }));
  const begun = { kind: "replay", id: "id", order: 1, files: named, simulated: false, published: 1, warnings: [] };
  return controlReader().read(
    Buffer.from(encodeControl({ ...endedRecord(begun, notesOf(files), { others, calendar, log }), ended: true })),
  );
}

function acrossReplays(files) {
  const records = [];
  for (const [name, rows] of Object.entries(files)) records.push(recordOf({ [name]: rows }, records));
  return records.flatMap(({ warnings }) => warnings);
}

describe.each([
  ["within one replay", (files) => notesOf(files).warnings],
  ["across replays", acrossReplays],
])("%s", (_, warningsOf) => {
  test.each([
    ["both layouts", timed(june)],
    [
      "both layouts, with durations rounded differently",
      timed(june).map((row) => ({ ...row, durationS: row.durationS + 1 })),
    ],
    ["the same trips with no ids", withIds(june, () => null)],
    [
      "a third of the trips with no ids",
      withIds(
        june.filter((_, i) => i % 3 === 0),
        () => null,
      ),
    ],
  ])("one period in two files is an overlap: %s", (_, again) => {
    const [warning, ...rest] = warningsOf({ "a.json": june, "b.csv": again });
    expect(rest).toEqual([]);
    expect(warning.code).toBe("OVERLAP");
    for (const part of ["a.json", "b.csv", "2021-06-10 to 2021-06-11", "eave one"])
      expect(warning.message).toContain(part);
  });

  test.each([
    ["hourly", june],
    ["timed", timed(june)],
    ["id-less", withIds(june, () => null)],
  ])("the parts of a %s month are none, whether sorted or shuffled", (_, rows) => {
    for (const all of [rows, seeded(2).shuffled(rows)])
      expect(warningsOf(Object.fromEntries(slices(all, 250).map((part, i) => [`part-${i}`, part])))).toEqual([]);
  });

  test("the hours that a file runs into the next month are none", () => {
    const spill = times(2, (i) => trip(Date.parse("2021-07-01T00:00+02:00") + i * HOUR, 1, 2));
    expect(warningsOf({ "june.json": [...june, ...spill], "july.csv": timed(spill) })).toEqual([]);
  });
});

test("a file whose repeats were dropped as duplicates is no overlap, but in another replay they are not dropped", () => {
  const files = { "a.json": june, "b.json": june.slice(0, 500) };
  expect(notesOf(files).warnings).toEqual([]);
  expect(acrossReplays(files).map(({ code }) => code)).toEqual(["OVERLAP"]);
});

test("the advice tells two files of one name apart", () => {
  const [warning] = notesOf({ "a/trips": june, "b/trips": timed(june) }).warnings;
  expect(warning.message).toContain('--skip "b/trips"');
});

test("a replay of format 1 has no samples, so any shared hour is told", () => {
  const old = { ...recordOf({ "a.json": june }), samples: [] };
  expect(recordOf({ "b.json": [trip("2021-06-10T10:00Z", 90, 91)] }, [old]).warnings).toMatchObject([
    { code: "OVERLAP", message: expect.stringMatching(/^b.json overlaps .* a.json: 2021-06-10\./) },
  ]);
});

test("a flood of warnings is cut short, and says by how many", () => {
  const kept = bounded(times(60, (i) => ({ code: "SKIPPED_FILE", message: `Skipped ${i}.` })));
  expect(kept).toHaveLength(51);
  expect(kept.at(-1).message).toContain("10 more warnings");
});
