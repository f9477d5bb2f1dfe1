import { describe, expect, test } from "vitest";
import { daysByType, STARTS } from "../../analyses/coverage.ts";
import { deficitOnDays } from "../../analyses/tables/stations.ts";
import { departuresPane } from "../../analyses/uncorrected.ts";
import { Calendar } from "../../domain/calendar.ts";
import { Processor } from "../../processors/processor.ts";
import { meanDeficits } from "../../vans/plan/plan.ts";
import { changeReader, core, factsOf, filesOf, lastTick, newTotals, resultsOf, rowsOf, tick } from "../support/core.ts";
import { reading, seeded, someTrips, times, trip } from "../support/trips.ts";

/** `old` leaves out the tally that format 1 did not have, and adds the one that stands in for it. */
function totalsOf(rows, { timeZone = "Europe/Madrid", old = false } = {}) {
  const calendar = new Calendar(timeZone);
  const { settings } = newTotals();
  const catalogue = { describe: (named) => new Map(named.map((station) => [station.id, station])), idsIn: () => [] };
  const totals = newTotals({ settings: { ...settings, timeZone }, calendar, catalogue });
  const processor = new Processor(totals.settings, calendar);
  for (const [offset, event] of factsOf([...rows, lastTick()]).entries()) {
    const asOld = (pane) => (pane.name === STARTS.name ? [] : [pane, ...departuresPane(pane, calendar)]);
    const panes = processor.handle(event)?.flatMap((pane) => (old ? asOld(pane) : [pane]));
    if (panes) totals.fold({ partition: 0, offset, panes });
  }
  return totals;
}

const table = (totals, name) => rowsOf(filesOf(totals)[`tables/${name}.csv`]);

describe.each([
  ["a new pipeline", false],
  ["a pipeline of format 1", true],
])("in %s", (_, old) => {
  const spill = [
    ...times(8, () => trip("2020-04-24T10:00+02:00", 1, 2)),
    ...times(2, () => trip("2020-05-01T01:00+02:00", 1, 2)),
  ];

  test("the hours that a file runs into the next month are no day, and their trips are in totals only", () => {
    const totals = totalsOf(spill, { old });
    expect(table(totals, "stations-by-weekday")).toEqual(["1,fri,10,0,8.00,0.00", "2,fri,0,10,0.00,8.00"]);
    expect(table(totals, "weekdays")).toEqual(["fri,1,10,8.00,600.00,600"]);
    expect(table(totals, "months")).toEqual(["2020-04,1,8,8,8.00", "2020-05,0,2,2,"]);
    expect(table(totals, "calendar-months")).toEqual(["4,1,8,8.00", "5,0,2,"]);
  });

  test("a mean over no day is empty, and gives the vans nothing to do", () => {
    const totals = totalsOf([trip("2020-05-01T02:59:59+02:00", 1, 2)], { old });
    expect(table(totals, "stations-by-weekday")).toEqual(["1,fri,1,0,,", "2,fri,0,1,,"]);
    expect(meanDeficits(totals.table(deficitOnDays), daysByType(totals.coverage))).toEqual([]);
  });

  test("a day without user codes does not dilute the mean of users", () => {
    const trips = [trip("2020-04-17T10:00Z", 1, 2, { user: null }), ...times(3, () => trip("2020-04-24T10:00Z", 1, 2))];
    expect(table(totalsOf(trips, { old }), "months")).toEqual(["2020-04,2,4,3,3.00"]);
  });

  test.each([
    ["Europe/Madrid", "03:00+02:00", 1, 1],
    ["Europe/Madrid", "03:00+02:00", null, 1],
    ["Europe/Madrid", "02:59+02:00", null, 0],
    ["Asia/Kolkata", "03:10+05:30", 1, 1],
    ["Asia/Kolkata", "02:50+05:30", 1, 0],
    ["Asia/Kolkata", "00:10+05:30", 1, 0],
    ["Asia/Kolkata", "23:50+05:30", 1, 1],
  ])("in %s a start at %s from station %s makes %i days", (timeZone, time, origin, days) => {
    const trips = [trip("2020-04-01T12:00Z", 1, 2), trip(`2020-05-01T${time}`, origin, 2)];
    const months = table(totalsOf(trips, { timeZone, old }), "months");
    expect(months.map((row) => row.split(",", 2).join())).toEqual(["2020-04,1", `2020-05,${days}`]);
  });
});

test.each(["Europe/Madrid", "Asia/Kathmandu"])("old and new panes give the same tables in %s", (timeZone) => {
  for (let seed = 1; seed <= 5; seed++) {
    const trips = someTrips(seed, { from: "2019-10-25T05:00Z", hours: 64 + seed });
    expect(filesOf(totalsOf(trips, { timeZone, old: true }))).toEqual(filesOf(totalsOf(trips, { timeZone })));
  }
});

test("in Asia/Kolkata a user is on the date of the trip, while the station's day keeps its whole hours", () => {
  const trips = [trip("2020-04-30T23:40+05:30", 1, 2), ...times(2, () => trip("2020-05-01T00:10+05:30", 1, 2))];
  const totals = totalsOf(trips, { timeZone: "Asia/Kolkata" });
  expect(table(totals, "days")).toEqual(["2020-04-30,1,1,600.00", "2020-05-01,2,2,600.00"]);
  expect(table(totals, "months")).toEqual(["2020-04,1,1,1,1.00", "2020-05,0,2,2,"]);
  expect(rowsOf(filesOf(totals)["station-days/2020-04-30.csv"])).toEqual([
    "2020-04-30,1,3,0,3,3",
    "2020-04-30,2,0,3,-3,0",
  ]);
});

test("each thing told of a station is the latest by event time, in whatever order it comes", () => {
  const told = (time: string, fields) => [
    {
      kind: "station",
      station: { id: "1", name: null, number: null, place: null, district: null, capacity: null, ...fields },
    },
    trip(time, 1, 1),
  ];
  const news = [
    told("2021-07-01T10:00Z", { name: "Old", capacity: 24 }),
    told("2022-07-01T10:00Z", { name: "New" }),
    told("2022-07-01T10:00Z", { name: "Also new" }),
    told("2023-07-01T10:00Z", { number: "1a" }),
  ];
  for (let seed = 1; seed <= 8; seed++)
    expect(table(totalsOf(seeded(seed).shuffled(news).flat()), "stations")).toEqual(["1,New,1a,,,,24"]);
});

describe("a station that stops reporting", () => {
  const at = (time: string, station: string, bikes: number) => reading(`2019-07-02T${time}+02:00`, station, bikes, 5);
  const emptied = [at("08:00", "1", 0), at("09:00", "1", 0)];

  test("is still in its outage after three hours, and out of it a second later", () => {
    expect(rowsOf(resultsOf([...emptied, at("12:00:00", "2", 9)])["outages.csv"])).toEqual([
      "1,2019-07-02T08:00:00+02:00,empty,,60",
    ]);
    expect(rowsOf(resultsOf([...emptied, at("12:00:01", "2", 9)])["outages.csv"])).toEqual([
      "1,2019-07-02T08:00:00+02:00,empty,2019-07-02T09:00:00+02:00,60",
    ]);
  });

  test("has its outage cleared for the alerts' readers, and opened again if its readings were only late", () => {
    const { feed } = core();
    const changes = changeReader();
    const after = (...readings) =>
      changes(feed(...readings, tick(0, { closesAll: true }))).flatMap(({ alert }) =>
        alert.kind === "empty" ? [[alert.state, alert.minutes]] : [],
      );
    expect(after(...emptied)).toEqual([["open", 60]]);
    expect(after(at("13:00", "2", 9))).toEqual([["cleared", 60]]);
    expect(after(at("11:00", "1", 0))).toEqual([["open", 180]]);
  });

  test("service.csv leaves its silences out of the minutes observed", () => {
    const later = [reading("2019-07-02T14:00+02:00", "1", 7, 0), reading("2019-07-02T14:30:59+02:00", "1", 7, 0, true)];
    const files = resultsOf([...emptied, ...later, at("14:45", "1", 3), at("14:00", "=x", 3)]);
    expect(files["tables/service.csv"]).toBe(
      "station,observed_minutes,empty_minutes,full_minutes,closed_minutes,outages\n1,105,60,30,14,2\n'=x,0,0,0,0,0\n",
    );
    expect(resultsOf([trip(0, 1, 2)])).not.toHaveProperty(["tables/service.csv"]);
  });
});

test("stations.csv has every station, with names as text and coordinates as numbers", () => {
  const place = { latitude: 40.4, longitude: -3.7 };
  const station = { id: "10", name: '=Sol, "A"', number: "1a", place, district: "Chamberí", capacity: 24 };
  const files = resultsOf([{ kind: "station", station }, trip("2020-04-22T10:00Z", 10, 9)]);
  expect(rowsOf(files["tables/stations.csv"])).toEqual(["9,,,,,,", `10,"'=Sol, ""A""",1a,40.4,-3.7,Chamberí,24`]);
});
