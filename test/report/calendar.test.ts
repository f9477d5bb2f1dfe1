import { expect, test } from "vitest";
import { parseDate } from "../../domain/calendar.ts";
import { tableFiles } from "../../sinks/files/table-files.ts";
import { reportDates } from "../../sinks/warnings.ts";
import { core, lastTick } from "../support/core.ts";
import { HOUR, trip } from "../support/trips.ts";

const wholeDay = (date: string, more = {}) => ["07", "21"].map((hour) => trip(`${date}T${hour}:00+02:00`, 1, 2, more));
const april = [
  trip("2020-04-26T13:00+02:00", 1, 2),
  ...wholeDay("2020-04-27"),
  ...wholeDay("2020-04-29", { userType: 3 }),
  ...wholeDay("2020-04-30"),
  trip("2020-05-01T01:00+02:00", 1, 2, { durationS: 40 * 86_400 }),
];

function totalsOf(rows, filters = {}) {
  const totals = core({ filters }).feed(...rows, lastTick());
  totals.noteReplays([{ id: "replay", ended: true, hours: rows.map(({ startMs }) => startMs / HOUR) }]);
  return totals;
}
const kinds = (totals) => reportDates(totals).map(({ date, kind }) => `${date.slice(5)} ${kind}`);
const pageOf = (totals) =>
  String(
    tableFiles(totals, null, "en")
      .find(({ name }) => name === "report.html")
      .content(),
  );

test("each date is shown for what it is", () => {
  expect(kinds(totalsOf(april))).toEqual([
    "04-26 partial",
    "04-27 covered",
    "04-28 missing",
    "04-29 covered",
    "04-30 covered",
    "05-01 early",
    "06-10 arrivals",
  ]);
});

test("what a filter leaves out is not missing", () => {
  expect(kinds(totalsOf(april, { userTypes: [1] }))).toContain("04-29 covered");
  expect(kinds(totalsOf(april, { firstDay: parseDate("2020-04-29") }))).toContain("04-28 filtered");
});

test("the page opens with its warnings, and its title and figures go by the days", () => {
  const page = pageOf(totalsOf(april));
  expect(page).toMatch(
    /<h1>BiciMAD trips, 26–30 April 2020<\/h1>\s*<p class="notice warning"><strong>Days are missing/,
  );
  expect(page).toContain("<dt>Days</dt><dd>4</dd></div><div><dt>Unique users a day</dt><dd>1.8</dd>");
  expect(page).toContain("Partial: 1 date.</strong> 26 April 2020 (1 trip, 13:00–14:00).");
  expect(page).toContain("Late arrivals only: 1 date.</strong> 10 June 2020.");
});

test("a row with a wrong year adds one month to the calendar, and not fifty years", () => {
  const page = pageOf(totalsOf([trip("1970-03-01T10:00Z", 1, 2), ...april]));
  expect(page.match(/<caption>\w+ \d{4}/g)).toHaveLength(4);
  expect(page).toContain("No trips from April 1970 to March 2020");
});

test("with no day at all, the top of the page gives no mean", () => {
  const [, top] = /<header>(.*)<\/header>/s.exec(pageOf(totalsOf(april.slice(-1))));
  expect(top).toContain("<dt>Days</dt><dd>0</dd>");
  expect(top).not.toMatch(/NaN|Infinity|(?<!not )a day/);
});
