import { describe, expect, test } from "vitest";
import { compile } from "../../analyses/own/compile.ts";
import * as words from "../../analyses/own/vocabulary.ts";
import { parseDate } from "../../domain/calendar.ts";
import { stationKey } from "../../domain/station.ts";
import { Board } from "../../monitor/view/board.ts";
import { noticeOf } from "../../sinks/notices/notice.ts";
import { resultsSince } from "../../sinks/results.ts";
import { Learner } from "../../vans/live/learner.ts";
import {
  calendar,
  core,
  filesOf,
  lastTick,
  newTotals,
  resultsOf,
  rowsOf,
  settingsWith,
  tick,
} from "../support/core.ts";
import { Disk } from "../support/stores.ts";
import { HOUR, reading, seeded, someTrips, times, trip } from "../support/trips.ts";

const table = (files, name) => rowsOf(files[`tables/${name}.csv`]);
const totalsOf = (rows, options = {}) => core(options).feed(...rows, lastTick());
function ownRows(rows, definition, filters = {}) {
  const own = compile({ name: "own", ...definition });
  return totalsOf(rows, { settings: { ...settingsWith(filters), ownTables: [own] } }).table(own).rows;
}

describe("a duration that is negative or over 24 hours", () => {
  const lasting = (...seconds) => seconds.map((durationS) => trip("2020-04-22T10:00+02:00", 1, 2, { durationS }));
  const trips = lasting(-1, 0, 600, 86_400, 86_401, 88 * 86_400);

  test("is in no mean or median, but its trip counts and arrives", () => {
    const files = resultsOf(trips);
    expect(table(files, "days")).toEqual(["2020-04-22,6,6,29000.00"]);
    expect(table(files, "weekdays")).toEqual(["wed,1,6,6.00,29000.00,600"]);
    expect(table(files, "ages")).toEqual(["4,6,100.00,29000.00,600"]);
    expect(table(files, "routes-by-age")).toEqual(["1,2,4,6,29000.00"]);
    expect(rowsOf(files["station-days/2020-07-19.csv"])).toEqual(["2020-07-19,2,0,1,-1,0"]);
    expect(JSON.parse(files["summary.json"])).toMatchObject({ counted: 6, implausible_durations: 3, warnings: [] });
  });

  test("leaves the cells empty where there is no other", () => {
    const files = resultsOf(lasting(-1));
    expect([table(files, "user-types"), table(files, "routes-by-age")]).toEqual([["1,1,100.00,,"], ["1,2,4,1,"]]);
  });

  test("is left out of a user's own measures", () => {
    const measures = {
      trips: words.count,
      mean: words.meanDuration,
      own: { of: (row) => row.durationS / row.timedTrips },
    };
    expect(ownRows(trips, { by: { hour: words.hour }, measures })).toEqual([[10, 6, 29_000, 29_000]]);
  });
});

test("staff have no age, in the tables and for the filter", () => {
  const trips = [3, 3, 1].map((userType) => trip("2020-04-22T10:00Z", 1, 2, { userType, ageRange: 1 }));
  const ages = (filters) => table(resultsOf(trips, { filters }), "ages").map((row) => row.split(",", 2).join());
  expect(ages({})).toEqual(["0,2", "1,1"]);
  expect([ages({ ageRanges: [0] }), ages({ ageRanges: [1] })]).toEqual([["0,2"], ["1,1"]]);
});

describe("a filter that leaves no trip on a date", () => {
  // Four Wednesdays. The filter keeps the trips of one, and the last has no user codes.
  const trips = [
    trip("2019-04-03T10:00Z", 1, 2),
    ...times(6, () => trip("2020-04-01T10:00Z", 1, 2, { userType: 2 })),
    trip("2020-04-08T10:00Z", 1, 2),
    trip("2020-04-15T10:00Z", 1, 2, { user: null }),
  ];
  const filters = { userTypes: [2] };

  test("shrinks neither the days, the years, nor those that have codes", () => {
    const files = resultsOf(trips, { filters });
    expect(table(files, "weekdays")).toEqual(["wed,4,6,2.00,600.00,600"]);
    expect(table(files, "months")).toEqual(["2020-04,3,6,6,3.00"]);
    expect(table(files, "calendar-months")).toEqual(["4,2,6,3.00"]);
    expect(table(files, "stations-by-weekday")).toEqual(["1,wed,6,0,1.50,0.00", "2,wed,0,6,0.00,1.50"]);
    const measures = { days: words.dayCount, users: words.meanDailyUsers };
    expect(ownRows(trips, { by: { type: words.dayType }, measures }, filters)).toEqual([["weekday", 4, 2]]);
  });

  test("does shrink them if it is a filter on dates", () => {
    const files = resultsOf(trips, { filters: { ...filters, lastDay: parseDate("2020-04-08") } });
    expect(table(files, "weekdays")).toEqual(["wed,3,6,2.00,600.00,600"]);
  });

  test("leaves that date in the dashboard's usual day", () => {
    const board = new Board(totalsOf(trips, { filters }));
    const detail = board.detailAt(Date.parse("2020-04-22T20:00Z"), "1");
    expect([detail.usualDays, detail.hours[12].usual.departures]).toEqual([4, 1.5]);
  });
});

describe("a date with only early trips", () => {
  const early = (date) => times(2, () => trip(`${date}T01:00+02:00`, 1, 2));

  test("joins the means when a later file makes it a day, whatever the store has pruned", ({ onTestFinished }) => {
    const disk = new Disk();
    onTestFinished(() => disk.remove());
    const means = (totals) => table(filesOf(totals), "stations-by-weekday")[0];
    const { totals, feed } = core({ store: disk.open() });
    feed(...early("2020-04-24"), trip("2020-04-24T10:00Z", 1, 2), ...early("2020-05-01"), lastTick());
    totals.checkpoint();
    expect(means(totals)).toBe("1,fri,5,0,3.00,0.00");
    feed(trip("2020-05-01T10:00Z", 1, 2), ...early("2020-05-08"), lastTick()).checkpoint();
    expect(means(newTotals({ store: disk.open() }))).toBe("1,fri,8,0,3.00,0.00");
  });

  test("does not teach the live vans that nobody rides in its other hours", () => {
    const rateAtNoon = (more) => {
      const nowMs = Date.parse("2020-05-04T00:00+02:00");
      const rows = [...times(30, () => trip("2020-04-30T12:00+02:00", 1, 2)), ...more];
      const totals = core().feed(...rows, tick(nowMs, { closesAll: true }));
      const learner = new Learner(calendar, null);
      for (let isLearning = true; isLearning; ) {
        const steps = learner.learnNext(totals, nowMs);
        let step = steps.next();
        while (!step.done) step = steps.next();
        isLearning = step.value;
      }
      return learner.rates.perHour("1", 0, 24);
    };
    expect(rateAtNoon([])).toBeGreaterThan(2);
    expect(rateAtNoon(early("2020-05-01"))).toBe(rateAtNoon([]));
  });
});

describe.each([1, 2])("an area (seed %i)", (seed) => {
  const from = "2019-10-25T20:00Z";
  const { pick } = seeded(seed);
  // Station 3 falls silent while it is empty, and only stations outside the area show that time has gone on.
  const stock = times(40, (hour) =>
    ["1", "3", "9"].flatMap((station) => {
      const bikes = station === "3" && hour >= 29 ? 0 : pick([0, 1, 5, 8]);
      return station !== "9" && hour > 30 ? [] : [reading(Date.parse(from) + hour * HOUR, station, bikes, 8 - bikes)];
    }),
  ).flat();
  const rows = [...someTrips(seed, { count: 400, from }), ...stock];
  const [area, levels] = [[1, 3, 4], { alertAt: 3 }];
  const [whole, part] = [{}, { area }].map((filters) => totalsOf(rows, { filters, levels }));
  const isIn = (station) => area.includes(Number(station));

  test("has exactly an unfiltered run's rows for its stations, in every file of stations", () => {
    const [all, own] = [filesOf(whole), filesOf(part)];
    const columnOf = (name) => (name.endsWith(".txt") ? 0 : all[name].split("\n")[0].split(",").indexOf("station"));
    const names = Object.keys(all).filter((name) => columnOf(name) >= 0 && !name.includes("busiest"));
    expect(names).toEqual(expect.arrayContaining(["alerts.csv", "outages.csv", "stock-hours/2019-10-26.csv"]));
    for (const name of names) {
      const linesOf = (text = "") => text.split("\n").slice(name.endsWith(".txt") ? 0 : 1, -1);
      const wanted = linesOf(all[name]).filter((line) => isIn(line.split(/[,\t]/)[columnOf(name)]));
      expect(linesOf(own[name]), name).toEqual(wanted);
    }
    expect(rowsOf(own["outages.csv"]).at(-1)).toMatch(/^3,.*,empty,2019-10-27T03:00:00\+01:00,/);
  });

  test("has those records and alerts too, and counts the trips with either end in it", () => {
    const records = (totals) => [...resultsSince(totals, 0)].flat();
    const alerts = (totals) => [...totals.alertChangesSince(0)].flat().map(({ alert }) => alert);
    for (const read of [records, alerts])
      expect(read(part)).toEqual(read(whole).filter(({ station }) => isIn(station)));
    const touching = [...new Set(rows)].filter(({ origin, destination }) => isIn(origin) || isIn(destination));
    expect(part.ledger.counted).toBe(touching.length);
    expect(part.stock.readingCount).toBe(62);
  });

  test("is all that the dashboard shows, at any moment", () => {
    for (const hour of [5, 12, 20]) {
      const [all, own] = [whole, part].map((totals) => new Board(totals).viewAt(Date.parse(from) + hour * HOUR));
      expect(own.stations).toEqual(all.stations.filter(({ id }) => isIn(id)));
      expect(own.openAlerts).toEqual(all.openAlerts.filter(({ station }) => isIn(station)));
      expect(own.recentAlerts.filter(({ station }) => !isIn(station))).toEqual([]);
    }
  });
});

test("the dashboard of an area that only receives bikes takes its deficits from trips, as the city's does", () => {
  const rows = [...times(3, () => trip("2020-06-20T10:00Z", 1, 2)), reading("2020-06-20T10:00Z", "2", 4, 4)];
  const view = new Board(totalsOf(rows, { filters: { area: [2] } })).viewAt(Date.parse("2020-06-20T12:00Z"));
  expect(view).toMatchObject({ deficitFrom: "trips", stations: [{ id: "2", runningDeficit: -3 }] });
});

test("in an area, the service report pairs a station only with its true nearest neighbour", () => {
  const named = [0, 1, 5, 6].map((north, i) => ({
    kind: "station",
    station: { id: `${i + 1}`, place: { latitude: 40 + north / 100, longitude: -3.7 } },
  }));
  const rows = [...named, ...named.map(({ station }) => reading("2020-06-20T10:00Z", station.id, 0, 8))];
  const { value } = totalsOf(rows, { filters: { area: [2, 3, 4] } })
    .serviceLevels()
    .next();
  expect(value.stations.map(({ neighbour }) => neighbour?.station)).toEqual([undefined, "4", "3"]);
});

test("a notice says which trips its deficits are among", () => {
  const alert = { station: "1", kind: "deficit", state: "open", opened: "2020-04-22T08:00+02:00", opened_ms: 0 };
  const { text } = JSON.parse(noticeOf([alert], newTotals({ filters: { origins: [1] } })).body);
  expect(text).toContain("\nLosses and gains are among the trips that start at station id 1.\n");
});

describe("stock", () => {
  const readings = ["19T23:00", "20T00:00", "20T23:59", "21T00:00", "22T00:00"].map((time) =>
    reading(`2020-06-${time}+02:00`, "1", 0, 8),
  );
  const summaryOf = (filters) => JSON.parse(resultsOf(readings, { filters })["summary.json"]);

  test.each([
    [{ firstDay: parseDate("2020-06-20"), lastDay: parseDate("2020-06-20") }, 2, ["from 2020-06-20", "to 2020-06-20"]],
    [{ season: "summer" }, 2, ["season: summer"]],
    [{ userTypes: [2], ageRanges: [1], minDurationS: 60, origins: [7], maxStation: 0 }, 5, []],
  ])("under %o has %i readings", (filters, stock_readings, stock_filters) => {
    expect(summaryOf(filters)).toMatchObject({ stock_readings, stock_filters, warnings: [] });
  });

  test("is not missing on the dates of other seasons", () => {
    const rows = ["2020-06-20", "2021-03-20"].map((date) => reading(`${date}T10:00Z`, "1", 0, 8));
    expect(JSON.parse(resultsOf(rows, { filters: { season: "spring" } })["summary.json"]).warnings).toEqual([]);
  });

  test("sums the seconds of its outages, and rounds down once", () => {
    const startMs = Date.parse("2020-06-20T10:00Z");
    const flickering = times(6, (i) => reading(startMs + 50_000 * i, "1", i % 2, 8));
    const files = resultsOf([
      ...flickering,
      reading(startMs + 300_000, "1", 0, 8),
      reading(startMs + 335_000, "1", 0, 8),
    ]);
    expect(rowsOf(files["outages.csv"]).map((row) => row.at(-1))).toEqual(["0", "0", "0", "0"]);
    expect(table(files, "service")).toEqual(["1,5,3,0,0,4"]);
  });
});

test("no file of trips or stock holds an id that a spreadsheet would run", () => {
  const rows = times(30, () => trip("2020-04-22T10:00Z", stationKey("=1+1"), 2));
  const files = resultsOf([...rows, reading("2020-04-22T10:00Z", "=1+1", 0, 8)]);
  expect(files["deficit/2020/04_deficit.txt"]).toBe("2\t2\t-30\n'=1+1\t2\t30\n");
  for (const [name, text] of Object.entries(files)) expect(text, name).not.toMatch(/(?<!')=1\+1/);
});
