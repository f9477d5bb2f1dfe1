import { creditLine, isBicimad } from "../../domain/system.ts";
import { grouped } from "../../domain/text.ts";
import { contentsOf, leftOut } from "./contents.ts";
import { type Html, html } from "./html.ts";
import type { ReportInput } from "./input.ts";
import { whereStockIs } from "./words.ts";

const EMT_LIMITS = [
  ["Users are user-days.", "A user's code changes daily, so someone who rides on ten days counts ten times."],
  ["Starts are known to the hour.", "The JSON files give no minutes. Both ends of a trip count at its start."],
] as const;
const OTHERS_LIMITS = [["A trip counts when it starts.", "The tables put its arrival at that time too."]] as const;
const LIMITS = [
  ["Durations are as published.", "Real files hold some below zero and some of weeks, so trust the median."],
  ["Trips show flow, not stock.", "An empty station hides the demand for it, and bikes moved by van are not trips."],
  [
    "A day has a trip from 03:00 on.",
    "One that the files cover only in part still counts, and lowers the means per day.",
  ],
] as const;

/** Where the figures come from, and what they cannot tell. */
export function closing(input: ReportInput): Html {
  const { ledger, filters, system, stockReadings, simulated } = input;
  const lacking = ledger.counted > 0 && leftOut(contentsOf(input));
  const line = (label: string, rows: number) => html`<tr><th scope="row">${label}</th><td>${grouped(rows)}</td></tr>`;
  const limits = [...(isBicimad(system) ? EMT_LIMITS : OTHERS_LIMITS), ...LIMITS].map(
    ([limit, why]) => html`<li><strong>${limit}</strong> ${why}</li>`,
  );

  return html`<section id="about">
<h2>About these figures</h2>
${lacking ? html`<p class="lead">${lacking}</p>` : false}
<div class="pair">
<div class="card">
<h3>What became of every trip row</h3>
<table class="ledger"><tbody>${[
    line("Counted", ledger.counted),
    line("Filtered out", ledger.filtered),
    line("Duplicates", ledger.duplicates),
    line("Rejected", ledger.rejected),
  ]}</tbody><tfoot>${line("Read", ledger.read)}</tfoot></table>
<p class="note">Filters: ${filters.join("; ") || "none"}. Dates and hours are local to ${system.timeZone}.
${stockReadings > 0 && ledger.counted > 0 && whereStockIs(stockReadings)}</p>
</div>
${ledger.counted > 0 && html`<div class="card"><h3>What they cannot tell</h3><ul class="limits">${limits}</ul></div>`}
</div>
</section>
<footer>${simulated ? "Simulated data" : creditLine(system)} · Made by bicistream, with charts by Apache ECharts</footer>`;
}
