import { expect, test } from "vitest";
import { compile } from "../../analyses/own/compile.ts";
import { differencesOf, inWords } from "../../analyses/own/differences.ts";
import * as words from "../../analyses/own/vocabulary.ts";
import { tableCsv } from "../../sinks/files/csv.ts";
import { ownTables } from "../../sinks/report/report.ts";
import { times, trip } from "../support/trips.ts";
import { countFor } from "./counting.ts";

const { table, count, arrivals, hour, origin, station, ageRange, ageRangeName, meanDailyUsers, weekday } = words;
const AT = "2020-04-22T08:00Z";
const rides = { name: "rides", by: { hour }, measures: { trips: count } };
const csvOf = (more, trips) => String(tableCsv(countFor([{ ...rides, ...more }], trips).tables[0]));

test("trips beside arrivals are counted once, also those with no station, and no key gives one row", () => {
  const trips = [...times(100, () => trip(AT, 1, 2)), trip(AT, null, null)];
  expect(csvOf({ by: {}, measures: { trips: count, arrivals } }, trips)).toBe("trips,arrivals\n101,100\n");
});

test("labels and column names are UTF-8, quoted, and no formula", () => {
  const by = {
    "edad, años": { ...ageRange, label: ageRangeName },
    place: { of: (one) => one.origin === 1, label: (is) => (is ? "Ópera, sur" : '=1+"1"') },
  };
  expect(csvOf({ by }, [trip(AT, 1, 2, { ageRange: 3 }), trip(AT, 2, 1, { ageRange: 3 })])).toBe(
    `"edad, años",place,trips\n19–26,"'=1+""1""",1\n19–26,"Ópera, sur",1\n`,
  );
});

test("no station comes first, then numbers, then text", () => {
  const trips = ["B", 10, null, "A", 0].map((id) => trip(AT, id, 1));
  expect(csvOf({ by: { origin } }, trips)).toBe("origin,trips\n,1\n0,1\n10,1\nA,1\nB,1\n");
});

test("a key's function sees only the trips that where lets through", () => {
  const more = { where: (one) => one.origin !== null, by: { letters: { of: (one) => one.origin.toString().length } } };
  expect(csvOf(more, [trip(AT, 100, 2), trip(AT, null, 2)])).toBe("letters,trips\n3,1\n");
});

test("a wrong answer that no sample brought out stops the count, and names no rider", () => {
  const by = { odd: { of: (one) => (one.origin === 77_777 ? 0.5 : 0) } };
  expect(() => csvOf({ by }, [trip(AT, 77_777, 2)])).toThrow(
    /^(?!.*user-)The table rides fails in by.odd .*77777.* gives 0.5/,
  );
});

let calls = 0;
test.each([
  [{ where: () => true, by: { weekday }, measures: { users: meanDailyUsers } }, /cannot measure users: .* where may/],
  [{ measures: { users: meanDailyUsers } }, /cannot measure users: .* hour may/],
  [{ by: { station } }, /cannot measure trips: station .* twice/],
  [{ measures: {} }, /no measures/],
  [{ measures: { hour: count } }, /two columns named hour/],
  [{ measures: { trips: undefined } }, /cannot measure trips. .* count, share/],
  [{ measures: { trips: hour } }, /cannot measure trips/],
  [
    { measures: { minutes: { of: (row) => row.duration / 60 } } },
    /reads duration, but the fields are trips, timedTrips, durationS/,
  ],
  [{ measures: { 2020: count } }, /column named "2020"/],
  [{ by: { count } }, /cannot group by count/],
  [{ by: [hour] }, /an object as its by/],
  [{ filter: () => true }, /unknown field filter/],
  [{ name: "../rides" }, /suits a file/],
  [{ name: "Ages" }, /built-in/],
  [{ name: "stations" }, /built-in/],
  [{ where: (one) => one.user !== null }, /reads user, but/],
  [{ where: (one) => (one.userType = 1) }, /changes userType/],
  [{ where: async () => false }, /gives a promise/],
  [{ where: (one) => one.duration > 60 }, /reads duration, .* durationS/],
  [{ where: () => calls++ % 3 === 0 }, /different answers/],
  [{ by: { minutes: { of: (one) => one.durationS / 60 } } }, /whole number/],
  [{ by: { time: { of: (one) => one.startMs } } }, /fits 32 bits/],
  [{ by: { kind: { of: () => "long" } } }, /type string/],
  [{ by: { end: { of: (_, __, end) => end.arrives } } }, /perEnd: true/],
  [{ by: { hour: { ...hour, label: (value) => (value < 12 ? "am" : "pm") } } }, /writes both .* as "[ap]m"/],
])("%o is refused when it is defined", (more, reason) => {
  expect(() => table({ ...rides, ...more })).toThrow(
    expect.objectContaining({ code: "ANALYSIS", message: expect.stringMatching(reason) }),
  );
});

const longerThan = (limit) => ({ ...rides, where: (one) => one.durationS > limit });
/** The function is made from text, so that no compiler rewrites it. */
const written = (code) => ({ ...rides, where: new Function(`return ${code}`)() });

test.each([
  [[], [rides], "the table rides is new"],
  [[rides], [], "the table rides is not given"],
  [[rides], [{ ...rides, name: "trips" }], "the table trips was named rides"],
  [
    [rides],
    [{ ...rides, by: { hour: weekday }, version: 2 }],
    "the table rides has changed in its keys and its version",
  ],
  [[rides], [{ ...rides, measures: { arrivals } }], "the table rides has changed in what its measures count"],
  [[longerThan(3600)], [longerThan(3601)], "the table rides has changed in its where"],
  [
    [written("t => t.origin === 70001")],
    [written("t => t.origin === 70002")],
    "the table rides has changed in its where",
  ],
  [[written("t => t.origin === 'A'")], [written('(t) =>\n  t.origin==="A"')], ""],
  [
    [rides],
    [{ ...rides, by: { hora: { ...hour, label: (h) => `${h} h` } }, measures: { n: count, share: words.share } }],
    "",
  ],
])("fingerprints %#: %j, %j: %s", (before, now, difference) => {
  expect(inWords(differencesOf(before.map(compile), now.map(compile)))).toBe(difference);
});

test("a fingerprint stays as pipelines and stores have it", () => {
  const { where, keys, tallyNames } = compile({
    ...written("t => t.durationS > 600 && t.origin < 50"),
    measures: { n: count, arrivals },
  });
  expect({ where, keys, tallyNames }).toMatchInlineSnapshot(`
    {
      "keys": [
        "hour",
      ],
      "tallyNames": [
        "own/rides/direction",
        "own/rides/rows",
      ],
      "where": "6930102cd3d3d5f3",
    }
  `);
});

test("in the report, text stays text and a long table is cut", () => {
  const rows = times(501, (i) => [`<b>${i}`, i / 3]);
  const { markup } = ownTables({ rides: { columns: [{ name: "<i>" }, { name: "mean", fractional: true }], rows } });
  expect(markup).not.toMatch(/<[bi]>/);
  expect(markup).toContain(">166.33<");
  expect(markup).not.toContain("166.67");
  expect(markup).toContain("The first 500 rows");
});
