import fc from "fast-check";
import { expect, test } from "vitest";
import { sortedRows } from "../../analyses/groups.ts";
import { Texts } from "../../common/text-column.ts";
import { TextSet } from "../../common/text-set.ts";
import { Calendar, dateText, parseDate } from "../../domain/calendar.ts";
import { compareIds } from "../../domain/station.ts";
import { Tally } from "../../domain/tally.ts";
import { NO_IDS, withIds } from "../../state/trips/month-users.ts";
import { times } from "../support/trips.ts";

const quick = { seed: 11, numRuns: 100 };

test("a text set numbers texts as a Map would, however they are grouped", () => {
  const text = fc.oneof(
    fc.string({ maxLength: 2 }),
    fc.string({ unit: "binary" }),
    fc.constantFrom(
      "",
      "\0",
      "\0\0",
      "a".repeat(64),
      "A".repeat(64),
      "0".repeat(8),
      "0".repeat(16),
      "\0".repeat(4),
      "é".repeat(32),
    ),
  );
  fc.assert(
    fc.property(fc.array(fc.array(text, { size: "medium" })), (groups) => {
      const [set, plain] = [new TextSet(), new Map()];
      for (const texts of groups) {
        expect([...set.idsOf(Texts.of(texts))]).toEqual(
          texts.map((one) => plain.get(one) ?? plain.set(one, plain.size + 1).size),
        );
      }
    }),
    quick,
  );
});

test("a text set stays exact over many pages, where hashes collide", () => {
  const set = new TextSet();
  const codes = times(300_000, (i) => (i * 2_654_435_761).toString(16).padStart(64, "f"));
  const ids = [...set.idsOf(Texts.of(codes)), ...set.idsOf(Texts.of(codes))];
  expect(ids.findIndex((id, i) => id !== (i % codes.length) + 1)).toBe(-1);
});

test("a text set without consecutive ids gives a new text a higher id, and a known text its own", () => {
  const set = new TextSet({ hasConsecutiveIds: false });
  const codes = times(450_000, (i) => (i * 2_654_435_761).toString(16).padStart(24, "f"));
  const [first, again] = [set.idsOf(Texts.of(codes)), set.idsOf(Texts.of(codes))];
  expect(first.findIndex((id, i) => id <= (first[i - 1] ?? 0) || id !== again[i])).toBe(-1);
});

test("an id set agrees with a Set", () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.integer(), fc.integer({ min: -9, max: 99 })).filter(Boolean), { size: "large" }),
      (ids) => {
        let set = NO_IDS;
        for (let at = 0; at < ids.length; at += 7) set = withIds(set, Int32Array.from(ids.slice(at, at + 7)));
        expect([...set]).toEqual([...new Set(ids)].sort((a, b) => a - b));
      },
    ),
    quick,
  );
});

test("a tally sums by key and sorts by key, however wide the keys' range", () => {
  const part = (limit) => fc.integer({ min: -limit - 1, max: limit });
  const rows = fc
    .constantFrom(2, 300, 2 ** 31 - 1)
    .chain((limit) => fc.array(fc.tuple(part(limit), part(2), part(limit), part(1e6)), { size: "medium" }));
  fc.assert(
    fc.property(rows, (added) => {
      const [tally, plain] = [new Tally(3), new Map()];
      for (const [a, b, c, seconds] of added) {
        tally.add(
          {
            key: [a, b, c].map((value) => Int32Array.of(9, value)),
            trips: Float64Array.of(9, 1),
            durationS: Float64Array.of(9, seconds),
          },
          Int32Array.of(1),
        );
        const [, , , trips, sum] = plain.get(`${[a, b, c]}`) ?? [0, 0, 0, 0, 0];
        plain.set(`${[a, b, c]}`, [a, b, c, trips + 1, sum + seconds]);
      }
      const { key, trips, durationS } = tally.columns;
      const found = [...sortedRows(tally.columns)].map((row) =>
        [...key, trips, durationS].map((column) => column[row]),
      );
      expect(found).toEqual([...plain.values()].sort((x, y) => x[0] - y[0] || x[1] - y[1] || x[2] - y[2]));
    }),
    quick,
  );
});

test.each([
  ["Europe/Madrid", "2019-10-27T02:30", "2019-10-27T02:30:00+02:00"],
  ["Europe/Madrid", "2019-10-27T03:00", "2019-10-27T03:00:00+01:00"],
  ["Europe/Madrid", "2020-03-29T02:30", "2020-03-29T03:30:00+02:00"],
  ["America/St_Johns", "2020-01-01T00:00", "2020-01-01T00:00:00-03:30"],
  ["UTC", "1970-01-01T00:00", "1970-01-01T00:00:00+00:00"],
])("in %s, clocks show %s at %s", (zone, wall, text) => {
  const calendar = new Calendar(zone);
  expect(calendar.secondText(calendar.instantOf(Date.parse(`${wall}Z`)))).toBe(text);
});

test("only real dates are dates", () => {
  expect([dateText(parseDate("2020-2-29")), parseDate("2019-02-29"), parseDate("22/04/2020")]).toEqual([
    "2020-02-29",
    null,
    null,
  ]);
});

test("ids sort as numbers first, then as text", () => {
  expect(["b", "10", "A", "9"].sort(compareIds)).toEqual(["9", "10", "A", "b"]);
});
