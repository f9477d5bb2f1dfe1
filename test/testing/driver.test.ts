import { afterAll, expect, test } from "vitest";
import { simulate, testDriver } from "../../api/testing/index.ts";
import { count, replay, table, weekday } from "../../index.ts";
import { simulate as simulateFiles } from "../../producers/simulation/simulate.ts";
import { alertKey, resultKey, windowKey } from "../../schemas/outputs.ts";
import { cleanUp, scratchFolder } from "../support/cli.ts";

afterAll(cleanUp);

const at = (time) => `2024-05-06T${time}+02:00`;
const ride = { id: "a", start: at("08:03"), end: at("08:20"), origin: 31, destination: 7, user: "u" };
const gist = (records) =>
  records.map(({ station, start, departures, arrivals }) => [station, start, departures, arrivals]);

test("a trip is in its hour, its day and its windows, and two of them raise an alert", () => {
  const driver = testDriver({ timeZone: "Europe/Madrid", windows: ["15m"], levels: { alertAt: 2 } });
  driver.send(ride).advanceTo(at("08:30"));
  expect(gist(driver.windows)).toEqual([
    ["31", at("08:00"), 1, 0],
    ["7", at("08:15"), 0, 1],
  ]);
  expect(driver.results).toContainEqual(expect.objectContaining({ station: 31, size: "day", unique_users: 1 }));
  expect(driver.alerts).toEqual([]);
  driver.send({ ...ride, id: "b", start: at("08:31"), end: at("08:50"), destination: 8 });
  expect(driver.alerts).toMatchObject([
    { station: "31", kind: "deficit", state: "open", opened: at("08:00"), first: true },
  ]);
  expect(driver.published("watermarks").map(({ stream_ms }) => stream_ms)).toEqual(
    ["08:03", "08:30", "08:31"].map((time) => Date.parse(at(time))),
  );
});

test("an open trip departs at once, and is in the ledger only when it has ended, once", () => {
  const driver = testDriver().send({ id: "a", start: ride.start, origin: 31 });
  expect([driver.ledger, driver.results[0]]).toMatchObject([{ counted: 0, open: 1 }, { departures: 1 }]);
  driver.send(ride).send(ride);
  expect(driver.ledger).toEqual({ read: 2, counted: 1, duplicates: 1, filtered: 0, rejected: 0 });
  expect(gist(driver.results.filter(({ size }) => size === "hour"))).toEqual([
    [31, at("08:00"), 1, 0],
    [7, at("08:00"), 0, 1],
  ]);
});

test("readings open and clear outages, also far in the future", () => {
  const reading = (time, more) => ({ station: "a", time: `2090-01-01T${time}`, bikes: 9, freeDocks: 9, ...more });
  const driver = testDriver({ timeZone: "UTC" });
  driver
    .send(reading("08:00", { bikes: 0 }))
    .send(reading("08:10"))
    .send(reading("08:20", { closed: true }));
  expect(driver.alerts.map(({ kind, state, minutes }) => [kind, state, minutes]).sort()).toEqual([
    ["closed", "open", 0],
    ["empty", "cleared", 10],
    ["low", "cleared", null],
  ]);
});

test.each([
  ["a Date", { start: new Date(ride.start), end: new Date(ride.end) }],
  ["Unix milliseconds", { start: Date.parse(ride.start), end: Date.parse(ride.end) }],
  ["local time", { start: "2024-05-06 08:03", end: "2024-05-06 08:20" }],
  ["a duration", { end: undefined, duration: 17 * 60 }],
])("a trip's times may be given as %s", (_, times) => {
  const windowsOf = (trip) =>
    testDriver({ windows: ["1m"] })
      .send(trip)
      .advanceTo(times.start ?? "2024-05-06").windows;
  expect(windowsOf({ ...ride, ...times })).toEqual(windowsOf(ride));
});

test("own tables, filters and text ids work, and two drivers share nothing", () => {
  const rides = table({ name: "rides", by: { weekday }, measures: { trips: count } });
  const all = (words) => words.table({ name: "all", by: {}, measures: { trips: words.count } });
  const [one, other] = [testDriver({ analysis: [rides, all], filters: { userTypes: [1] } }), testDriver()];
  one.send({ ...ride, origin: "HB-1", userType: 1 }, { ...ride, id: "b", userType: 2 });
  expect([one.tables.rides, one.tables.all]).toEqual([[{ weekday: "mon", trips: 1 }], [{ trips: 1 }]]);
  expect(new Set(one.results.map(({ station }) => station))).toEqual(new Set(["HB-1", 7]));
  expect([other.results, other.send(ride).ledger.counted]).toEqual([[], 1]);
});

test.each([
  [() => testDriver({ window: "15m" }), /options\.window is not valid/],
  [() => testDriver({ analysis: ["tables.mjs"] }), /reads no file/],
  [() => testDriver().send(ride, { ...ride, start: "noon" }), /Record 2 of this send is rejected: start/],
  [() => testDriver().send({ start: ride.start, from: 1, to: 2 }), /Record 1 .*no trip or reading\. A trip has/],
  [() => testDriver().send({ ...ride, start: "01/02/2024 08:00", end: "01/02/2024 08:09" }), /year first/],
  [() => testDriver().send({ id: "a", start: ride.start, origin: 5 }).send(ride), /another origin/],
  [() => testDriver().advanceTo("soon"), /advanceTo takes a time/],
  [() => testDriver().published("alert"), /results, windows, watermarks, alerts/],
])("a mistake is named (%#)", (mistake, message) => expect(mistake).toThrow(message));

test("simulate gives the same for a seed, and another day for another seed", () => {
  const [one, again, other] = [7, 7, 8].map((seed) => simulate({ seed, scale: 0.05 }));
  expect(again).toEqual(one);
  expect(other.trips[0]).not.toEqual(one.trips[0]);
  expect([one.stations.length, one.readings.length]).toEqual([180, 24 * 180]);
});

test("a driver that is sent a simulation, hour by hour, ends with the records of a replay of its files", async () => {
  const [simulation, folder] = [{ days: 2, seed: 3, scale: 0.2, firstDate: "2019-10-26" }, scratchFolder()];
  const options = { windows: ["60m/30m"], levels: { alertAt: 6 } };
  await simulateFiles(folder, { ...simulation, timed: true });
  const replayed = replay([folder], options);
  const keys = { results: resultKey, windows: windowKey, alerts: alertKey };
  const wanted = { results: [], windows: [], alerts: [] };
  for (const kind of Object.keys(keys)) replayed[kind].subscribe((record) => wanted[kind].push(record));
  const tables = await replayed.tables;

  const [{ trips, readings }, driver] = [simulate(simulation), testDriver(options)];
  for (const hour of new Set(readings.map(({ time }) => time.slice(0, 13))))
    driver.send([...readings, ...trips].filter(({ time, start }) => (time ?? start).startsWith(hour)));
  driver.advanceTo("2019-10-29");

  for (const [kind, keyOf] of Object.entries(keys)) {
    const lastValues = (records) =>
      Object.values(Object.fromEntries(records.map(({ first: _, ...record }) => [keyOf(record), record])))
        .filter(({ state }) => state !== "withdrawn")
        .map((record) => JSON.stringify(record))
        .sort();
    expect(driver[kind].length).toBeGreaterThan(100);
    expect(lastValues(driver[kind])).toEqual(lastValues(wanted[kind]));
  }
  expect(driver.tables.ages).toEqual(tables.ages);
});

test("an alert that opens within its hour is withdrawn if the hour ends below the level", () => {
  const driver = testDriver({ levels: { alertAt: 2 } });
  driver.send(ride, { ...ride, id: "b", destination: 8 });
  driver.send({ ...ride, id: "back", origin: 7, destination: 31 }).advanceTo(at("08:59"));
  expect(driver.alerts).toHaveLength(1);
  expect(driver.advanceTo(at("09:00")).alerts).toEqual([]);
  expect(driver.published("alerts").map(({ state, first, peak }) => [state, first, peak])).toEqual([
    ["open", true, 2],
    ["withdrawn", false, 2],
  ]);
});
