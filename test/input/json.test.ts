import { describe, expect, test } from "vitest";
import { csv, ENCODINGS, hourly, hourlyTrip, jsonLines, oid, TIMED_TRIP, timed } from "./samples.ts";
import { read } from "./support.ts";

const records = [hourly(1), hourly(2)];
const trips = [hourlyTrip(1), hourlyTrip(2)];
const lines = jsonLines(...records);
const each = (change) => jsonLines(...records.map((record) => ({ ...record, ...change(record) })));
const START_MS = Date.UTC(2020, 3, 22, 6);

describe("the same trips", () => {
  test.each(Object.entries(ENCODINGS))("in %s", async (_, encode) => {
    expect((await read(encode(lines))).rows).toEqual(trips);
  });

  test.each(
    Object.entries({
      "an array on one line": JSON.stringify(records),
      "a pretty-printed array": JSON.stringify(records, null, 2),
      "pretty-printed objects": records.map((record) => JSON.stringify(record, null, "\t")).join("\n"),
      "reversed keys": jsonLines(...records.map((record) => Object.fromEntries(Object.entries(record).reverse()))),
      "keys in other case": lines.replaceAll("ageRange", "AGE_RANGE").replaceAll("hourTime", "hourtime"),
      "numbers as text": lines.replace(/:(\d+)(?=,)/g, ':"$1"'),
      "numbers with a point": lines.replace(/:(\d+)(?=,)/g, ":$1.0"),
      $numberInt: lines.replace(/:(\d+)(?=,)/g, ':{"$$numberInt":"$1"}'),
      "$date with an offset": each(() => ({ unplug_hourTime: { $date: "2020-04-22T08:00:00.000+0200" } })),
      "$date in milliseconds": each(() => ({ unplug_hourTime: { $date: START_MS } })),
      "$date as $numberLong": each(() => ({ unplug_hourTime: { $date: { $numberLong: `${START_MS}` } } })),
      "a start in seconds": each(() => ({ unplug_hourTime: START_MS / 1000 })),
      "a start in local time": each(() => ({ unplug_hourTime: "2020-04-22 08:00:00" })),
      "nested values as JSON strings": each(({ _id }) => ({
        _id: JSON.stringify(_id),
        unplug_hourTime: JSON.stringify({ $date: { $numberLong: `${START_MS}` } }),
      })),
      "a bare _id": each(({ _id }) => ({ _id: _id.$oid })),
      "the Mongo shell's calls": lines
        .replace(/\{"\$oid":(.*?)\}/g, "ObjectId($1)")
        .replace(/"20.*?Z"/g, "ISODate($&)"),
      "Python's NaN and a trailing comma": lines.replaceAll('"28005"', "NaN,"),
      "a comment, a fence and blank lines": `// exported\n\`\`\`json\n${lines}  \n\n\`\`\`\n`,
      "files joined with their BOMs": records.map((record) => `\ufeff${jsonLines(record)}`).join(""),
      "Latin-1 in a track": Buffer.from(
        each(() => ({ track: { var: 'ESPAÑA }"' } })),
        "latin1",
      ),
      "a pandas CSV": csv(
        records.map((record, row) => ({
          "": row,
          ...record,
          _id: `{'$oid': '${record._id.$oid}'}`,
          unplug_hourTime: "{'$date': '2020-04-22T08:00:00.000+0200'}",
        })),
        ",",
      ),
      "a Spark CSV": csv(
        records.map((record) => ({ ...record, _id: JSON.stringify(record._id) })),
        ",",
      )
        .replaceAll('""$oid"":""', '\\"$oid\\":\\"')
        .replaceAll('""}', '\\"}'),
      "a flattened CSV": csv(records.map(({ _id, ...rest }) => ({ "_id.$oid": _id.$oid, ...rest }))).replace(
        "hourTime",
        "hourTime.$date",
      ),
    }),
  )("as %s", async (_, content) => {
    expect((await read(content)).rows).toEqual(trips);
  });
});

test("a row of the CSV era may come as JSON", async () => {
  expect((await read(jsonLines(timed({ station_unlock: 31, trip_minutes: 5.52 })))).trips).toEqual([TIMED_TRIP]);
});

test("absent codes are 0, and an absent id or user is none", async () => {
  const bare = hourly(1, { _id: undefined, id: 7, user_day_code: "", user_type: undefined, ageRange: null });
  expect((await read(jsonLines(bare))).rows).toEqual([
    hourlyTrip(1, { id: null, user: null, userType: 0, ageRange: 0 }),
  ]);
});

test("durations are kept as published", async () => {
  const { trips } = await read(jsonLines(hourly(1, { travel_time: -2737 }), hourly(2, { travel_time: 7_603_200 })));
  expect(trips.map(({ durationS }) => durationS)).toEqual([-2737, 7_603_200]);
});

test.each([
  [{ unplug_hourTime: "2020-02-31T06:00:00Z" }, "unplug_hourTime is a date or time that does not exist"],
  [{ unplug_hourTime: "2020-04-22T25:00:00Z" }, "unplug_hourTime is a date or time that does not exist"],
  [{ unplug_hourTime: "2020-04-22" }, "unplug_hourTime has no time of day"],
  [{ unplug_hourTime: "1899-12-30T00:00:00Z" }, "unplug_hourTime is outside the years 1970 to 2099"],
  [{ unplug_hourTime: { $date: 1e300 } }, "unplug_hourTime is outside the years 1970 to 2099"],
  [{ unplug_hourTime: 0 }, "unplug_hourTime is not a date and time"],
  [{ unplug_hourTime: undefined }, "unplug_hourTime is missing"],
  [{ unplug_hourTime: "2099-12-01T00:00:00Z", travel_time: 9e7 }, "the arrival is outside the years 1970 to 2099"],
  [{ idplug_station: 1.5 }, "idplug_station is not a whole number"],
  [{ idplug_station: -1 }, "idplug_station is negative"],
  [{ idplug_station: 2 ** 31 }, "idplug_station is too large"],
  [{ idplug_station: undefined }, "idplug_station is missing"],
  [{ travel_time: null }, "travel_time is missing"],
  [{ travel_time: "0x10" }, "travel_time is not a number"],
  [{ ageRange: true }, "ageRange is neither a number nor text"],
  [{ user_day_code: "a".repeat(129) }, "user_day_code is longer than 128 characters"],
  [{ track: JSON.parse("[".repeat(64) + "]".repeat(64)) }, "the JSON is nested more than 64 levels deep"],
])("%j rejects its row only", async (changes, reason) => {
  const { rows } = await read(jsonLines(hourly(1), hourly(9, changes), hourly(2)));
  expect(rows).toEqual([trips[0], expect.objectContaining({ what: "trip", line: 2, reason }), trips[1]]);
});

describe("damage loses one row", () => {
  test("of a pretty-printed array", async () => {
    const tracked = hourly(9, { track: { features: [{ a: 1 }, { a: 2 }] } });
    const pretty = JSON.stringify(
      [tracked, ...records].map((record) => ({ note: "", ...record })),
      null,
      2,
    );
    const { rows } = await read(pretty.replace(`${oid(9)}"`, ""));
    expect(rows).toEqual([expect.objectContaining({ line: 2 }), ...trips]);
  });

  test("of an array on one line", async () => {
    const { rows } = await read(JSON.stringify([hourly(9), ...records]).replace(`${oid(9)}"`, ""));
    expect(rows).toEqual([expect.objectContaining({ reason: "the JSON is damaged or cut off" }), ...trips]);
  });

  test("when the first line lacks its start", async () => {
    const { rows } = await read(jsonLines(hourly(9)).slice(50) + lines);
    expect(rows).toEqual([expect.objectContaining({ line: 1, reason: "the line is not a JSON object" }), ...trips]);
  });
});
