/** The top of the page. It is plain HTML, so it also reads in a preview that runs no script. */

import { sum } from "../../common/collections.ts";
import { dateText } from "../../domain/calendar.ts";
import { meanOver } from "../../domain/results.ts";
import type { ServiceLevels } from "../../domain/service.ts";
import type { StockState } from "../../domain/stock.ts";
import { systemNameIn } from "../../messages/data/index.ts";
import { filterNotices } from "../../messages/filters/index.ts";
import { formatsIn } from "../../messages/formats.ts";
import { reportMessages, serviceMessages, summaryMessages } from "../../messages/index.ts";
import { warningMessages } from "../../messages/warnings/index.ts";
import { calendar } from "./calendar.ts";
import { type Finding, findings } from "./findings.ts";
import { type Html, html } from "./html.ts";
import type { ReportInput } from "./input.ts";
import { daysIn, rowsOf } from "./rows.ts";
import { isObserved, observedShare, rentalsLost, serviceFindings, shareOf, totalOf } from "./service.ts";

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
