import { expect, onTestFinished, test } from "vitest";
import { sum } from "../../common/collections.ts";
import { greatCircleKm } from "../../domain/station.ts";
import { Journal } from "../../state/journal.ts";
import { nearestNeighbours } from "../../state/stock/service-tally.ts";
import { calendar, filesOf, newTotals, rowsOf } from "../support/core.ts";
import { naiveService } from "../support/naive-service.ts";
import { Disk } from "../support/stores.ts";
import { HOUR, reading, seeded, times } from "../support/trips.ts";

const FROM = Date.parse("2019-10-22T20:00Z");
const at = (north, east) => ({ latitude: 40.4 + north / 1000, longitude: -3.7 + east / 1000 });
const PLACES = { 1: at(0, 0), 2: at(1, 0), 3: at(4, 1), JC105: at(5, 1) };
const named = (id, place) => ({ id, name: null, number: null, place, district: null, capacity: null });

function levelsOf(totals) {
  const work = totals.serviceLevels();
  for (let parts = 0; ; parts++) {
    const { done, value } = work.next();
    if (done) return { ...value, parts };
  }
}
const emission = (totals, pane) => ({ partition: 0, offset: totals.lastOffset(0) + 1, panes: [pane] });
const stockPane = (entries) => ({
  kind: "stock",
  readings: entries.filter(({ kind }) => kind === "reading"),
  absences: entries.filter(({ kind }) => kind === "absence"),
});
const placePane = (id, place) => ({ kind: "stations", stations: [named(id, place)], timeMs: FROM });
function totalsOf(entries, options = {}) {
  const totals = newTotals(options);
  totals.fold(emission(totals, stockPane(entries)));
  return totals;
}

/** Eight days across a change of the clocks, with vans, absences and silences. Station 4 has no place. */
function someStock(random) {
  const entries = ["1", "2", "3", "4", "JC105"].flatMap((station) => {
    const own = [];
    let bikes = 3;
    for (let timeMs = FROM; timeMs < FROM + 8 * 24 * HOUR; ) {
      if (random.chance(0.4)) bikes = random.pick([0, 0, 1, 3, 6, 8, 8]);
      if (random.chance(0.01)) own.push({ kind: "absence", station, timeMs, reason: "silent" });
      else own.push(reading(timeMs, station, bikes, 8 - bikes, random.chance(0.03)));
      timeMs += 30_000 * (1 + random.below(random.chance(0.005) ? 4000 : random.pick([8, 120, 400])));
    }
    return own;
  });
  return entries.sort((a, b) => a.timeMs - b.timeMs);
}

test.each(times(4, (seed) => seed))("late readings, late places and crashes give the naive figures (%i)", (seed) => {
  const random = seeded(seed);
  const stock = someStock(random);
  const panes = times(Math.ceil(stock.length / 25), (i) => stockPane(stock.slice(25 * i, 25 * (i + 1))))
    .map((pane, i) => [i + (random.chance(0.15) ? random.below(50) : 0), pane])
    .concat(Object.entries(PLACES).map(([id, place]) => [random.below(50), placePane(id, place)]))
    .sort((a, b) => a[0] - b[0]);
  const disk = new Disk();
  onTestFinished(() => disk.remove());
  const start = () => {
    const store = disk.open();
    const totals = newTotals({ store, cacheBytes: seed % 2 === 0 ? Infinity : 0 });
    return { totals, journal: new Journal(totals, store) };
  };
  let watcher = start();
  for (const [, pane] of panes) {
    watcher.journal.commit([emission(watcher.totals, pane)]);
    if (random.chance(0.1)) watcher.journal.checkpoint();
    if (random.chance(0.05)) watcher = start();
    if (random.chance(0.7)) levelsOf(watcher.totals);
  }

  const levels = levelsOf(watcher.totals);
  const naive = naiveService(stock, PLACES);
  expect(levels.hours).toEqual(naive.hours);
  expect(levels.dates).toEqual(naive.dates);
  expect(levels.stations).toMatchObject(
    naive.stations.map((own) => ({ ...own, rentalsLost: expect.closeTo(own.rentalsLost, 6) })),
  );
  expect(levels.stations[0].neighbour.empty * levels.stations[0].rentalsLost).toBeGreaterThan(0);

  const rows = levels.stations.map((own) => [own.station, own.observed, own.empty, own.full, own.closed, own.outages]);
  expect(rows.map(([id, ...sums]) => [id, ...sums.map(Math.floor)].join())).toEqual(
    rowsOf(filesOf(watcher.totals)["tables/service.csv"]),
  );
  for (const kind of ["empty", "full", "closed"]) {
    const minutes = (some) => sum(some, (own) => own[kind]);
    expect([minutes(levels.hours), minutes(levels.dates)]).toEqual(times(2, () => minutes(levels.stations)));
    const longest = naive.outages
      .filter((outage) => outage.kind === kind && outage.minutes > 0)
      .sort((a, b) => b.minutes - a.minutes || a.startMs - b.startMs);
    expect(levels.longest.filter((outage) => outage.kind === kind)).toMatchObject(longest.slice(0, 10));
  }
});

test("time that was not observed is in no figure", () => {
  const readings = [0, 1, 9, 11].map((hour) => reading(FROM + hour * HOUR, "1", 0, 8));
  const { stations, period } = levelsOf(totalsOf(readings));
  expect(stations).toMatchObject([{ observed: 180, empty: 180, outages: 2, rentalsLost: null, neighbour: null }]);
  expect(period).toEqual([FROM, FROM + 11 * HOUR]);
  expect(levelsOf(totalsOf(readings.slice(0, 1)))).toMatchObject({ period: null, dates: [], longest: [] });
});

test("an empty hour loses what that hour rents on other days, and a van's load is no rental", () => {
  const eight = (date) => Date.parse(`2019-10-${date}T08:00+02:00`);
  const readings = [
    ...[reading(eight(22), "1", 20, 0), reading(eight(22) + HOUR, "1", 14, 6)],
    reading(eight(22) + HOUR + 120_000, "1", 4, 16),
    ...[reading(eight(23), "1", 0, 20), reading(eight(23) + HOUR / 2, "1", 0, 20)],
  ];
  expect(levelsOf(totalsOf(readings)).stations).toMatchObject([{ rentalsSeen: 6, rentalsLost: expect.closeTo(3) }]);
});

test("an answer reads the earlier days again only when one has changed, and forgets those that are dropped", () => {
  const readings = times(10 * 24, (hour) => reading(FROM + hour * HOUR, "1", hour % 3, 5));
  const totals = totalsOf(readings);
  expect(levelsOf(totals).parts).toBe(8);
  totals.fold(emission(totals, stockPane([reading(FROM + 239.5 * HOUR, "1", 0, 5)])));
  expect(levelsOf(totals).parts).toBe(0);

  const firstKept = calendar.at(FROM).day + 2;
  totals.dropBefore(firstKept);
  const kept = readings.filter(({ timeMs }) => calendar.at(timeMs).day >= firstKept);
  expect(levelsOf(totals)).toEqual(levelsOf(totalsOf([...kept, reading(FROM + 239.5 * HOUR, "1", 0, 5)])));
});

test("the search for neighbours finds what a comparison of all pairs does", () => {
  const random = seeded(1);
  const places = times(200, () => at(random.below(40), random.below(40)));
  const ids = places.map((_, id) => String(id));
  const found = nearestNeighbours(ids, new Map(ids.map((id) => [id, named(id, places[id])])));
  const nearest = (id) => {
    const km = (other) => greatCircleKm(places[id], places[other]);
    return ids.filter((other) => other !== id).sort((a, b) => km(a) - km(b))[0];
  };
  expect(ids.map((id) => found.get(id).station)).toEqual(ids.map(nearest));
});
