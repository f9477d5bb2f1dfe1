import { appendFileSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { following } from "../live/following.ts";
import { resultsOf, rowsOf } from "../support/core.ts";
import { csv, jsonLines, snapshot, stock, timed } from "./samples.ts";
import { fileWith, folderWith, read, readWith } from "./support.ts";

/** On this date, Madrid's clocks show 02:00 at 00:00 UTC, and again at 01:00 UTC. */
const local = (time) => `2024-10-27 ${time}:00`;
const utc = (timeMs) => new Date(timeMs).toISOString().slice(11, 16);
const inMadrid = (content) => readWith({ timeZone: "Europe/Madrid" }, fileWith(content));
const polled = (timestamp, bikes = "1", station = "1") => ({ station, timestamp, bikes, free_docks: "5" });

describe.each([
  ["CSV", csv],
  ["JSON", (records) => jsonLines(...records)],
])("the repeated hour, in %s", (_, write) => {
  test.each([
    ["02:55", "03:05", "01:55", 10],
    ["02:55", "02:05", "00:55", 10],
    ["02:10", "02:20", "00:10", 10],
    ["01:55", "02:05", "23:55", 10],
    ["02:30", "01:30", "00:30", -60],
  ])("a trip from %s to %s starts at %s UTC, and lasts %i minutes", async (start, end, expected, minutes) => {
    const plain = { start: local(start), end: local(end), origin: "1", destination: "2" };
    const emt = { unlock_date: local(start), lock_date: local(end), station_unlock: "1", station_lock: "2" };
    for (const record of [plain, emt]) {
      const [trip] = (await inMadrid(write([record]))).trips;
      expect([utc(trip.startMs), trip.durationS / 60]).toEqual([expected, minutes]);
    }
  });

  test.each([
    [10, local("03:05"), "01:55"],
    [70, local("03:05"), "00:55"],
    [10, local("02:05"), "00:55"],
    [10, "", "00:55"],
  ])("a trip of %i minutes from 02:55 to %j starts at %s UTC", async (minutes, end, expected) => {
    const plain = { start: local("02:55"), end, duration: `${60 * minutes}`, origin: "1", destination: "2" };
    const emt = timed({ unlock_date: local("02:55"), lock_date: end, trip_minutes: `${minutes}`, idTrip: "trip-1" });
    for (const record of [plain, emt]) {
      const [trip] = (await inMadrid(write([record]))).trips;
      expect([utc(trip.startMs), trip.durationS / 60]).toEqual([expected, minutes]);
    }
  });

  test("an end with an offset is never moved", async () => {
    const record = { start: "2024-10-27T00:55Z", end: "2024-10-27T00:05Z", origin: "1", destination: "2" };
    expect((await inMadrid(write([record]))).trips).toMatchObject([{ durationS: -3000 }]);
  });

  test("a reading follows its own station's reading before it", async () => {
    const rows = [
      ["02:30"],
      ["02:00", "1", "2"],
      ["02:45", "bad"],
      ["02:40"],
      ["02:10"],
      ["02:30", "1", "2"],
      ["03:00"],
      ["02:50"],
    ];
    const { readings } = await inMadrid(write(rows.map(([time, ...rest]) => polled(local(time), ...rest))));
    expect(readings.map(({ timeMs }) => utc(timeMs))).toEqual([
      "00:30",
      "00:00",
      "00:40",
      "01:10",
      "00:30",
      "02:00",
      "00:50",
    ]);
  });
});

test.each([
  ["a table", (polls) => csv(polls.map(([time, bikes]) => polled(local(time), `${bikes}`)))],
  [
    "snapshots",
    (polls) =>
      jsonLines(
        ...polls.map(([time, dock_bikes]) => snapshot([stock(1, { dock_bikes })], local(time).replace(" ", "T"))),
      ),
  ],
  [
    "API replies",
    (polls) =>
      jsonLines(
        ...polls.map(([time, dock_bikes]) => ({ code: "00", datetime: local(time), data: [stock(1, { dock_bikes })] })),
      ),
  ],
])("an outage in the repeated hour is one outage, in %s", async (_, write) => {
  const polls = [
    ["01:30", 5],
    ["02:00", 0],
    ["02:30", 0],
    ["02:00", 6],
    ["02:30", 6],
    ["03:00", 6],
  ];
  const { readings } = await inMadrid(write(polls));
  expect(rowsOf(resultsOf(readings)["outages.csv"])).toEqual([
    "1,2024-10-27T02:00:00+02:00,empty,2024-10-27T02:00:00+01:00,60",
  ]);
});

test("a followed file's reading follows the one that was read before a pause", async () => {
  const path = fileWith(csv([polled(local("02:30"))], ","));
  const follower = await following(path);
  await follower.found();
  appendFileSync(path, `1,${local("02:00")},1,5\n`);
  expect((await follower.found()).flatMap(({ rows }) => rows.map(({ timeMs }) => utc(timeMs)))).toEqual(["01:00"]);
});

describe("a saved reading that is dated later than the clock", () => {
  const NOW_MS = Date.UTC(2024, 4, 1, 12);
  const iso = (minutes) => new Date(NOW_MS + 60_000 * minutes).toISOString();
  const poll = (minutes) => ({
    last_updated: NOW_MS / 1000 + 60 * minutes,
    ttl: 0,
    data: { stations: [{ station_id: "a", num_bikes_available: minutes + 60, num_docks_available: 0 }] },
  });
  const setClock = (minutes) => {
    vi.setSystemTime(iso(minutes));
    onTestFinished(() => void vi.useRealTimers());
  };

  test.each([
    ["a CSV table", (all) => csv(all.map((minutes) => polled(iso(minutes))))],
    ["a JSON table", (all) => jsonLines(...all.map((minutes) => polled(iso(minutes))))],
    ["snapshots", (all) => jsonLines(...all.map((minutes) => snapshot([stock(1)], iso(minutes))))],
    ["GBFS polls", (all) => jsonLines(...all.map(poll))],
  ])("is rejected in %s, unless the clocks differ only a little", async (_, write) => {
    setClock(0);
    const { readings, rejections } = await inMadrid(write([-30, 300, 10, 2]));
    expect(readings.map(({ timeMs }) => utc(timeMs))).toEqual(["11:30", "12:02"]);
    expect(rejections).toMatchObject(
      Array(2).fill({ what: "reading", reason: "the reading is dated later than the clock" }),
    );
  });

  test("is judged in the zone that the stations' places give", async () => {
    setClock(0);
    const inTokyo = { ...polled("2024-05-01 20:59:00"), latitude: "35.68", longitude: "139.76" };
    expect((await read(csv([inTokyo]))).readings).toMatchObject([{ timeMs: NOW_MS - 60_000 }]);
  });

  test("is judged by the present in a followed file", async () => {
    setClock(0);
    const path = fileWith(csv([polled(iso(0)), polled(iso(60))], ","));
    const follower = await following(path);
    const kinds = async () => (await follower.found()).flatMap(({ rows }) => rows.map(({ kind }) => kind));
    expect(await kinds()).toEqual(["reading", "rejection"]);
    setClock(60);
    appendFileSync(path, `1,${iso(60)},1,5\n`);
    expect(await kinds()).toEqual(["reading"]);
  });

  test("is kept if it is simulated", async () => {
    const future = snapshot([stock(1, { address: "simulated" })], "2090-01-01T08:00:00");
    expect(
      (await readWith({}, folderWith({ a: jsonLines(future), b: JSON.stringify(future, null, 1) }))).readings,
    ).toHaveLength(2);
  });
});
