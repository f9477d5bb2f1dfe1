import { type Entry, POLICY_NAMES, savedByLastVan } from "../../dispatch/trial/compare.ts";
import { failed } from "../../dispatch/trial/rules.ts";
import { counted, grouped } from "../../domain/text.ts";
import { type Html, html } from "../report/html.ts";
import { type TrialAccount, trialNotes } from "./trial-account.ts";

const STYLE: Html = {
  markup: `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; print-color-adjust: exact; }
body { max-width: 58rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2.5rem; font-size: 1.2rem; }
.wide { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .3rem .6rem; text-align: right; white-space: nowrap; }
th:first-child, .chart th, .chart td { text-align: left; }
.scores tr, .chart tbody { border-bottom: 1px solid #8884; }
.scores th[scope=row] { font-weight: normal; white-space: normal; }
.chart td:last-child { width: 100%; }
.bar { display: inline-block; height: 1.1rem; margin-right: .5rem; vertical-align: middle; background: #8a93a0; }
.bar.bicistream { background: #2a78d6; }
li { margin-bottom: .4rem; }`,
};

/** The whole of `trial.html`. It has no script: the chart is a table of bars, which also prints and reads aloud. */
export function trialPage(account: TrialAccount): string {
  const { entries } = account;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Van trial</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>
<h1>Van trial${account.simulated && " on simulated data"}</h1>
<p>${headline(entries)} A failure is a rental at an empty station, or a return at a full one.</p>
<h2>Failures that each further van avoids</h2>
${chart(entries)}
<h2>Scores</h2>
<div class="wide">${scores(entries)}</div>
<p>The threshold rule brings a station that is nearly empty or full to a fixed share of its docks. Its two settings
were tuned for each fleet on the week before the first scored day.</p>
<h2>What the trial assumes, and what it cannot show</h2>
<ul>${trialNotes(account).map((note) => html`<li>${note}</li>`)}</ul>
</body>
</html>
`.markup;
}

function headline(entries: readonly Entry[]): string {
  const [none, rule, ours] = [entries.at(0), entries.at(-2), entries.at(-1)];
  if (!none || !rule || !ours) return "";
  const without = `With no vans, ${counted(none.trips, "trip")} meet ${counted(failed(none), "failure")}.`;
  return `${without} With ${counted(ours.vans, "van")}, the threshold rule leaves ${grouped(failed(rule))} and bicistream ${grouped(failed(ours))}.`;
}

function chart(entries: readonly Entry[]): Html {
  const saved = (entry: Entry) => savedByLastVan(entries, entry) ?? 0;
  const most = Math.max(1, ...entries.map(saved));
  const bar = (entry: Entry, index: number) => html`<tr>
${index === 0 && html`<th scope="rowgroup" rowspan="2">Van ${String(entry.vans)}</th>`}
<td>${POLICY_NAMES[entry.policy]}</td>
<td><span class="bar ${entry.policy}" style="width: calc((100% - 4.5rem) * ${(Math.max(0, saved(entry)) / most).toFixed(4)})"></span>${grouped(saved(entry))}</td>
</tr>`;
  const fleets = [...new Set(entries.map(({ vans }) => vans))].filter((vans) => vans > 0);
  const groups = fleets.map((vans) => html`<tbody>${entries.filter((entry) => entry.vans === vans).map(bar)}</tbody>`);
  return html`<table class="chart">${groups}</table>`;
}

function scores(entries: readonly Entry[]): Html {
  const headings = ["Policy", "Vans", "Failures", "No bike", "No dock", "Bikes moved", "Van km"];
  const percent = (share: number) => `${Math.round(100 * share)}%`;
  const rows = entries.map((entry) => {
    const { policy, vans, noBike, noDock, bikesMoved, vanKm, thresholds } = entry;
    const tuned = thresholds ? ` (within ${percent(thresholds.margin)}, to ${percent(thresholds.target)})` : "";
    const cells = [vans, failed(entry), noBike, noDock, bikesMoved, vanKm].map((n) => html`<td>${grouped(n)}</td>`);
    return html`<tr><th scope="row">${POLICY_NAMES[policy]}${tuned}</th>${cells}</tr>`;
  });
  return html`<table class="scores">
<thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
<tbody>${rows}</tbody>
</table>`;
}
