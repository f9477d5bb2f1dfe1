/** The top of the page. It is plain HTML, so it also reads in a preview that runs no script. */

import { sum } from "../../domain/lists.ts";
import { meanOver } from "../../domain/results.ts";
import { grouped } from "../../domain/text.ts";
import type { Warning, WarningCode } from "../../domain/warning.ts";
import { calendar } from "./calendar.ts";
import { findings } from "./findings.ts";
import { type Html, html } from "./html.ts";
import type { ReportInput } from "./input.ts";
import { rowsOf } from "./rows.ts";
import { amount, periodName, whereStockIs } from "./words.ts";

const WARNING_LABELS: Readonly<Record<string, string>> = {
  SKIPPED_FILE: "A file was not read.",
  OVERLAP: "Trips count twice.",
  MISSING_DAYS: "Days are missing.",
  NO_DISTRICT: "Trips were left out.",
  REJECTED_ROWS: "Rows were rejected.",
} satisfies Record<WarningCode, string>;

const daysOf = ({ dates }: ReportInput) => dates.filter(({ kind }) => kind === "covered" || kind === "partial");

/** The hours that a file runs into the next month do not stretch the period. */
export function titleOf(input: ReportInput): string {
  const { tables, simulated, system, ledger, stockReadings } = input;
  const days = daysOf(input).length > 0 ? daysOf(input) : rowsOf(tables, "days");
  const subject = simulated
    ? "Simulated trips"
    : `${system.name} ${ledger.read === 0 && stockReadings > 0 ? "stock" : "trips"}`;
  return days.length > 0 ? `${subject}, ${periodName(days[0]!.date, days.at(-1)!.date)}` : subject;
}

export function opening(input: ReportInput): Html {
  return html`<header>
<p class="brand">bicistream report</p>
<h1>${titleOf(input)}</h1>
${input.warnings.map(warningNotice)}
${notices(input).map(([label, text]) => html`<p class="notice"><strong>${label}</strong> ${text}</p>`)}
${input.ledger.counted > 0 ? [keyFigures(input), calendar(input.dates), findingList(input)] : html`<p class="nothing">${whyNoTrips(input)}</p>`}
</header>`;
}

const warningNotice = ({ code, message }: Warning): Html =>
  html`<p class="notice warning"><strong>${WARNING_LABELS[code] ?? "Warning."}</strong> ${message}</p>`;

function notices({ simulated, complete, filters }: ReportInput): [string, string][] {
  const all: [boolean, string, string][] = [
    [simulated, "Simulated data.", "These stations, riders and trips are invented. They say nothing about Madrid."],
    [!complete, "Partial results.", "The replay was still running, or was cut short, when this page was written."],
    [filters.length > 0, "Filtered by", `${filters.join("; ")}.`],
  ];
  return all.flatMap(([applies, label, text]) => (applies ? [[label, text]] : []));
}

function whyNoTrips({ ledger, complete, stockReadings }: ReportInput): string {
  const why =
    ledger.filtered > 0
      ? `No trip ${complete ? "passed the filters" : "has passed the filters yet"}`
      : `No trip ${complete ? "was counted" : "has been counted yet"}`;
  return `${why}, so there is nothing to chart.${stockReadings > 0 ? ` ${whereStockIs(stockReadings)}` : ""}`;
}

function keyFigures(input: ReportInput): Html {
  const { tables, ledger } = input;
  const days = new Set(daysOf(input).map(({ date }) => date));
  const coded = rowsOf(tables, "days").filter((row) => row.unique_users !== null);
  const users = meanOver(
    sum(coded, (row) => row.unique_users ?? 0),
    coded.filter(({ date }) => days.has(date)).length,
  );
  const stations = new Set(rowsOf(tables, "stations-by-weekday").map((row) => row.station));
  const figure = (label: string, value: string) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`;
  return html`<dl class="figures">${[
    figure("Trips", grouped(ledger.counted)),
    figure("Days", grouped(days.size)),
    users !== null && figure("Unique users a day", amount(users)),
    figure("Stations used", grouped(stations.size)),
  ]}</dl>`;
}

const findingList = (input: ReportInput): Html =>
  html`<ul class="findings">${findings(input).map(
    ({ claim, detail, section }) => html`\n<li><a href="#${section}">${claim}</a> ${detail}</li>`,
  )}</ul>`;
