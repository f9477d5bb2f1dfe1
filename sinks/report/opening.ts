/** The top of the page. It is plain HTML, so it also reads in a preview that runs no script. */
import { sum } from "../../domain/lists.ts";
import { counted, grouped } from "../../domain/text.ts";
import { findings } from "./findings.ts";
import { type Html, html } from "./html.ts";
import type { ReportInput } from "./input.ts";
import { rowsOf } from "./rows.ts";
import { amount, periodName, whereStockIs } from "./words.ts";

export function titleOf({ tables, simulated }: ReportInput): string {
  const days = rowsOf(tables, "days");
  const subject = simulated ? "Simulated trips" : "BiciMAD trips";
  return days.length > 0 ? `${subject}, ${periodName(days[0]!.date, days.at(-1)!.date)}` : subject;
}

export function opening(input: ReportInput): Html {
  return html`<header>
<p class="brand">bicistream report</p>
<h1>${titleOf(input)}</h1>
${notices(input).map(([label, text]) => html`<p class="notice"><strong>${label}</strong> ${text}</p>`)}
${input.ledger.counted > 0 ? [keyFigures(input), findingList(input)] : html`<p class="nothing">${whyNoTrips(input)}</p>`}
</header>`;
}

function notices({ simulated, complete, filters, ledger }: ReportInput): [string, string][] {
  const all: [boolean, string, string][] = [
    [simulated, "Simulated data.", "These stations, riders and trips are invented. They say nothing about Madrid."],
    [!complete, "Partial results.", "The replay was still running, or was cut short, when this page was written."],
    [filters.length > 0, "Filtered by", `${filters.join("; ")}.`],
    [ledger.rejected > 0, `${counted(ledger.rejected, "row")} could not be read.`, "See rejected.jsonl for why."],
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

function keyFigures({ tables, ledger }: ReportInput): Html {
  const days = rowsOf(tables, "days");
  const users = days.flatMap((day) => day.unique_users ?? []);
  const stations = new Set(rowsOf(tables, "stations-by-weekday").map((row) => row.station));
  const figure = (label: string, value: string) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`;
  return html`<dl class="figures">${[
    figure("Trips", grouped(ledger.counted)),
    figure("Days with trips", grouped(days.length)),
    users.length > 0 && figure("Unique users a day", amount(sum(users, Number) / users.length)),
    figure("Stations used", grouped(stations.size)),
  ]}</dl>`;
}

const findingList = (input: ReportInput): Html =>
  html`<ul class="findings">${findings(input).map(
    ({ claim, detail, section }) => html`\n<li><a href="#${section}">${claim}</a> ${detail}</li>`,
  )}</ul>`;
