import { expect, test } from "vitest";
import { WINDOWS } from "../../domain/window.ts";
import { Processor } from "../../processors/processor.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";
import { TRIP_DAY } from "../../state/trips/trip-day.ts";
import {
  calendar,
  columnsOf,
  core,
  filesOf,
  lastTick,
  newTotals,
  resultsOf,
  rowsOf,
  settingsWith,
  tick,
} from "../support/core.ts";
import { times, trip } from "../support/trips.ts";

test("the hour that happens twice in October is two rows", () => {
  const files = resultsOf([
    trip("2019-10-27T00:00Z", 1, 2),
    trip("2019-10-27T01:00Z", 1, 2),
    trip("2019-10-27T22:00Z", 1, 1),
  ]);
  expect(rowsOf(files["station-hours/2019-10-27.csv"])).toEqual([
    "2019-10-27T02:00+02:00,1,1,0,1",
    "2019-10-27T02:00+02:00,2,0,1,-1",
    "2019-10-27T02:00+01:00,1,1,0,1",
    "2019-10-27T02:00+01:00,2,0,1,-1",
    "2019-10-27T23:00+01:00,1,1,1,0",
  ]);
});

test("a trip over the hour that March skips arrives at three, and that day ends after 23 hours", () => {
  const files = resultsOf([trip("2020-03-29T00:00Z", 1, 2, { durationS: 3600 }), trip("2020-03-29T22:00Z", 1, 1)]);
  expect(rowsOf(files["station-hours/2020-03-29.csv"])).toEqual([
    "2020-03-29T01:00+01:00,1,1,0,1",
    "2020-03-29T03:00+02:00,2,0,1,-1",
  ]);
  expect(rowsOf(files["station-days/2020-03-30.csv"])).toEqual(["2020-03-30,1,1,1,0,1"]);
});

test("unique users are empty with no codes, and 0 with no departures", () => {
  const files = resultsOf([
    ...times(3, () => trip("2020-04-22T08:00Z", 1, 3, { user: "same" })),
    trip("2020-04-22T08:00Z", 2, 3, { user: null }),
  ]);
  expect(rowsOf(files["station-days/2020-04-22.csv"])).toEqual([
    "2020-04-22,1,3,0,3,1",
    "2020-04-22,2,1,0,1,",
    "2020-04-22,3,0,4,-4,0",
  ]);
});

test("a tick closes the windows that end by its time, and no others", () => {
  const { feed } = core();
  const names = (...events) => Object.keys(filesOf(feed(...events))).filter((name) => name.startsWith("station-"));
  expect(names(trip("2020-04-22T08:00Z", 1, 2), tick("2020-04-22T08:59:59Z"))).toEqual([]);
  expect(names(tick("2020-04-22T09:00Z"))).toEqual(["station-hours/2020-04-22.csv"]);
  expect(names(tick("2020-04-22T21:59:59Z"))).toHaveLength(1);
  expect(names(tick("2020-04-22T22:00Z"))).toContain("station-days/2020-04-22.csv");
});

test("a late movement is added to its window, and its user is not counted twice", () => {
  const ride = () => trip("2020-04-22T08:00Z", 1, 2, { user: "same" });
  const files = filesOf(core().feed(ride(), tick("2021-01-01"), ride(), lastTick()));
  expect(rowsOf(files["station-days/2020-04-22.csv"])).toEqual(["2020-04-22,1,2,0,2,1", "2020-04-22,2,0,2,-2,0"]);
});

test("a paused replay's ticks change nothing, so nothing is written again", () => {
  const { feed } = core();
  const paused = tick("2020-04-22T09:30Z", { closesAll: true, speed: 0 });
  const { version } = feed(trip("2020-04-22T08:00Z", 1, 2), paused);
  expect(feed(paused, paused).version).toBe(version);
  expect(feed(tick("2020-04-22T10:00Z")).version).toBe(version + 1);
});

test.each([
  [{ userTypes: [2] }, { userType: 2 }, { userType: 1 }],
  [{ ageRanges: [3, 4] }, { ageRange: 3 }, { ageRange: 5 }],
  [{ origins: [1] }, { origin: 1 }, { origin: null }],
  [{ maxStation: 300 }, { destination: 300 }, { destination: 2008 }],
  [{ minDurationS: 120 }, { durationS: 120 }, { durationS: 119 }],
  [{ maxDurationS: 120 }, { durationS: 120 }, { durationS: 121 }],
  [{ season: "spring" }, { startMs: Date.parse("2020-03-19T23:00Z") }, { startMs: Date.parse("2020-03-19T22:00Z") }],
  [{ season: "summer" }, { startMs: Date.parse("2020-06-20T22:00Z") }, { startMs: Date.parse("2020-06-20T21:00Z") }],
  [{ season: "autumn" }, { startMs: Date.parse("2020-09-21T22:00Z") }, { startMs: Date.parse("2020-09-21T21:00Z") }],
  [{ season: "winter" }, { startMs: Date.parse("2020-12-20T23:00Z") }, { startMs: Date.parse("2020-12-20T22:00Z") }],
  [{ firstDay: 18374 }, { startMs: Date.parse("2020-04-21T22:00Z") }, { startMs: Date.parse("2020-04-21T21:00Z") }],
  [
    { lastDay: 18374 },
    { startMs: Date.parse("2020-04-22T21:00Z"), durationS: 7200 },
    { startMs: Date.parse("2020-04-22T22:00Z") },
  ],
])("the filter %j keeps or drops a trip with both its ends", (filters, inside, outside) => {
  const [kept, dropped] = [inside, outside].map((fields) => trip("2020-04-22T08:00Z", 1, 2, fields));
  const { "summary.json": summary, ...files } = resultsOf([kept, dropped], { filters });
  expect(JSON.parse(summary)).toMatchObject({ read: 2, counted: 1, filtered: 1 });
  expect(resultsOf([kept])).toEqual({ ...files, "summary.json": expect.any(String) });
});

test.each(Object.entries(WINDOWS))("the window %s is counted, survives the topic, and is stored", (name, window) => {
  const ride = trip("2020-04-22T08:00Z", 1, 2, { durationS: 30 });
  const processor = new Processor(settingsWith(), calendar);
  processor.handleAll(columnsOf([ride]), () => {});
  const values = encodeEmission({ partition: 0, offset: 0, panes: processor.handle(lastTick()) });
  const panes = Array.from(values, (value) => paneReader().read(Buffer.from(value)).pane);
  const store = new TemporaryStore();
  const totals = newTotals({ store });
  totals.fold({ partition: 0, offset: 0, panes });
  totals.trips.save();
  const stored = TRIP_DAY.load(store.read(`trips/${calendar.at(ride.startMs).day}`));
  expect(stored.flowsIn(name, window.numberAt(ride.startMs, calendar)).values()).toMatchObject([
    { station: 1, departures: 1, arrivals: 0 },
    { station: 2, departures: 0, arrivals: 1 },
  ]);
});
