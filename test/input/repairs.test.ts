import { describe, expect, test } from "vitest";
import { MOST_ROWS_BEFORE_DATA } from "../../producers/input/limits.ts";
import { csv, hourly, jsonLines, TIMED_TRIP, timed } from "./samples.ts";
import { read, readInChunks } from "./support.ts";

describe("a comma file that a spreadsheet cut into columns and saved with semicolons", () => {
  const clean = csv([timed(), timed({ idBike: "7", station_unlock: "128" })], ",");
  const saved = (pieces) => `${pieces.map((p) => (p.includes('"') ? `"${p.replaceAll('"', '""')}"` : p)).join(";")};;`;
  const cutEvery = (width) => (line) => saved(line.match(new RegExp(`.{1,${width}}`, "g")));

  test.each([3, 7, 15, 68, 1000])("gives the clean file's rows, with columns %i wide", async (width) => {
    const damaged = clean.trimEnd().split("\n").map(cutEvery(width)).join("\n;;;;;;\n");
    expect((await read(damaged)).rows).toEqual((await read(clean)).rows);
  });

  test("gets back the comma that a number lost, and rejects a row that still does not fit", async () => {
    const header = "idBike,trip_mi;nutes,unlock_date,station_unlock,station_lock,lock_station_name;;";
    const { trips, rejections } = await read(
      `${header}\n1234,5.52,2023-02-14T08:30:10,;31;43;Sol;\n1234,5.52,2023-02-14T08:30:10,3;143;Sol;\n`,
    );
    expect(trips).toEqual([TIMED_TRIP]);
    expect(rejections).toMatchObject([{ line: 3 }]);
  });
});

describe("a trip with an end and no duration", () => {
  const { trip_minutes: _, ...bare } = timed();

  test.each([
    ["2023-02-14T08:30:10", "2023-02-14T08:40:10", 600],
    ["2023-02-14T08:30:10", "2023-02-14T08:30:10", 0],
    ["2023-03-26T01:55:00", "2023-03-26T03:05:00", 600],
    ["2022-10-30T02:55:00", "2022-10-30T02:05:00", 600],
    ["2022-10-29T02:55:00", "2022-10-29T02:05:00", -3000],
  ])("from %s to %s lasts %i s", async (unlock_date, lock_date, durationS) => {
    expect((await read(csv([{ ...bare, unlock_date, lock_date }]))).trips).toMatchObject([{ durationS }]);
  });

  test("may stand among others, whose own minutes win", async () => {
    const ending = (trip_minutes, time) => timed({ trip_minutes, lock_date: time && `2023-02-14T${time}` });
    const rows = [ending("1", "08:40:10"), ending("", "08:40:10"), ending("", "08:30:10"), ending("", "")];
    const { trips, rejections } = await read(csv(rows));
    expect(trips.map(({ durationS }) => durationS)).toEqual([60, 600]);
    expect(rejections.map(({ reason }) => reason)).toEqual([
      "trip_minutes is missing, and lock_date is not after the start",
      "trip_minutes is missing",
    ]);
  });
});

test("a flattened place in a trip is read", async () => {
  const { geolocation_unlock: _, ...row } = timed({ "geolocation_unlock.coordinates": "[-3.69, 40.41]" });
  expect((await read(csv([row]))).stations[0].place).toEqual({ latitude: 40.41, longitude: -3.69 });
});

test.each([
  ["1969-12-31T22:59:59Z", 0, 0],
  ["1969-12-31T23:00:00Z", 0, 1],
  ["2099-12-31T22:00:00Z", 3599, 1],
  ["2099-12-31T22:00:00Z", 3600, 0],
  ["2099-12-31T23:00:00Z", 0, 0],
])("the years are local ones: %s plus %i s gives %i trips", async (unplug_hourTime, travel_time, count) => {
  const { trips } = await readInChunks(jsonLines(hourly(1), hourly(2, { unplug_hourTime, travel_time })));
  expect(trips).toHaveLength(1 + count);
});

test("100,000 bad rows may come before the first good one, and no more", async () => {
  const [header, row] = csv([timed()]).split("\n");
  const after = (count) => readInChunks(`${header}\n${"x\n".repeat(count)}${row}\n`);
  expect((await after(MOST_ROWS_BEFORE_DATA)).trips).toEqual([TIMED_TRIP]);
  await expect(after(MOST_ROWS_BEFORE_DATA + 1)).rejects.toThrow("holds neither a trip");
});
