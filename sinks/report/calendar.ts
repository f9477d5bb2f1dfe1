/** Which dates the figures rest on. It is plain HTML, like the rest of the top of the page. */
import { DAY_MS, dateText, WEEKDAYS, weekdayOf } from "../../domain/calendar.ts";
import { runsOf } from "../../domain/dates-text.ts";
import { entry } from "../../domain/maps.ts";
import { counted } from "../../domain/text.ts";
import { type Html, html } from "./html.ts";
import type { DateKind, ReportDate } from "./input.ts";
import { clock, dateName, dayName, dayOfDate, monthName, periodName, weekdayName } from "./words.ts";

/** In the legend's order. */
const KINDS: Record<DateKind, { readonly name: string; readonly meaning?: string }> = {
  covered: { name: "Covered" },
  partial: { name: "Partial", meaning: "Each counts as a day, and so lowers the means per day." },
  early: {
    name: "Before 03:00 only",
    meaning: "Official files run an hour or two into the next month. These trips count, but such a date is no day.",
  },
  missing: { name: "Missing", meaning: "The input has no trips then. Totals lack them, and means leave them out." },
  filtered: { name: "Filtered out" },
  arrivals: {
    name: "Late arrivals only",
    meaning: "Bikes that left on an earlier date came back then. Only station-hours/ and station-days/ show them.",
  },
};

const MOST_NAMED = 6;
/** A longer gap is not drawn, or one row with a wrong year would add hundreds of empty months. */
const MOST_EMPTY_MONTHS = 3;

export function calendar(dates: readonly ReportDate[]): Html {
  const groups = Object.entries(KINDS)
    .map(([kind, words]) => ({ kind, ...words, own: dates.filter((date) => date.kind === kind) }))
    .filter(({ own }) => own.length > 0);
  return html`<div class="card coverage" id="calendar">
<h3>The dates that these figures rest on</h3>
<div class="beside"><div class="months">${months(dates)}</div>
<ul class="kinds">${groups.map(
    ({ kind, name, meaning, own }) =>
      html`\n<li><i class="${kind}"></i><p><strong>${name}: ${counted(own.length, "date")}.</strong> ${meaning ? `${named(own)}. ${meaning}` : ""}</p></li>`,
  )}</ul></div>
</div>`;
}

function months(dates: readonly ReportDate[]): Html[] {
  const byMonth = new Map<string, Map<string, ReportDate>>();
  for (const each of dates) entry(byMonth, each.date.slice(0, 7), () => new Map()).set(each.date, each);
  const drawn: Html[] = [];
  let empty: string[] = [];
  const draw = (month: string) => monthTable(month, byMonth.get(month));
  const closeGap = () => {
    const [first = "", last = ""] = [empty[0], empty.at(-1)];
    if (empty.length <= MOST_EMPTY_MONTHS) drawn.push(...empty.map(draw));
    else drawn.push(html`<p class="gap">No trips from ${monthName(first)} to ${monthName(last)}</p>`);
    empty = [];
  };
  for (const [month, own] of byMonth) {
    if ([...own.values()].every(({ kind }) => kind === "missing" || kind === "filtered")) empty.push(month);
    else {
      closeGap();
      drawn.push(draw(month));
    }
  }
  closeGap();
  return drawn;
}

function monthTable(month: string, dates: ReadonlyMap<string, ReportDate> = new Map()): Html {
  const first = dayOfDate(`${month}-01`);
  const length = 32 - new Date((first + 31) * DAY_MS).getUTCDate();
  const cell = (day: number) => {
    if (day < first || day >= first + length) return html`<td></td>`;
    const own = dates.get(dateText(day));
    const number = String(day - first + 1);
    return own ? html`<td class="${own.kind}" title="${tooltip(own)}">${number}</td>` : html`<td>${number}</td>`;
  };
  const monday = first - weekdayOf(first);
  const weeks = Array.from({ length: Math.ceil((weekdayOf(first) + length) / 7) }, (_, week) => {
    return html`<tr>${WEEKDAYS.map((_, at) => cell(monday + 7 * week + at))}</tr>`;
  });
  const heads = WEEKDAYS.map(weekdayName).map((name) => html`<th scope="col" abbr="${name}">${name.charAt(0)}</th>`);
  return html`\n<table><caption>${monthName(month)}</caption><thead><tr>${heads}</tr></thead><tbody>${weeks}</tbody></table>`;
}

const tripsOn = ({ trips, hours }: ReportDate): string =>
  `${counted(trips, "trip")}${hours ? `, ${clock(hours[0])}–${clock(hours[1] + 1)}` : ""}`;

const tooltip = (date: ReportDate): string =>
  `${dayName(date.date)}. ${KINDS[date.kind].name}${date.trips > 0 ? `: ${tripsOn(date)}` : ""}.`;

/** Dates of one kind: each with its trips if it has any, and else as periods. */
function named(dates: readonly ReportDate[]): string {
  const names = dates.some(({ trips }) => trips > 0)
    ? dates.map((each) => `${dateName(each.date)} (${tripsOn(each)})`)
    : runsOf(dates.map(({ date }) => dayOfDate(date))).map(([first, last]) =>
        periodName(dateText(first), dateText(last)),
      );
  return `${names.slice(0, MOST_NAMED).join(", ")}${names.length > MOST_NAMED ? " and later ones" : ""}`;
}
