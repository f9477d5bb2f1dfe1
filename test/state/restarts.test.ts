/** The fold on a real store with a cache of one day, against one that holds everything in memory and never stops. */
import { describe, expect, onTestFinished, test } from "vitest";
import { identityOf } from "../../domain/alert.ts";
import { Forecaster } from "../../forecast/forecaster.ts";
import { Board } from "../../monitor/view/board.ts";
import { Processor } from "../../processors/processor.ts";
import { resultKey } from "../../schemas/outputs.ts";
import { resultsSince } from "../../sinks/results.ts";
import { Journal } from "../../state/journal.ts";
import { listOutages } from "../../state/stock/outage-list.ts";
import { calendar, factsOf, filesOf, lastTick, newTotals, rowsOf, settingsWith, tick } from "../support/core.ts";
import { naiveOutages } from "../support/naive-stock.ts";
import { Disk } from "../support/stores.ts";
import { HOUR, reading, seeded, someTrips, times } from "../support/trips.ts";

const FROM = Date.parse("2019-10-22T20:00Z");
const HOURS = 14 * 24;
const STATIONS = ["1", "2", "JC105"];
const levels = { alertAt: 2 };

/** Two weeks across a change of the clocks and of the month, with silences of hours and of days. In time order. */
function someStock(random, { absences }) {
  const entries = STATIONS.flatMap((station) => {
    const own = [];
    let bikes = 3;
    for (let timeMs = FROM; timeMs < FROM + HOURS * HOUR; ) {
      if (random.chance(0.3)) bikes = random.pick([0, 0, 1, 3, 6, 8, 8]);
      const reason = random.pick(["silent", "retired"]);
      if (absences && random.chance(0.02)) own.push({ kind: "absence", station, timeMs, reason });
      else own.push(reading(timeMs, station, bikes, 8 - bikes, random.chance(0.03)));
      timeMs += 1000 * (1 + random.below(3600 * (random.chance(0.02) ? 90 : 4)));
    }
    return own;
  });
  return entries.sort((a, b) => a.timeMs - b.timeMs);
}

const timeOf = (row) => row.timeMs ?? row.startMs;

/** In batches, some of which come days late. Each closes all windows, as a live source's do. */
function emissionsOf(rows, random) {
  const batches = [];
  const facts = rows
    .toSorted((a, b) => timeOf(a) - timeOf(b))
    .flatMap((row) => (row.kind === "trip" ? factsOf([row]) : [row]));
  while (facts.length > 0) batches.push(facts.splice(0, 1 + random.below(30)));
  const late = batches.map((batch, i) => [i + (random.chance(0.2) ? random.below(40) : 0), batch]);
  const processor = new Processor(settingsWith(), calendar);
  let offset = 0;
  const emit = (event) => ({ partition: 0, offset: ++offset, panes: processor.handle(event) });
  const emissions = late
    .sort((a, b) => a[0] - b[0])
    .map(([, batch], i) => {
      batch.forEach(emit);
      return emit(tick(FROM + (i / late.length) * HOURS * HOUR, { closesAll: true }));
    });
  return [...emissions, emit(lastTick())];
}

function undisturbed(emissions) {
  const totals = newTotals({ levels, cacheBytes: Infinity });
  for (const emission of emissions) totals.fold(emission);
  return totals;
}

/** A reader that keeps a copy by asking only for what is new to it, as a topic does. */
class Mirror {
  alerts = new Map();
  results = new Map();
  #version = 0;

  follow(totals) {
    for (const { alert, withdrawn, isNew } of [...totals.alertChangesSince(this.#version)].flat()) {
      expect(isNew, identityOf(alert)).toBe(!this.alerts.has(identityOf(alert)));
      if (withdrawn) this.alerts.delete(identityOf(alert));
      // Only the record that opens an alert shows its first peak.
      else this.alerts.set(identityOf(alert), { ...alert, firstPeak: undefined });
    }
    for (const result of [...resultsSince(totals, this.#version)].flat()) this.results.set(resultKey(result), result);
    this.#version = totals.version;
    return this;
  }
}

const pagesAt = (totals, atMs) => {
  const board = new Board(totals);
  return [board.viewAt(atMs), board.alertsAt(atMs, 50), ...STATIONS.map((id) => board.detailAt(atMs, id))];
};

describe.each(times(12, (seed) => seed))("seed %i", (seed) => {
  const random = seeded(seed);
  const stock = someStock(random, { absences: seed % 2 === 1 });
  const trips = someTrips(seed, { count: 150, from: new Date(FROM).toISOString(), hours: HOURS, stations: 3 });
  const emissions = emissionsOf([...stock, ...new Map(trips.map((trip) => [trip.id, trip])).values()], random);
  const moments = times(12, () => FROM + random.below(HOURS * 60) * 60_000);

  test("late data, crashes and the smallest cache change no file and no page", () => {
    const disk = new Disk();
    onTestFinished(() => disk.remove());
    const start = () => {
      const store = disk.open();
      const totals = newTotals({ levels, store, cacheBytes: seed % 3 === 0 ? Infinity : 0 });
      return { totals, journal: new Journal(totals, store) };
    };
    let watcher = start();
    for (const emission of emissions) {
      // Reading the totals part-way computes and writes units, which a crash then loses.
      if (random.chance(0.2)) pagesAt(watcher.totals, random.pick(moments));
      if (random.chance(0.05)) filesOf(watcher.totals);
      if (random.chance(0.1)) {
        watcher.totals.fold(emission);
        watcher = start();
      }
      watcher.journal.commit([emission]);
      if (random.chance(0.1)) watcher = start();
    }
    const [{ totals }, wanted] = [start(), undisturbed(emissions)];
    expect(filesOf(totals)).toEqual(filesOf(wanted));
    for (const atMs of moments) expect(pagesAt(totals, atMs)).toEqual(pagesAt(wanted, atMs));
  });

  test("a reader of changes ends with what one who reads once at the end has", () => {
    const [totals, mirror] = [newTotals({ levels }), new Mirror()];
    for (const emission of emissions) {
      totals.fold(emission);
      if (random.chance(0.5)) mirror.follow(totals);
      else if (random.chance(0.4)) totals.workAhead();
    }
    const wanted = new Mirror().follow(undisturbed(emissions));
    expect(wanted.alerts.size).toBeGreaterThan(50);
    expect(mirror.follow(totals)).toEqual(wanted);
    for (const alert of wanted.alerts.values())
      expect(totals.findAlert(alert.station, alert.kind, alert.startMs)).toEqual({
        ...alert,
        firstPeak: expect.toBeOneOf([null, expect.any(Number)]),
      });
    expect(new Set(totals.openAlerts.map((alert) => ({ ...alert, firstPeak: undefined })))).toEqual(
      new Set([...wanted.alerts.values()].filter(({ state }) => state === "open")),
    );
  });

  test("outages and service are those of the definitions", () => {
    const files = filesOf(undisturbed(emissions));
    const { outages, service } = naiveOutages(stock);
    expect(rowsOf(files["outages.csv"])).toEqual(outages);
    expect(rowsOf(files["tables/service.csv"])).toEqual(service);
  });

  test("each forecast is the one that a forecaster made when that reading came", () => {
    const totals = newTotals({ levels });
    for (const emission of emissions) {
      totals.fold(emission);
      if (random.chance(0.3)) while (totals.workAhead(random.pick(moments)));
    }
    const forecaster = new Forecaster(calendar);
    const made = stock.filter(({ kind }) => kind === "reading").map((one) => [one, forecaster.observe(one)]);
    for (const [one, forecasts] of random.shuffled(made).slice(0, 40)) {
      expect(totals.stock.at(one.timeMs).forecasts(one)).toEqual(forecasts);
    }
  });
});

test("a history too long to hold is listed a few stations at a time, in the same order", () => {
  const outage = (station, startMs) => ({
    station,
    kind: "empty",
    startMs,
    endMs: startMs + 1,
    state: "cleared",
    peak: null,
    firstPeak: null,
    minutes: 0,
  });
  const days = [1, 2, 3].map((day) => ({ endedOutages: ["a", "b", "c"].map((id) => outage(id, day)), open: [] }));
  const stations = ["a", "b", "c"].map((station) => ({ station, outages: { empty: 3 } }));
  let passes = 0;
  const read = () => {
    passes++;
    return days;
  };
  const listed = [...listOutages(stations, read, 4)].flat();
  expect(listed).toEqual(["a", "b", "c"].flatMap((id) => [1, 2, 3].map((day) => outage(id, day))));
  expect(passes).toBe(2);
});

test("other alert levels after a restart judge every day again, and withdraw what no longer holds", () => {
  const random = seeded(1);
  const emissions = emissionsOf([...someStock(random, { absences: false }), ...someTrips(1, { stations: 3 })], random);
  const disk = new Disk();
  onTestFinished(() => disk.remove());
  const before = newTotals({ levels, store: disk.open() });
  for (const emission of emissions) before.fold(emission);
  const mirror = new Mirror().follow(before);
  before.checkpoint();

  const others = { alertAt: 5, lowAt: 0, crowdedAt: 0 };
  const wanted = newTotals({ levels: others });
  for (const emission of emissions) wanted.fold(emission);
  expect(new Mirror().follow(wanted).alerts).not.toEqual(mirror.alerts);
  expect(mirror.follow(newTotals({ levels: others, store: disk.open() })).alerts).toEqual(
    new Mirror().follow(wanted).alerts,
  );
});
