/** A calendar of the dates that the figures cover. It is plain HTML, like the rest of the top of the page. */

import { entry } from "../../common/collections.ts";
import { DAY_MS, dateText, runsOf, WEEKDAYS, weekdayOf } from "../../domain/calendar.ts";
import type { Language } from "../../domain/language.ts";
import { capital, formatsIn } from "../../messages/formats.ts";
import { reportMessages, summaryMessages } from "../../messages/index.ts";
import { type Html, html } from "./html.ts";
import type { DateKind, ReportDate } from "./input.ts";
import { dayOfDate, sentences, wordingIn } from "./wording.ts";

/** In the legend's order. */
const KINDS: readonly DateKind[] = ["covered", "partial", "early", "missing", "filtered", "arrivals"];

const MOST_NAMED = 6;
/** A longer gap is not drawn, or one row with a wrong year would add hundreds of empty months. */
const MOST_EMPTY_MONTHS = 3;

export function calendar(dates: readonly ReportDate[], language: Language): Html {
  const t = summaryMessages(language);
  const legend = KINDS.map((kind) => {
    const own = dates.filter((date) => date.kind === kind);
    if (own.length === 0) return false;
    const label = t("calendar.kind", { name: t(`calendar.${kind}`), count: own.length });
    const isPlain = kind === "covered" || kind === "filtered";
    const meaning = !isPlain && `${named(own, language)}. ${t(`calendar.${kind}.meaning`)}`;
    return html`\n<li><i class="${kind}"></i><p><strong>${label}</strong> ${meaning}</p></li>`;
  });
  return html`<div class="card coverage" id="calendar">
<h3>${t("calendar.title")}</h3>
<div class="beside"><div class="months">${months(dates, language)}</div>
<ul class="kinds">${legend}</ul></div>
</div>`;
}

function months(dates: readonly ReportDate[], language: Language): Html[] {
  const [t, format] = [summaryMessages(language), formatsIn(language)];
  const byMonth = new Map<string, Map<string, ReportDate>>();
  for (const each of dates) entry(byMonth, each.date.slice(0, 7), () => new Map()).set(each.date, each);
  const drawn: Html[] = [];
  let empty: string[] = [];
  const draw = (month: string) => monthTable(month, language, byMonth.get(month));
  const closeGap = () => {
    const [first = "", last = ""] = [empty[0], empty.at(-1)];
    if (empty.length <= MOST_EMPTY_MONTHS) drawn.push(...empty.map(draw));
    else
      drawn.push(
        html`<p class="gap">${t("calendar.gap", { first: format.month(first), last: format.month(last) })}</p>`,
      );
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

function monthTable(month: string, language: Language, dates: ReadonlyMap<string, ReportDate> = new Map()): Html {
  const format = formatsIn(language);
  const first = dayOfDate(`${month}-01`);
  const length = 32 - new Date((first + 31) * DAY_MS).getUTCDate();
  const cell = (day: number) => {
    if (day < first || day >= first + length) return html`<td></td>`;
    const own = dates.get(dateText(day));
    const number = String(day - first + 1);
    return own
      ? html`<td class="${own.kind}" title="${tooltip(own, language)}">${number}</td>`
      : html`<td>${number}</td>`;
  };
  const monday = first - weekdayOf(first);
  const weeks = Array.from({ length: Math.ceil((weekdayOf(first) + length) / 7) }, (_, week) => {
    return html`<tr>${WEEKDAYS.map((_, at) => cell(monday + 7 * week + at))}</tr>`;
  });
  const initials = summaryMessages(language)("calendar.initials");
  const heads = WEEKDAYS.map((_, at) => html`<th scope="col" abbr="${format.weekday(at)}">${initials.charAt(at)}</th>`);
  return html`\n<table><caption>${capital(format.month(month))}</caption><thead><tr>${heads}</tr></thead><tbody>${weeks}</tbody></table>`;
}

function tripsOn({ trips, hours }: ReportDate, language: Language): string {
  const count = reportMessages(language)("tripCount", { count: trips });
  return hours ? `${count}, ${wordingIn(language).hoursName(...hours)}` : count;
}

const tooltip = (own: ReportDate, language: Language): string =>
  sentences(
    `${capital(formatsIn(language).day(own.date))}.`,
    `${summaryMessages(language)(`calendar.${own.kind}`)}${own.trips > 0 ? `: ${tripsOn(own, language)}` : ""}.`,
  );

/** Lists dates of one kind. If any has trips, each date is given with its trips. Otherwise they form periods. */
function named(dates: readonly ReportDate[], language: Language): string {
  const format = formatsIn(language);
  const names = dates.some(({ trips }) => trips > 0)
    ? dates.map((each) => `${format.date(each.date)} (${tripsOn(each, language)})`)
    : runsOf(dates.map(({ date }) => dayOfDate(date))).map(([first, last]) =>
        format.period(dateText(first), dateText(last)),
      );
  const list = names.slice(0, MOST_NAMED).join(", ");
  return names.length > MOST_NAMED ? summaryMessages(language)("andLater", { list }) : list;
}
