import { describe, expect, test } from "vitest";
import { changeReader, core, filesOf, lastTick, resultsOf, rowsOf, tick } from "../support/core.ts";
import { reading, seeded, times, trip } from "../support/trips.ts";

const levels = { alertAt: 4 };
const at = (hour, day = 22) => `2020-04-${day}T${String(hour).padStart(2, "0")}:00+02:00`;
const leave = (count, time) => times(count, () => trip(time, 1, null));
const come = (count, time) => times(count, () => trip(time, null, 1));
const alerts = (totals) => rowsOf(filesOf(totals)["alerts.csv"]);

describe("from trips", () => {
  test("an alert opens at the level, clears at half, and may turn into its mirror image within the hour", () => {
    const rows = [...leave(3, at(7)), ...leave(1, at(8)), ...leave(2, at(9)), ...come(3, at(10)), ...come(7, at(11))];
    expect(alerts(core({ levels }).feed(...rows, lastTick()))).toEqual([
      `${at(8)},1,deficit,${at(11)},6`,
      `${at(11)},1,surplus,,4`,
    ]);
  });

  test("the running deficit starts again at midnight, where an open alert lapses", () => {
    const totals = core({ levels }).feed(...leave(5, at(23)), ...leave(3, at(0, 23)), lastTick());
    expect(alerts(totals)).toEqual([`${at(23)},1,deficit,,5`]);
    expect(totals.trips.alertsOn(18374)).toMatchObject([{ state: "lapsed", endMs: Date.parse(at(0, 23)) }]);
  });

  test("an hour is not judged before it is over, since its arrivals are still to come", () => {
    const { feed } = core({ levels });
    expect(alerts(feed(...leave(5, at(8)), tick("2020-04-22T08:05+02:00", { closesAll: true })))).toEqual([]);
    expect(feed(tick(at(9))).trips.alertsOn(18374)).toMatchObject([{ state: "open", peak: 5 }]);
  });

  test("a replay of an earlier month withdraws no alert of the later one", () => {
    const { feed } = core({ levels });
    feed(...leave(5, at(8)), lastTick());
    expect(
      alerts(feed(trip("2020-01-05", 1, 2), tick("2020-01-05", { replay: "earlier", closesAll: true }))),
    ).toHaveLength(1);
  });

  test("late data that moves an alert's start withdraws the old one", () => {
    const { feed } = core({ levels });
    const changes = changeReader();
    const starts = (totals) => changes(totals).map(({ alert, withdrawn }) => [alert.startMs, withdrawn]);
    expect(starts(feed(...leave(5, at(9)), lastTick()))).toEqual([[Date.parse(at(9)), false]]);
    expect(starts(feed(lastTick()))).toEqual([]);
    expect(starts(feed(...leave(4, at(8)), lastTick()))).toEqual([
      [Date.parse(at(9)), true],
      [Date.parse(at(8)), false],
    ]);
  });
});

describe("from stock", () => {
  const time = (clock) => `2019-07-02T${clock}+02:00`;
  const readings = [
    reading(time("00:30:00"), "7", 9, 11),
    reading(time("01:10:00"), "7", 2, 18),
    reading(time("01:30:27"), "7", 0, 20),
    reading(time("02:30:00"), "7", 0, 20),
    reading(time("05:30:01"), "7", 0, 20),
    reading(time("06:30:00"), "7", 9, 0, true),
    reading(time("09:30:00"), "7", 20, 0),
    reading(time("10:00:59"), "7", 20, 0),
  ];

  test("an outage runs to the next state, or ends at the last reading before three silent hours", () => {
    expect(rowsOf(resultsOf(readings)["outages.csv"])).toEqual([
      `7,${time("01:30:27")},empty,${time("02:30:00")},59`,
      `7,${time("05:30:01")},empty,${time("06:30:00")},59`,
      `7,${time("06:30:00")},closed,${time("09:30:00")},180`,
      `7,${time("09:30:00")},full,,30`,
    ]);
  });

  test("neither silence nor a closed station's counts clear a low alert", () => {
    const found = changeReader()(core().feed(...readings, lastTick())).map(({ alert }) => alert);
    expect(found.filter(({ peak }) => peak !== null)).toMatchObject([
      { kind: "low", startMs: Date.parse(time("01:10:00")), endMs: Date.parse(time("09:30:00")), peak: 0 },
      { kind: "crowded", startMs: Date.parse(time("09:30:00")), state: "open" },
    ]);
  });

  test("a stock hour shows its last reading, against the day's first", () => {
    expect(rowsOf(resultsOf(readings)["stock-hours/2019-07-02.csv"]).slice(0, 2)).toEqual([
      "2019-07-02T00:00+02:00,7,9,11,ok,0",
      "2019-07-02T01:00+02:00,7,0,20,empty,9",
    ]);
  });

  test.each([1, 2, 3])("readings in any order, and repeated, give the same files (seed %i)", (seed) => {
    const { feed, totals } = core();
    for (const one of seeded(seed).shuffled([...readings, ...readings])) filesOf(feed(one, lastTick()));
    expect(filesOf(totals)).toEqual(resultsOf(readings));
  });

  test("a feed's station id stays text in a CSV cell", () => {
    const files = resultsOf([reading(time("00:30:00"), '=SUM(1,"a")\x1b[2J', 0, null)]);
    expect(rowsOf(files["outages.csv"])).toEqual([`"'=SUM(1,""a"")\ufffd[2J",${time("00:30:00")},empty,,0`]);
  });
});
