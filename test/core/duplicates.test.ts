import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { slices } from "../../common/collections.ts";
import { replay } from "../../index.ts";
import { openInput } from "../../producers/input/input.ts";
import { withoutDuplicates } from "../../producers/replay/duplicates.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { asRead } from "../../producers/replay/timeline.ts";
import { calendar, folderWith, zipOf } from "../input/support.ts";
import { HOUR, jsonLine, seeded, times, trip } from "../support/trips.ts";

const HEADER = "start,end,origin,destination";
const FROM = Date.parse("2021-06-10T04:00Z");
const row = (startMs, seconds, origin, destination) =>
  [new Date(startMs).toISOString(), new Date(startMs + 1000 * seconds).toISOString(), origin, destination].join();
const table = (rows, header = HEADER) => `${[header, ...rows].join("\n")}\n`;

/** Simulated rows with no id, in order of start, timed to `grainMs`. With coarse times, one in ten is a friend's. */
function someRows(grainMs, count = 1200) {
  const { below, chance } = seeded(grainMs);
  const rows = [];
  for (let i = 0; rows.length < count; i++) {
    const startMs = FROM + 120_000 * i + grainMs * below(Math.ceil(60_000 / grainMs));
    rows.push(row(startMs, 60 * (2 + below(30)), 1 + below(20), 1 + below(20)));
    if (grainMs > 1 && chance(0.1)) rows.push(rows.at(-1));
  }
  return rows.slice(0, count);
}

/** The trips that count, as sorted text, and the number of duplicates. */
async function read(files, options = {}) {
  const input = await openInput([folderWith(files)], { calendar, timeZone: "UTC", note() {}, ...options });
  const found = { trips: [], duplicates: 0 };
  try {
    for await (const { facts } of asRead(await withoutDuplicates(input.sources, calendar), new Intake())) {
      for (const { kind, trip, count } of facts) {
        if (kind === "departure") found.trips.push(row(trip.startMs, trip.durationS, trip.origin, trip.destination));
        if (kind === "duplicates") found.duplicates += count;
      }
    }
  } finally {
    await input.close();
  }
  return { ...found, trips: found.trips.sort() };
}
const readParts = (parts) => read(Object.fromEntries(parts.map((rows, i) => [`${i}.csv`, table(rows)])));

describe.each([
  ["minute", 60_000],
  ["second", 1000],
  ["millisecond", 1],
])("with no ids, and times to the %s", (_, grainMs) => {
  const all = someRows(grainMs);
  const shuffled = seeded(2).shuffled(all);
  const everyOther = (rows, first) => rows.filter((_, i) => i % 2 === first);

  test.each([
    ["one file", [all]],
    ["a copy", [all, all]],
    ["a shuffled copy, and one with the newest first", [shuffled, all, all.toReversed()]],
    ["a part before its whole", [all.slice(0, 100), all]],
    ["a part after its whole", [all, all.slice(500, 502)]],
    ["two exports with shared dates", [all.slice(0, 800), all.slice(400)]],
    ["a whole between its shuffled parts", [everyOther(shuffled, 0), all, everyOther(shuffled, 1)]],
    ["a file joined to itself", [[...all, HEADER, ...shuffled]]],
    ["a file joined to itself four times, with no header between", [[...all, ...all, ...all, ...all]]],
    ["two exports joined with no header between", [[...all.slice(0, 800), ...all.slice(400)]]],
    ["a header on every page", [slices(all, 50).flatMap((page, i) => (i > 0 ? [HEADER, ...page] : page))]],
    ["parts that are cut anywhere", slices(all, 37)],
    ["shuffled parts", slices(shuffled, 60)],
    ["parts that separate all friends", [everyOther(all, 0), everyOther(all, 1)]],
  ])("each trip counts once in %s", async (_, parts) => {
    const rows = parts.flat().filter((line) => line !== HEADER).length;
    expect(await readParts(parts)).toEqual({ trips: all.toSorted(), duplicates: rows - all.length });
  });

  test("a copy in which every end was corrected is refused", async () => {
    const later = (line) =>
      line.split(",").map((cell, i) => (i === 1 ? new Date(Date.parse(cell) + HOUR).toISOString() : cell));
    await expect(readParts([all, all.map((line) => later(line).join())])).rejects.toMatchObject({
      code: "INPUT_OVERLAP",
    });
  });

  test("a corrected copy is refused", async () => {
    const corrected = all.map((line, i) => (i % 100 === 50 ? line.replace(/\d+$/, "99") : line));
    await expect(readParts([all, corrected])).rejects.toMatchObject({
      code: "INPUT_OVERLAP",
      message: expect.stringMatching(
        /0.csv and .*1.csv .* 2021-06-10 to 2021-06-11, .* has 12 trips that the other lacks/,
      ),
    });
  });
});

test("a row that one file has twice and the other three times is three trips", async () => {
  const [friend, other] = [row(FROM, 600, 1, 2), row(FROM + HOUR, 600, 2, 1)];
  const parts = [
    [friend, friend, other],
    [friend, friend, friend, other],
  ];
  for (const order of [parts, parts.toReversed(), [[...parts[0], HEADER, ...parts[1]]]])
    expect(await readParts(order)).toEqual({ trips: parts[1], duplicates: 3 });
});

test("equal rows in one file are one trip only if a time is finer than a second", async () => {
  const [coarse, fineStart, fineEnd] = [row(FROM, 600, 1, 2), row(FROM + 1, 600, 1, 2), row(FROM, 600.5, 1, 2)];
  const { trips, duplicates } = await readParts([
    [coarse, fineStart, fineEnd, row(FROM, 600.6, 1, 2)].flatMap((one) => [one, one]),
  ]);
  expect([trips.length, duplicates]).toEqual([5, 3]);
});

test("a zip that holds a month whole and in parts holds it once", async () => {
  const all = someRows(1000);
  const members = { "april.csv": all, "4/april_1.csv": all.slice(0, 700), "4/april_2.csv": all.slice(700) };
  const zip = await zipOf(Object.fromEntries(Object.entries(members).map(([name, rows]) => [name, table(rows)])));
  expect(await read({ "year.zip": zip })).toEqual({ trips: all.toSorted(), duplicates: all.length });
});

test("a copy that lost its ids, or was numbered anew, is the same trips; a few equal rows with other ids are not", async () => {
  const all = someRows(1000, 100);
  const numbered = (rows, first) =>
    table(
      rows.map((line, i) => `${line},${first + i}`),
      `${HEADER},id`,
    );
  for (const copy of [table(all), numbered(all, 1000)])
    expect(await read({ "a.csv": numbered(all, 1), "b.csv": copy })).toEqual({
      trips: all.toSorted(),
      duplicates: 100,
    });
  const few = all.slice(0, 2);
  expect((await read({ "a.csv": numbered(few, 1), "b.csv": numbered(few, 3) })).trips).toHaveLength(4);
});

describe("EMT's two layouts", () => {
  const hours = (first, count) => times(count, (i) => trip(Date.parse(first) + i * HOUR, 1 + i, 2 + i));
  const hourly = (trips) => trips.map((one) => `${jsonLine(one)}\n`).join("");
  const timed = (trips) =>
    table(
      trips.map((one, bike) =>
        [bike, new Date(one.startMs + 61_000).toISOString(), 10.02, one.origin, one.destination].join(";"),
      ),
      "idBike;unlock_date;trip_minutes;station_unlock;station_lock",
    );
  const june = hours("2021-06-10T06:00Z", 10);
  const refusal = (files) => read(files).then(expect.unreachable, ({ code, message }) => `${code}: ${message}`);

  test("are refused for one period, with the --skip that loses no trip", async () => {
    const files = { "a/june": hourly(june.slice(2, 6)), "b/june": timed(june) };
    expect(await refusal(files)).toMatch(/^INPUT_OVERLAP: .*a.june and .*b.june .*: --skip "a\/june" loses no trip\.$/);
    expect((await read(files, { skip: ["a/june"] })).trips).toHaveLength(10);
  });

  test("get no advice to skip a file that has trips of its own", async () => {
    const said = await refusal({ "a.json": hourly(june.slice(0, 8)), "b.csv": timed(june.slice(3)) });
    expect(said).toMatch(/a.json has 3 trips that the other lacks, and .*b.csv has 2 trips/);
    expect(said).not.toContain("--skip");
  });

  test("count once the hours that an hourly file runs into the next month", async () => {
    const all = hours("2021-05-31T18:00Z", 10);
    const [may, next] = [hourly(all.slice(0, 6)), timed(all.slice(4))];
    const found = await read({ a: may, b: next });
    expect([found.trips.length, found.duplicates]).toEqual([10, 2]);
    expect(await read({ a: next, b: may })).toEqual(found);
  });

  test("rows that lost their _id are matched by what they hold", async () => {
    const bare = hourly(june).replaceAll(/"_id":\{.*?\},/g, "");
    for (const files of [{ a: bare, b: bare }, { a: bare + bare }, { a: hourly(june), b: bare }])
      expect((await read(files)).duplicates).toBe(10);
  });

  test("the API refuses before it writes", async () => {
    const folder = folderWith({ "in/a.json": hourly(june), "in/b.csv": timed(june) });
    const { done } = replay([join(folder, "in")], { out: join(folder, "out") });
    await expect(done).rejects.toMatchObject({ code: "INPUT_OVERLAP" });
    expect(existsSync(join(folder, "out/summary.json"))).toBe(false);
  });
});
