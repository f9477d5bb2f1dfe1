import { expect, test } from "vitest";
import { Calendar, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { stationKey } from "../../domain/station.ts";
import { windows as parseWindows } from "../../pipeline/options/values.ts";
import { Processor } from "../../processors/processor.ts";
import { encodeEmission, paneReader } from "../../schemas/panes.ts";
import { core, factsOf, filesOf, lastTick, newTotals, rowsOf, settingsWith, tick } from "../support/core.ts";
import { naiveWindows } from "../support/naive.ts";
import { seeded, someTrips, times, trip } from "../support/trips.ts";

const reader = paneReader();
const windowFilesOf = (totals) =>
  Object.fromEntries(Object.entries(filesOf(totals)).filter(([name]) => name.startsWith("windows/")));
const counting = (windows, filters = {}) => core({ settings: { ...settingsWith(filters), windows } });

/** Each begins before a change of the clocks, or the end of a month. */
const PLACES = [
  ["Europe/Madrid", "2019-10-25T20:00Z"],
  ["Europe/Madrid", "2020-03-27T20:00Z"],
  ["Europe/Madrid", "2019-12-30T20:00Z"],
  ["Asia/Kathmandu", "2020-04-29T12:00Z"],
  ["America/Sao_Paulo", "2018-02-16T12:00Z"],
  ["Australia/Lord_Howe", "2019-10-04T12:00Z"],
];
const CHOICES = [["15m", "60m-5m"], ["4m", "18m-6m"], ["60m", "180m-60m"], ["1440m-30m"], ["1m", "1440m-60m"]];

test.each(times(30, (seed) => [seed, PLACES[seed % 6][0], CHOICES[seed % 5]]))(
  "seed %i in %s: %j equal a naive count, in any order, on any partitions, and through the panes' bytes",
  (seed, timeZone, windows) => {
    const random = seeded(seed);
    const hex = (user) => user && Buffer.from(user.padEnd(8)).toString("hex");
    const trips = someTrips(seed, { count: 120, from: PLACES[seed % 6][1], stations: 3 }).map((each) => ({
      ...each,
      user: each.user && (seed % 4 < 2 ? hex : String)(each.user.slice(0, 5)),
    }));
    const [calendar, settings] = [new Calendar(timeZone), { ...settingsWith(), timeZone, windows }];
    const totals = newTotals({ settings, calendar, partitions: 2 });
    const processors = times(2, () => new Processor(settings, calendar));
    const shown = new Map();
    let [offset, since] = [0, 0];
    const handle = (partition, event) => {
      const made = processors[partition].handle(event);
      if (!made) return;
      const read = (bytes) => reader.read(Buffer.from(bytes)).pane;
      const panes = Array.from(encodeEmission({ partition, offset, panes: made }), read);
      totals.fold({ partition, offset: ++offset, panes });
    };
    const readChanges = () => {
      for (const window of totals.windows.chosen) {
        for (const { day } of totals.windows.daysOf(window)) {
          for (const [startMs, rows] of totals.windows.on(window, day, since)) {
            for (const row of rows) {
              const key = `${window.name}/${startMs}/${row.station}`;
              expect(row, "only a changed row comes again").not.toEqual(shown.get(key)?.row);
              shown.set(key, { window, day, startMs, row });
            }
          }
        }
      }
      since = totals.version;
    };

    for (const fact of factsOf(seed % 2 ? random.shuffled(trips) : trips)) {
      handle((fact.trip?.[fact.kind === "arrival" ? "destination" : "origin"] ?? 0) % 2, fact);
      if (random.chance(0.05)) handle(random.below(2), tick(fact.trip?.startMs ?? 0));
      if (random.chance(0.01)) readChanges();
    }
    for (const partition of [0, 1]) handle(partition, lastTick());
    readChanges();

    const files = windowFilesOf(totals);
    expect(files).toEqual(naiveWindows(trips, windows, timeZone));
    expect(shown.size).toBe(Object.values(files).flatMap(rowsOf).length);
    for (const { window, day, startMs, row } of random.shuffled([...shown.values()]).slice(0, 20)) {
      expect(totals.windows.at(window, startMs)).toContainEqual(row);
      expect(totals.windows.ofStation(window, row.station, day)).toContainEqual([startMs, row]);
    }
  },
);

test("a window holds its start and not its end, and a rider counts once in it across the end of a month", () => {
  const files = windowFilesOf(
    counting(["30m-15m"]).feed(
      trip("2020-04-30T23:59:59+02:00", 1, null, { user: "u" }),
      trip("2020-05-01T00:00:00+02:00", 1, null, { user: "u" }),
      trip("2020-05-01T00:15:00+02:00", 1, 2, { user: null, durationS: 899 }),
      lastTick(),
    ),
  );
  expect(Object.values(files).map(rowsOf)).toEqual([
    ["2020-04-30T23:30+02:00,1,1,0,1,1", "2020-04-30T23:45+02:00,1,2,0,2,1"],
    [
      "2020-05-01T00:00+02:00,1,2,0,2,1",
      "2020-05-01T00:00+02:00,2,0,1,-1,0",
      "2020-05-01T00:15+02:00,1,1,0,1,",
      "2020-05-01T00:15+02:00,2,0,1,-1,0",
    ],
  ]);
});

test("only an area's stations get rows, and text ids come after numbers", () => {
  const from = (id) => trip("2020-04-22T08:01+02:00", stationKey(id), 99);
  const totals = counting(["15m"], { area: [2, 10, "B", "a"] }).feed(...["a", 10, "B", 7, 2].map(from), lastTick());
  const stations = rowsOf(windowFilesOf(totals)["windows/15m/2020-04-22.csv"]).map((row) => row.split(",")[1]);
  expect(stations).toEqual(["2", "10", "B", "a"]);
});

test("a pane of many riders is cut into records, and each rider stays with its row", () => {
  const settings = { ...settingsWith(), windows: ["1m"] };
  const trips = times(3000, (i) => trip(1e12 + i * 7000, 1 + (i % 3), null, { user: `${i % 5}`.repeat(200) }));
  const processor = new Processor(settings, new Calendar());
  const made = factsOf([...trips, lastTick()]).flatMap((event) => processor.handle(event) ?? []);
  const records = Array.from(encodeEmission({ partition: 0, offset: 0, panes: made }), (bytes) => Buffer.from(bytes));
  expect(Math.max(...records.map(({ length }) => length))).toBeLessThan(100_000);
  const totals = newTotals({ settings });
  totals.fold({ partition: 0, offset: 0, panes: records.map((bytes) => reader.read(bytes).pane) });
  expect(windowFilesOf(totals)).toEqual(naiveWindows(trips, ["1m"]));
});

test("forgotten days stay forgotten, though a late trip falls in a window that began on one", () => {
  const { totals, feed } = counting(["60m-5m"]);
  feed(trip("2020-04-21T23:50+02:00", 1, null), lastTick());
  totals.dropBefore(totals.calendar.at(Date.parse("2020-04-22T12:00Z")).day);
  feed(trip("2020-04-22T00:01+02:00", 1, null), lastTick());
  expect(Object.keys(windowFilesOf(totals))).toEqual(["windows/60m-5m/2020-04-22.csv"]);
});

test("the watermark is the slowest partition's time, in the newest replay that has reached them all", () => {
  const totals = newTotals({ partitions: 2 });
  let offset = 0;
  const after = (partition, ...args) => {
    totals.fold({ partition, offset: ++offset, panes: [tick(...args)] });
    return totals.clock.watermarkMs;
  };
  expect([after(0, 900), after(1, 500), after(1, 950)]).toEqual([null, 500, 900]);
  const earlier = (progress) => ({ replay: "earlier", progress });
  expect([after(0, 300, earlier(0.1)), after(1, 300, earlier(0.1))]).toEqual([900, 300]);
  expect([after(0, 100, earlier(0.2)), after(1, 100, earlier(0.2))]).toEqual([300, 100]);
  for (const partition of [0, 1]) after(partition, 400, { ...earlier(1), ended: true });
  expect(after(0, 999, { ended: true }), "a repair of the first replay").toBe(400);
});

test("trips that all start on the hour are refused for finer steps, in whatever layout they came", () => {
  const hourly = times(500, (i) => trip((400_000 + Math.floor(i / 200)) * HOUR_MS, 1, 2));
  expect(() => counting(["60m", "60m-5m"]).feed(...hourly)).toThrow(/only the hour .* with --window 60m\/5m\. Use/);
  expect(counting(["180m-60m"]).feed(...hourly, lastTick()).ledger.counted).toBe(500);
  const timed = hourly.with(250, trip(400_001 * HOUR_MS + MINUTE_MS, 1, 2));
  expect(counting(["15m"]).feed(...timed, lastTick()).ledger.counted).toBe(500);
});

test.each([
  ["15m", ["15m"]],
  ["1h", ["60m"]],
  ["1H/60 min", ["60m"]],
  ["3h/1h, 15m, 60m-5m, 15m/15m", ["15m", "60m-5m", "180m-60m"]],
  ["24h/30m", ["1440m-30m"]],
])("--window %s", (text, names) => expect(parseWindows(text)).toEqual(names));

test.each([
  ...["", "15", "30s", "1d", "1.5h", "0m", "-5m", "15m/", "1h/5m/1m"].map((text) => [text, /such as 15m/]),
  ["25h/1h", /at most 24 hours/],
  ["2h", /Use 120m\/60m/],
  ["45m", /Use 45m\/15m/],
  ["60m/7m", /Use 60m\/6m/],
  ["5m/15m", /Use 5m\/5m/],
  ["24h/5m", /at most 60 steps\. Use 1440m\/30m/],
  ["61m/1m", /Use 60m\/5m/],
  ["1m,2m,3m,4m,5m,6m,10m,12m,15m", /at most 8 windows/],
])("--window %j is refused with an example", (text, advice) => expect(() => parseWindows(text)).toThrow(advice));
