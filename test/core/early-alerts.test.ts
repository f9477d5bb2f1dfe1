import { expect, onTestFinished, test } from "vitest";
import { testDriver } from "../../api/testing/index.ts";
import { DEFAULT_LEVELS, identityOf } from "../../domain/alert.ts";
import { HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { Processor } from "../../processors/processor.ts";
import { Journal } from "../../state/journal.ts";
import { calendar, changeReader, core, filesOf, newTotals, playRows, rowsOf, tick } from "../support/core.ts";
import { naiveFiles } from "../support/naive.ts";
import { Disk } from "../support/stores.ts";
import { seeded, someTrips, times, trip } from "../support/trips.ts";

const at = (time: string) => Date.parse(`2020-04-22T${time}+02:00`);
const now = (time: string) => tick(at(time), { replay: null, progress: null, closesAll: true });
const leave = (count: number, time: string) => times(count, () => trip(at(time), 1, null));
const come = (count: number, time: string) =>
  times(count, () => trip(at(time) - MINUTE_MS, null, 1, { durationS: 60 }));

/** `step` feeds rows, and says what a reader of changes then learns. */
function watching() {
  const { totals, feed } = core({ levels: { alertAt: 4 } });
  const changes = changeReader();
  const step = (...rows) =>
    changes(feed(...rows)).map(({ alert: { kind, startMs, state, peak }, withdrawn }) =>
      [kind, calendar.minuteText(startMs).slice(11, 16), withdrawn ? "withdrawn" : `${state} ${peak}`].join(" "),
    );
  return { totals, step, file: () => rowsOf(filesOf(totals)["alerts.csv"]) };
}

/** Each step sends trips of station 1, and says what is published once the time is reached. */
function driving() {
  const driver = testDriver({ levels: { alertAt: 4 } });
  return (time: string, ...trips) => {
    const before = driver.published("alerts").length;
    const plain = trips.flat().map(({ startMs, durationS, origin, destination }) => ({
      start: startMs,
      duration: durationS,
      origin,
      destination,
    }));
    return driver
      .send(plain)
      .advanceTo(at(time))
      .published("alerts")
      .slice(before)
      .map(({ kind, opened, state, peak }) => `${kind} ${opened.slice(11, 16)} ${state} ${peak}`);
  };
}

test("an alert opens when the level is reached, with the key and the last value of the hour's end", () => {
  const step = driving();
  expect(step("08:01", leave(3, "07:50"))).toEqual([]);
  expect(step("08:02", leave(1, "08:02"))).toEqual(["deficit 08:00 open 4"]);
  expect(step("08:03", leave(3, "08:03"))).toEqual(["deficit 08:00 open 7"]);
  expect(step("08:59", come(2, "08:40"))).toEqual([]);
  expect(step("09:00")).toEqual(["deficit 08:00 open 5"]);
  expect(step("09:10", leave(1, "09:10"))).toEqual([]);
});

test("it stays open to the hour's end, and is then withdrawn as a recovery if the station is below the level", () => {
  const { totals, step, file } = watching();
  expect(step(...leave(4, "08:02"), now("08:02"))).toEqual(["deficit 08:00 open 4"]);
  for (const rows of [come(4, "08:10"), leave(4, "08:10"), come(1, "08:10")])
    expect(step(...rows, now("08:10"))).toEqual([]);
  const [alert] = totals.openAlerts;
  expect([totals.trips.findRecovered(alert), file()]).toEqual([undefined, []]);
  expect(step(now("09:00"))).toEqual(["deficit 08:00 withdrawn"]);
  expect(totals.trips.findRecovered(alert)).toMatchObject({ state: "cleared", endMs: at("09:00"), peak: 4 });
  expect(file()).toEqual([]);
});

test("a late trip of the hour before opens it too, and a surplus is the mirror image", () => {
  const step = driving();
  expect(step("08:03", come(3, "08:02"))).toEqual([]);
  expect(step("08:04", come(1, "07:59"))).toEqual(["surplus 08:00 open 4"]);
});

test("starts that are known only to the hour open nothing before its end", () => {
  const step = driving();
  expect(step("08:30", leave(9, "08:00"))).toEqual([]);
  expect(step("09:00")).toEqual(["deficit 08:00 open 9"]);
});

test("a higher level withdraws an early alert, and that is no recovery", () => {
  const { totals, step } = watching();
  step(...leave(4, "08:02"), now("08:02"));
  const [alert] = totals.openAlerts;
  totals.choose({ levels: { ...DEFAULT_LEVELS, alertAt: 5 }, catalogue: { describe: () => new Map() } });
  expect(step(now("09:00"))).toEqual(["deficit 08:00 withdrawn"]);
  expect(totals.trips.findRecovered(alert)).toBeUndefined();
});

test.each(times(6, (seed) => seed))(
  "seed %i: with restarts, an alert is open as soon as the level is seen, never flaps, and changes no file",
  async (seed) => {
    const [random, disk, levels] = [seeded(seed), new Disk(), { alertAt: 3 }];
    onTestFinished(() => disk.remove());
    const trips = someTrips(seed, { count: 150, hours: 8, stations: 3 }).map((each) => ({
      ...each,
      startMs: each.startMs + 1000,
      durationS: each.durationS % 5400,
    }));
    const open = () => {
      const store = disk.open();
      const totals = newTotals({ levels, store, cacheBytes: seed % 2 ? 0 : 2 ** 24 });
      return { totals, journal: new Journal(totals, store) };
    };
    let { totals, journal } = open();
    const processor = new Processor(totals.settings, calendar);
    let [before, early] = [[], 0];
    for (const batch of await playRows(trips, { speed: 1500 })) {
      for (const fact of batch.facts) processor.handle(fact);
      journal.commit([{ partition: 0, offset: totals.lastOffset(0) + 1, panes: processor.handle(batch.tick) }]);
      if (random.chance(0.1)) journal.checkpoint();
      if (random.chance(0.2)) ({ totals, journal } = open());
      if (batch.tick.ended) break;

      const { streamMs } = batch.tick;
      const { openAlerts } = totals;
      for (const alert of before.filter(({ startMs }) => streamMs < startMs + HOUR_MS))
        expect(openAlerts.map(identityOf)).toContain(identityOf(alert));
      for (const [station, deficit] of totals.trips.at(calendar.at(streamMs).day, streamMs, true).runningDeficits) {
        const wanted = { station: String(station), kind: deficit > 0 ? "deficit" : "surplus" };
        if (Math.abs(deficit) >= levels.alertAt) expect(openAlerts).toContainEqual(expect.objectContaining(wanted));
      }
      before = openAlerts.filter(({ isEarly }) => isEarly);
      early += before.length;
    }
    expect(early).toBeGreaterThan(0);
    expect(filesOf(totals)["alerts.csv"]).toBe(naiveFiles(trips, levels.alertAt)["alerts.csv"]);
  },
);
