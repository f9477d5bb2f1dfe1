/** Format 2 had none of the small tallies that the corrected definitions need, and summed outages in whole minutes. */
import { expect, onTestFinished, test } from "vitest";
import { ANALYSIS_NAMES } from "../../analyses/list.ts";
import { sealKeyOf } from "../../control/guard.ts";
import { parseDate } from "../../domain/calendar.ts";
import { NO_FILTERS } from "../../domain/filters.ts";
import { Processor } from "../../processors/processor.ts";
import { pageWarnings, warningsOf } from "../../sinks/warnings.ts";
import { readHead, writeHead } from "../../state/head.ts";
import { calendar, core, factsOf, filesOf, lastTick, newTotals, rowsOf, settingsWith } from "../support/core.ts";
import { Disk } from "../support/stores.ts";
import { HOUR, reading, times, trip } from "../support/trips.ts";

const NEW_TALLY = /^(implausible\/|early\/|days\/(corrected|filtered))/;

function oldTotals(rows, { live = false, ...options } = {}) {
  const totals = newTotals(options);
  const processor = new Processor(totals.settings, calendar);
  for (const [offset, event] of factsOf([...rows, lastTick(live ? { replay: null } : {})]).entries()) {
    const panes = processor.handle(event)?.filter(({ name = "" }) => !NEW_TALLY.test(name));
    if (panes) totals.fold({ partition: 0, offset, panes });
  }
  const hours = rows.map(({ startMs }) => Math.floor(startMs / HOUR));
  if (!live) totals.noteReplays([{ id: "replay", ended: true, hours }]);
  return totals;
}
const said = (totals) => warningsOf(totals).find(({ code }) => code === "UNCORRECTED")?.message;
const table = (totals, name) => rowsOf(filesOf(totals)[`tables/${name}.csv`]);
const usual = (more = {}) => trip("2020-04-22T10:00Z", 1, 2, more);

test("counts in which the definitions agree need no warning", () => {
  expect(said(oldTotals([usual(), trip("2020-04-22T00:00Z", 1, 2)]))).toBeUndefined();
});

test("durations are corrected where a tally has each of them, and the summary names the rest", () => {
  const totals = oldTotals([usual(), usual({ durationS: 90_000 })]);
  expect(table(totals, "weekdays")).toEqual(["wed,1,2,2.00,600.00,600"]);
  expect(table(totals, "user-types")).toEqual(["1,2,100.00,600.00,600"]);
  expect(JSON.parse(filesOf(totals)["summary.json"]).implausible_durations).toBe(1);
  expect(said(totals)).toMatch(/^[^.]* mean durations of dates, of routes [^.]*\. To correct this, .* --input /);
});

test("the users of a spilt date leave the means, and the summary says that its trips do not", () => {
  const totals = oldTotals([usual(), trip("2020-04-29T01:00+02:00", 1, 2)]);
  expect(table(totals, "weekdays")).toEqual(["wed,1,2,1.00,600.00,600"]);
  expect(said(totals)).toContain("still in the means per day");
});

test("a replay's hours give the days that a filter emptied, and a live history says that it lacks them", () => {
  const rows = [usual({ userType: 2, user: null }), trip("2020-04-29T10:00Z", 1, 2, { user: null })];
  const filters = { userTypes: [2] };
  const replayed = oldTotals(rows, { filters });
  expect([table(replayed, "weekdays"), said(replayed)]).toEqual([["wed,2,1,,600.00,600"], undefined]);
  expect(said(oldTotals(rows, { filters, live: true }))).toMatch(/days may be too few.* another --out\.$/);
});

test("a --district that chose origins is told, in each language", () => {
  const settings = { ...settingsWith({ origins: [1] }), district: { known: [1, 2], origins: null } };
  const totals = oldTotals([usual(), usual({ userType: 3 })], { settings });
  expect(said(totals)).toMatch(/--district kept only the trips that start .* staff still /);
  expect(pageWarnings(totals, "es").at(-1).message).toMatch(/^Cuando .* el personal .* y tus filtros\.$/);
});

test("its seals keep their key", () => {
  const settings = { filters: { ...NO_FILTERS, userTypes: [1], origins: [5, "B7"] }, analyses: ANALYSIS_NAMES };
  expect(sealKeyOf({ inputId: "input", settings })).toBe("seal/816b232e344eb617");
});

test("its store sums the outages again, and drops the readings that --from should have left out", () => {
  const disk = new Disk();
  onTestFinished(() => disk.remove());
  const flickering = (date) => times(6, (i) => reading(Date.parse(`${date}T10:00Z`) + 50_000 * i, "1", i % 2, 8));
  const store = disk.open();
  const totals = core({ store }).feed(...["19", "20", "21"].flatMap((day) => flickering(`2020-06-${day}`)), lastTick());
  filesOf(totals);
  totals.checkpoint();
  const { stock, ...head } = readHead(store);
  const service = [{ station: "1", observedMs: 750_000, minutes: { empty: 0 }, outages: { empty: 9 } }];
  writeHead(store, { ...head, format: undefined, stock: { ...stock, area: undefined, service } });
  store.checkpoint();

  expect(table(newTotals({ store: disk.open() }), "service")).toEqual(["1,12,7,0,0,9"]);
  const filtered = newTotals({ store: disk.open(), filters: { firstDay: parseDate("2020-06-20") } });
  expect([table(filtered, "service"), filtered.stock.readingCount]).toEqual([["1,8,5,0,0,6"], 12]);
});

test("its sink's store goes on after the panes of format 1, with its hours and days, and without rows' texts", () => {
  const disk = new Disk();
  onTestFinished(() => disk.remove());
  const store = disk.open();
  const totals = core({ store }).feed(usual(), lastTick());
  totals.reject({ kind: "rejection", what: "trip", file: "a", line: 1, reason: "bad", text: "" });
  const wanted = filesOf(totals);
  totals.checkpoint();
  const [head, day] = [readHead(store), `trips/${parseDate("2020-04-22")}`];
  const rewrite = (key, unit) => store.write(key, unit, { compress: true });
  const { data, blocks } = store.read(day);
  rewrite(day, { data: { hours: [Date.parse("2020-04-22T10:00Z")], users: data.users }, blocks: blocks.toReversed() });
  rewrite("rejections/0", { data: [{ ...head.rejections.first, text: "rider 4711" }], blocks: [] });
  const panes = [{ offset: 8, format1To: 500, coverage: { proven: [], parts: [] } }];
  writeHead(store, { ...head, format: undefined, finished: [[0, 507]], bookmarks: { panes } });
  store.checkpoint();

  // The second time, the store is already converted.
  for (const _ of [1, 2]) {
    const reopened = disk.open();
    const again = newTotals({ store: reopened });
    expect([filesOf(again), again.lastOffset(0)]).toEqual([wanted, 7]);
    expect(again.bookmarks.save().panes).toMatchObject([{ offset: 8, coverage: { parts: [{ reach: 500 }] } }]);
    expect(reopened.read("rejections/0").data).toMatchObject([{ text: "" }]);
    again.checkpoint();
  }
});
