import { appendFileSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { lastValueFrom } from "rxjs";
import { afterAll, describe, expect, test } from "vitest";
import { slices } from "../../common/collections.ts";
import { DAY_MS } from "../../domain/calendar.ts";
import { replay, watch } from "../../index.ts";
import { Processor } from "../../processors/processor.ts";
import { follow } from "../../producers/follow/follow.ts";
import { HeldRows } from "../../producers/follow/held-rows.ts";
import { OpenTrips } from "../../producers/follow/open-trips.ts";
import { Position, QUIET } from "../../producers/follow/step.ts";
import { valueReader } from "../../producers/follow/topic.ts";
import { layoutsWith } from "../../producers/input/layouts/list.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { asRead, inOrder } from "../../producers/replay/timeline.ts";
import { encodeEvent, eventReader } from "../../schemas/events.ts";
import { readInChunks } from "../input/support.ts";
import { cleanUp, scratchFolder, until } from "../support/cli.ts";
import { calendar, filesOf, lastTick, newTotals, readFolder, rowsOf, settingsWith, sourceOf } from "../support/core.ts";
import { jsonLine, seeded, times, trip } from "../support/trips.ts";
import { csvOf, jsonOf, openRows } from "./open-rows.ts";
import { expectFiguresOfRun } from "./writing.ts";

afterAll(cleanUp);

const events = eventReader();

/** The result files of these facts, after a trip through their schemas. */
function resultsOf(facts, filters = {}) {
  const settings = { ...settingsWith(filters), windows: ["15m", "60m-20m"] };
  const totals = newTotals({ settings, levels: { alertAt: 3 }, cacheBytes: 1e8 });
  const processor = new Processor(settings, calendar);
  for (const [offset, fact] of [...facts, lastTick()].entries()) {
    const panes = processor.handle(events.read(Buffer.from(encodeEvent(fact))));
    if (panes) totals.fold({ partition: 0, offset, panes });
  }
  return filesOf(totals);
}
const summaryOf = (files) => JSON.parse(files["summary.json"]);

async function replayed(text: string, order = asRead) {
  const [facts, rows] = [[], (await readInChunks(text)).rows.map((row, line) => ({ line, ...row }))];
  for await (const step of order([sourceOf(rows)], new Intake())) facts.push(...step.facts);
  return facts;
}

/** The facts of a watcher of a topic. Each part is read by a new one, which has only the position of the one before. */
async function watched(parts, options = {}) {
  const [facts, committed] = [[], new Map()];
  for (const rows of parts) {
    const position = new Position(Array.from(committed, ([name, json]) => [name, JSON.parse(json)]));
    async function* steps() {
      const read = valueReader("trips", new HeldRows(position, { calendar, layouts: layoutsWith(), log: QUIET_LOG }));
      for (const [offset, row] of rows.entries()) yield* [read(0, [{ value: JSON.stringify(row), offset }]), QUIET];
    }
    const commit = (batch) => {
      facts.push(...batch.facts);
      for (const [name, value] of position.takeChanges()) committed.set(name, JSON.stringify(value));
    };
    await lastValueFrom(follow({ steps }, position, options)(commit));
  }
  return Object.assign(facts, { saved: [...committed.values()].join() });
}
const QUIET_LOG = { info() {}, warn() {} };

const FILTERS = [
  {},
  { userTypes: [0, 1] },
  { ageRanges: [0, 4] },
  { area: [2, 3] },
  { minDurationS: 600 },
  { maxStation: 4 },
  { firstDay: Date.UTC(2019, 9, 27) / DAY_MS },
];

test.each(times(14, (seed) => seed))(
  "story %i: any order, repeats and restarts give the clean results",
  async (seed) => {
    const { clean, rows } = openRows(seed);
    const filters = FILTERS[seed % FILTERS.length];
    const wanted = resultsOf(await replayed(csvOf(clean)), filters);
    const ended = clean.filter(({ end }) => end);
    expect(summaryOf(wanted)).toMatchObject({ read: ended.length, open: clean.length - ended.length });

    expect(resultsOf(await replayed(csvOf(rows)), filters)).toEqual(wanted);
    expect(resultsOf(await replayed(jsonOf(rows), inOrder), filters)).toEqual(wanted);
    const facts = await watched(slices(rows, 20 + seeded(seed).below(100)));
    expect(resultsOf(facts, filters)).toEqual(wanted);
    expect(facts.saved).not.toContain("rider");
  },
);

const OPEN = { id: "maria-1", start: "2024-05-06T08:03:00+02:00", origin: 31, user: "u", user_type: 1, age_range: 4 };
const ENDED = { ...OPEN, end: "2024-05-06T09:20:00+02:00", destination: 7 };
const hoursIn = (files) =>
  rowsOf(files["station-hours/2024-05-06.csv"] ?? "").map((row) => row.slice(11, 13) + row.slice(22));

describe.each([
  ["a replay", (rows) => replayed(jsonOf(rows))],
  ["a watcher", (rows) => watched(slices(rows, 1))],
])("in %s", (_, factsOf) => {
  const filesAfter = async (rows, filters = {}) => resultsOf(await factsOf(rows), filters);

  test("an open trip departs at once, with its rider, and is in no table", async () => {
    const files = await filesAfter([OPEN]);
    expect(rowsOf(files["windows/15m/2024-05-06.csv"])).toEqual(["2024-05-06T08:00+02:00,31,1,0,1,1"]);
    expect(rowsOf(files["station-days/2024-05-06.csv"])).toEqual(["2024-05-06,31,1,0,1,1"]);
    expect(rowsOf(files["tables/days.csv"])).toEqual([]);
    expect(summaryOf(files)).toMatchObject({ read: 0, open: 1 });
  });

  test("its rider is among a date's users, but does not make it a day that has codes", async () => {
    const files = await filesAfter([OPEN, { ...ENDED, id: "other", user: null }]);
    expect(rowsOf(files["tables/months.csv"])).toEqual(["2024-05,1,1,1,"]);
  });

  test.each([{ maxDurationS: 9999 }, { maxStation: 99 }, { area: [7] }])(
    "under %j it waits for its end",
    async (filters) => {
      const files = await filesAfter([OPEN], filters);
      expect([hoursIn(files), summaryOf(files).open]).toEqual([[], 1]);
      expect(rowsOf((await filesAfter([OPEN, ENDED], filters))["tables/days.csv"])).toEqual(["2024-05-06,1,1,4620.00"]);
    },
  );

  test("the completing row may correct the user type", async () => {
    const filters = { userTypes: [1] };
    expect(await filesAfter([{ ...OPEN, user_type: 2 }, ENDED], filters)).toEqual(await filesAfter([ENDED], filters));
  });

  test("a later row with another start or origin is rejected, and the trip can still end", async () => {
    const files = await filesAfter([OPEN, { ...ENDED, origin: 5 }, { ...OPEN, start: ENDED.end }, ENDED, ENDED]);
    expect(summaryOf(files)).toMatchObject({ counted: 1, duplicates: 1, rejected: 2, open: 0 });
    expect(hoursIn(files)).toEqual(["08,31,1,0,1", "09,7,0,1,-1"]);
    expect(files["rejected.jsonl"].match(/another \w+|maria/g).sort()).toEqual(["another origin", "another start"]);
  });

  test("an end that shows the start to be in the second of two equal hours completes the trip", async () => {
    const open = { ...OPEN, start: "2024-10-27 02:50:00" };
    const files = await filesAfter([open, { ...open, end: "2024-10-27 03:05:00", destination: 7 }]);
    expect(summaryOf(files)).toMatchObject({ counted: 1, rejected: 0, open: 0 });
  });
});

test("a rider that only the completing row names changes the station's day and window", async () => {
  const settings = { ...settingsWith(), windows: ["15m"] };
  const [totals, processor] = [newTotals({ settings }), new Processor(settings, calendar)];
  const versions = [];
  for (const fact of await watched([
    [
      { ...OPEN, user: null },
      { ...ENDED, destination: null },
    ],
  ])) {
    processor.handle(fact);
    totals.fold({ partition: 0, offset: versions.length, panes: processor.handle(lastTick()) });
    versions.push(totals.version);
  }
  const { day } = calendar.at(Date.parse(OPEN.start));
  const row = { station: 31, departures: 1, uniqueUsers: 1 };
  expect(totals.trips.stationDays(day)).toMatchObject([{ ...row, version: versions[1] }]);
  expect([...totals.windows.on(totals.windows.chosen[0], day, versions[0])]).toMatchObject([
    [expect.any(Number), [row]],
  ]);
});

test("a held row opens its trip once its date can be read", async () => {
  const open = { ...OPEN, start: "06/05/2024 08:03" };
  const facts = await watched([[open], [{ ...ENDED, id: "other", start: "19/04/2024 08:03" }], [ENDED]]);
  expect(facts.map(({ kind }) => kind)).toEqual(["opening", "departure", "arrival", "completion", "arrival"]);
});

test("a full watcher rejects new openings, forgets only old ones, and then rejects what could be their ends", () => {
  let nowMs = 10 * DAY_MS;
  const trips = new OpenTrips(new Position(), () => nowMs, 2);
  const open = (startMs) => ({ kind: "open", startMs, origin: 1, user: null, userType: 1, ageRange: 0 });
  trips.open("old", open(5000));
  nowMs += 30 * DAY_MS;
  trips.open("recent", open(1000));
  expect(trips.faultOf("new", open(nowMs))).toMatch(/at most/);
  expect(trips.faultOf("new", trip(nowMs, 1, 2))).toBeNull();
  nowMs += 33 * DAY_MS;
  expect(trips.faultOf("new", open(nowMs))).toBeNull();
  expect(trips.faultOf("old", trip(5000, 1, 2))).toMatch(/forgotten/);
  expect([trips.faultOf("recent", trip(1000, 1, 2)), trips.faultOf("other", trip(6000, 1, 2))]).toEqual([null, null]);
});

test("trips that give only the hour are refused under a finer window", async () => {
  const rows = [JSON.parse(jsonLine(trip("2019-05-06T08:00Z", 1, 2)))];
  await expect(watched([rows], { windows: ["15m"] })).rejects.toThrow(/trips\/0 give only the hour/);
  expect(await watched([rows], { windows: ["180m-60m"] })).toHaveLength(2);
});

test("a growing file gives the files of run, also after a kill", async () => {
  const [root, { rows }] = [scratchFolder(), openRows(2)];
  const [path, out, image, ofRun] = ["trips.csv", "out", "image", "run"].map((name) => join(root, name));
  const options = { system: "Simulated", timeZone: "Europe/Madrid", windows: ["15m"] };
  const openIn = (folder) => summaryOf(readFolder(folder)).open;
  const first = rows.filter(({ end }) => !end).slice(0, 40);
  writeFileSync(path, csvOf(first));
  const killed = watch(path, { ...options, out });
  await until("the trips are open", () => openIn(out) === new Set(first.map(({ id }) => id)).size);
  // The watcher shares this thread, so the copy is what a kill at this moment would leave.
  cpSync(out, image, { recursive: true, filter: (name) => !/lock$/.test(name) });
  await killed.stop();

  appendFileSync(path, csvOf(rows).replace(/.*\n/, ""));
  const ledger = await replay([path], { ...options, out: ofRun }).done;
  expect(ledger.open).toBeGreaterThan(0);
  const watcher = watch(path, { ...options, out: image });
  await until("all is read", () => expect(summaryOf(readFolder(image))).toMatchObject(ledger) ?? true).finally(
    watcher.stop,
  );
  expectFiguresOfRun(readFolder(image), readFolder(ofRun));
});
