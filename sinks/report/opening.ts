/** The top of the page. It is plain HTML, so it also reads in a preview that runs no script. */

import { entry, sum } from "../../common/collections.ts";
import { DAY_MS, dateText, runsOf, WEEKDAYS, weekdayOf } from "../../domain/calendar.ts";
import type { Language } from "../../domain/language.ts";
import { meanOver } from "../../domain/results.ts";
import type { ServiceLevels } from "../../domain/service.ts";
import type { StockState } from "../../domain/stock.ts";
import { systemNameIn } from "../../messages/data/index.ts";
import { filterNotices } from "../../messages/filters/index.ts";
import { capital, formatsIn } from "../../messages/formats.ts";
import { reportMessages, serviceMessages, summaryMessages } from "../../messages/index.ts";
import { warningMessages } from "../../messages/warnings/index.ts";
import { type Finding, findings } from "./findings.ts";
import { type Html, html } from "./html.ts";
import type { DateKind, ReportDate, ReportInput } from "./input.ts";
import { daysIn, rowsOf } from "./rows.ts";
import { isObserved, observedShare, rentalsLost, serviceFindings, shareOf, totalOf } from "./service.ts";
import { dayOfDate, sentences, wordingIn } from "./wording.ts";

/** With stock readings but no trips, the report is only about service. */
export const isOfService = ({ ledger, service }: ReportInput): boolean => ledger.read === 0 && service !== undefined;

/** A month's file can run a few hours into the next month. Those hours do not extend the period in the title. */
export function titleOf(input: ReportInput): string {
  const { tables, simulated, system, service, language } = input;
  const t = summaryMessages(language);
  const ofService = isOfService(input);
  const tripDays = daysIn(input.dates).length > 0 ? daysIn(input.dates) : rowsOf(tables, "days");
  const dates = ofService ? (service?.dates ?? []).map(({ day }) => dateText(day)) : tripDays.map(({ date }) => date);
  const subject = simulated
    ? t(ofService ? "title.simulatedService" : "title.simulatedTrips")
    : t(ofService ? "title.service" : "title.trips", { system: systemNameIn(language, system) });
  const [first, last] = [dates[0], dates.at(-1)];
  return first && last ? `${subject}, ${formatsIn(language).period(first, last)}` : subject;
}

export function opening(input: ReportInput): Html {
  const { language, warnings, service } = input;
  const t = summaryMessages(language);
  const warned = warnings.map(
    ({ code, message }) =>
      html`<p class="notice warning"><strong>${warningMessages(language)("label", { code })}</strong> ${message}</p>`,
  );
  return html`<header>
<p class="brand">${t("brand")}</p>
<h1>${titleOf(input)}</h1>
${warned}
${notices(input).map(([label, text]) => html`<p class="notice"><strong>${label}</strong> ${text}</p>`)}
${!isOfService(input) && ofTrips(input)}
${service !== undefined && !isOfService(input) && html`<h2>${serviceMessages(language)("title")}</h2>`}
${service !== undefined && ofService(input, service)}
</header>`;
}

function notices(input: ReportInput): [string, string][] {
  const { simulated, complete, live = false, service, language } = input;
  const t = summaryMessages(language);
  const all: [boolean, string, string][] = [
    [simulated, t("notice.simulated"), t("notice.simulatedText")],
    [live, t("notice.live"), t("notice.liveText")],
    [!complete && !live, t("notice.partial"), t("notice.partialText")],
  ];
  return [
    ...all.flatMap(([applies, label, text]): [string, string][] => (applies ? [[label, text]] : [])),
    ...filterNotices(input, { trips: !isOfService(input), stock: service !== undefined }, language),
  ];
}

function ofTrips(input: ReportInput): Html | Html[] {
  const { ledger, complete, language } = input;
  if (ledger.counted > 0) return [tripFigures(input), calendar(input.dates, language), findingList(findings(input))];
  const why = `noTrips.${ledger.filtered > 0 ? "filtered" : "counted"}${complete ? "" : "Yet"}` as const;
  return html`<p class="nothing">${summaryMessages(language)(why)}</p>`;
}

function tripFigures(input: ReportInput): Html {
  const { tables, ledger, language } = input;
  const [t, format] = [reportMessages(language), formatsIn(language)];
  const days = daysIn(input.dates);
  const coded = new Set(days.flatMap(({ date, hasCodes }) => (hasCodes ? [date] : [])));
  const users = meanOver(
    sum(rowsOf(tables, "days"), (row) => (coded.has(row.date) ? (row.unique_users ?? 0) : 0)),
    coded.size,
  );
  const stations = new Set(rowsOf(tables, "stations-by-weekday").map((row) => row.station));
  return html`<dl class="figures">${[
    figure(t("trips"), format.decimal(ledger.counted)),
    figure(t("days"), format.decimal(days.length)),
    users !== null && figure(t("usersADay"), format.amount(users)),
    figure(summaryMessages(language)("stationsUsed"), format.decimal(stations.size)),
  ]}</dl>`;
}

function ofService(input: ReportInput, service: ServiceLevels): Html {
  const [t, format] = [serviceMessages(input.language), formatsIn(input.language)];
  const { stations } = service;
  if (!isObserved(service)) {
    const inState = (wanted: StockState) => stations.filter(({ state }) => state === wanted).length;
    const counts = {
      count: stations.length,
      empty: inState("empty"),
      full: inState("full"),
      closed: inState("closed"),
    };
    return html`<p class="nothing">${t("finding.lastReading", counts)} ${t("finding.noTime")}</p>`;
  }
  const total = totalOf(stations);
  return html`<dl class="figures">${[
    figure(t("stations"), format.decimal(stations.length)),
    figure(t("timeObserved"), format.percent(observedShare(service, total.observed, stations.length))),
    (["empty", "full", "closed"] as const).map((kind) =>
      figure(t(`time.${kind}`), format.percent(shareOf(total[kind], total) ?? 0)),
    ),
    figure(t("lost"), format.decimal(rentalsLost(service))),
  ]}</dl>${findingList(serviceFindings(input, service))}`;
}

const figure = (label: string, value: string) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`;

const findingList = (found: readonly Finding[]): Html =>
  html`<ul class="findings">${found.map(
    ({ claim, detail, section }) => html`\n<li><a href="#${section}">${claim}</a> ${detail}</li>`,
  )}</ul>`;

/** In the legend's order. */
const KINDS: readonly DateKind[] = ["covered", "partial", "early", "missing", "filtered", "arrivals"];

const MOST_NAMED = 6;
/** A longer gap is not drawn, or one row with a wrong year would add hundreds of empty months. */
const MOST_EMPTY_MONTHS = 3;

/** The dates that the figures cover. It is plain HTML, like the rest of the top of the page. */
function calendar(dates: readonly ReportDate[], language: Language): Html {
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
