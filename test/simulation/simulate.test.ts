import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { simulate } from "../../producers/simulation/simulate.ts";

const root = mkdtempSync(join(tmpdir(), "bicistream-simulation-"));
afterAll(() => rmSync(root, { recursive: true }));

async function simulated(options) {
  const result = await simulate(mkdtempSync(join(root, "run-")), options);
  const [tripLines, stockLines] = [result.tripsFile, result.stockFile].map((file) =>
    readFileSync(file, "utf8").split("\n").slice(0, -1),
  );
  const parsed = (lines) => lines.map((line) => JSON.parse(line));
  return { count: result.trips, tripLines, stockLines, trips: parsed(tripLines), snapshots: parsed(stockLines) };
}

const distinct = (values) => new Set(values).size;

describe("a simulated week", () => {
  let week;
  beforeAll(async () => {
    week = await simulated({ days: 7 });
  });
  /** September in Madrid is two hours ahead of UTC. */
  const localHour = (trip) => new Date(Date.parse(trip.unplug_hourTime) + 7_200_000).toISOString().slice(0, 13);
  const startingAt = (prefix) => week.trips.filter((trip) => localHour(trip).startsWith(prefix));

  it("is laid out as EMT's files of 2020, sorted by hour, with no duplicate", () => {
    const layout =
      /^\{"_id": \{"\$oid": "[0-9a-f]{24}"\}, "user_day_code": "[0-9a-f]{64}", "idplug_base": \d+, "user_type": \d, "idunplug_base": \d+, "travel_time": \d+, "idunplug_station": \d+, "ageRange": \d, "idplug_station": \d+, "unplug_hourTime": "[\d-]{10}T\d\d:00:00Z", "zip_code": "simulated"\}$/;
    expect(week.tripLines.find((line) => !layout.test(line))).toBeUndefined();
    expect(week.trips.findIndex((trip, at) => trip.unplug_hourTime < week.trips[at - 1]?.unplug_hourTime)).toBe(-1);
    expect(distinct(week.trips.map((trip) => trip._id.$oid))).toBe(week.count);
    expect((week.count * 30) / 7 / 400_000).toBeCloseTo(1, 0.6);
  });

  it("has riders who return within a day, under a code that changes at midnight", () => {
    const codes = distinct(week.trips.map((trip) => trip.user_day_code));
    expect(codes / week.count).toBeCloseTo(0.65, 1.5);
    expect(distinct(week.trips.map((trip) => trip.user_day_code + localHour(trip).slice(0, 10)))).toBe(codes);
  });

  it("has a morning rush on Monday and none on Sunday", () => {
    expect(startingAt("2019-09-02T08").length).toBeGreaterThan(1.8 * startingAt("2019-09-02T11").length);
    expect(startingAt("2019-09-01T08").length).toBeLessThan(startingAt("2019-09-01T11").length);
  });

  it("drains the uphill north into the south", () => {
    const north = new Set(week.snapshots[0].stations.filter((each) => each.latitude > 40.43).map((each) => each.id));
    const count = (end) => week.trips.filter((trip) => north.has(trip[end])).length;
    expect(count("idunplug_station") - count("idplug_station")).toBeGreaterThan(1000);
  });

  it("has hourly stock that fits the docks, with every kind of outage", () => {
    const readings = week.snapshots.flatMap((snapshot) => snapshot.stations);
    const spare = (each) => each.total_bases - each.dock_bikes - each.free_bases;
    const seen = (test) => readings.some(test);
    expect(readings).toHaveLength(7 * 24 * 180);
    expect(distinct(readings.map((each) => each.name))).toBe(180);
    expect({
      impossible: seen((each) => Math.min(each.dock_bikes, each.free_bases, spare(each)) < 0),
      empty: seen((each) => each.dock_bikes === 0),
      full: seen((each) => each.free_bases === 0),
      closed: seen((each) => each.no_available === 1),
      brokenDocks: seen((each) => spare(each) > 0),
    }).toEqual({ impossible: false, empty: true, full: true, closed: true, brokenDocks: true });
  });
});

describe("simulate", () => {
  it("gives the same files for a seed, and trips of its own for another", async () => {
    const [first, again, other] = await Promise.all([1, 1, 2].map((seed) => simulated({ seed, days: 1, scale: 0.05 })));
    expect(again).toEqual(first);
    expect(other.stockLines).not.toEqual(first.stockLines);
    expect(distinct([...first.trips, ...other.trips].map((trip) => trip._id.$oid))).toBe(first.count + other.count);
  });

  it("times the same trips to the second, and the same stock follows them from hour to hour", async () => {
    const options = { days: 1, scale: 0.05 };
    const hourly = await simulated(options);
    const timed = await simulate(mkdtempSync(join(root, "run-")), { ...options, timed: true });
    expect(readFileSync(timed.stockFile, "utf8")).toBe(`${hourly.stockLines.join("\n")}\n`);
    const lines = readFileSync(timed.tripsFile, "utf8").split("\n").slice(1, -1);
    const trips = lines
      .map((line) => line.split(","))
      .map(([start, end, from, to, id]) => ({ id, startMs: Date.parse(start), endMs: Date.parse(end), from, to }));
    expect(trips).toEqual(trips.toSorted((a, b) => a.startMs - b.startMs));
    expect(distinct(trips.map(({ startMs }) => startMs % 60_000))).toBe(60);
    expect(trips.map(({ id, startMs, endMs }) => [id, (endMs - startMs) / 1000]).sort()).toEqual(
      hourly.trips.map((trip) => [trip._id.$oid, trip.travel_time]),
    );

    // No van comes after 05:00, and with so few trips no station runs empty or full.
    const [fromMs, toMs] = ["05", "23"].map((hour) => Date.parse(`2019-09-01T${hour}:00+02:00`));
    const within = (timeMs) => timeMs >= fromMs && timeMs < toMs;
    const expected = hourly.snapshots[5].stations.map(({ dock_bikes }) => dock_bikes);
    for (const { startMs, endMs, from, to } of trips) {
      if (within(startMs)) expected[from - 1]--;
      if (within(endMs)) expected[to - 1]++;
    }
    expect(hourly.snapshots[23].stations.map(({ dock_bikes }) => dock_bikes)).toEqual(expected);
  });

  it.each([
    ["2019-03-31", 23, 23],
    ["2019-10-27", 25, 24],
  ])("follows the clock change of %s", async (firstDate, hours, localHours) => {
    const { trips, snapshots } = await simulated({ firstDate, days: 1, scale: 0.5 });
    expect(distinct(trips.map((trip) => trip.unplug_hourTime))).toBe(hours);
    expect([snapshots.length, distinct(snapshots.map((snapshot) => snapshot._id))]).toEqual([hours, localHours]);
  });

  it.each(["trips.json", "stock.json"])("leaves an existing %s alone, and nothing beside it", async (name) => {
    const folder = join(root, name);
    mkdirSync(folder);
    writeFileSync(join(folder, name), "mine");
    await expect(simulate(folder, { days: 1 })).rejects.toMatchObject({ code: "FOLDER_UNWRITABLE" });
    expect(readdirSync(folder)).toEqual([name]);
    expect(readFileSync(join(folder, name), "utf8")).toBe("mine");
  });

  it.each([
    { days: 0 },
    { days: 1.5 },
    { scale: -1 },
    { seed: 0.5 },
    { firstDate: "2019-02-30" },
    { firstDate: "soon" },
  ])("refuses %j", (options) => expect(simulate(root, options)).rejects.toMatchObject({ code: "USAGE" }));
});
