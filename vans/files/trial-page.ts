import { printable } from "../../common/safe-text.ts";
import { dateText } from "../../domain/calendar.ts";
import { DEFAULT_LANGUAGE, type Language } from "../../domain/language.ts";
import type { System } from "../../domain/system.ts";
import { creditIn } from "../../messages/data/index.ts";
import { formatsIn } from "../../messages/formats.ts";
import { vanPageMessages } from "../../messages/index.ts";
import { csvOf } from "../../sinks/files/csv.ts";
import type { ResultFile } from "../../sinks/folder/result-folder.ts";
import { type Html, html, pageOf } from "../../sinks/report/html.ts";
import { type Comparison, type Entry, savedByLastVan } from "../trial/compare.ts";
import { failed, type Trial, WARM_UP_DAYS } from "../trial/rules.ts";

const POLICY = html`default-src 'none'; style-src 'unsafe-inline'; img-src data:`;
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
li { margin-bottom: .4rem; }
@media (max-width: 30rem) { .chart { font-size: .8rem; } .chart th, .chart td { padding-inline: .2rem; } }`,
};

/** The whole of `trial.html`. It has no script. The chart is a table of bars, so it prints and suits screen readers. */
export function trialPage(account: TrialAccount, language: Language): string {
  const { entries } = account;
  const t = vanPageMessages(language);
  const body = html`<h1>${t(account.simulated ? "trial.simulatedTitle" : "trial.title")}</h1>
<p>${headline(entries, language)} ${t("trial.failure")}</p>
<h2>${t("trial.avoided")}</h2>
${chart(entries, language)}
<h2>${t("trial.scores")}</h2>
<div class="wide" role="region" aria-label="${t("trial.scores")}" tabindex="0">${scores(entries, language)}</div>
<p>${t("trial.rule")}</p>
<h2>${t("trial.assumes")}</h2>
<ul>${trialNotes(account, language, formatsIn(language).date).map((note) => html`<li>${note}</li>`)}</ul>`;
  return pageOf(language, t("trial.title"), POLICY, STYLE, body);
}

function headline(entries: readonly Entry[], language: Language): string {
  const t = vanPageMessages(language);
  const [none, rule, ours] = [entries.at(0), entries.at(-2), entries.at(-1)];
  if (!none || !rule || !ours) return "";
  const without = t("trial.without", { trips: none.trips, failures: failed(none) });
  return `${without} ${t("trial.with", { vans: ours.vans, rule: failed(rule), ours: failed(ours) })}`;
}

function chart(entries: readonly Entry[], language: Language): Html {
  const [t, format] = [vanPageMessages(language), formatsIn(language)];
  const saved = (entry: Entry) => savedByLastVan(entries, entry) ?? 0;
  const most = Math.max(1, ...entries.map(saved));
  const bar = (entry: Entry, index: number) => html`<tr>
${index === 0 && html`<th scope="rowgroup" rowspan="2">${t("trial.van", { van: entry.vans })}</th>`}
<td>${t(`policy.${entry.policy}`)}</td>
<td><span class="bar ${entry.policy}" style="width: calc((100% - 4.5rem) * ${(Math.max(0, saved(entry)) / most).toFixed(4)})"></span>${format.decimal(saved(entry))}</td>
</tr>`;
  const fleets = [...new Set(entries.map(({ vans }) => vans))].filter((vans) => vans > 0);
  const groups = fleets.map((vans) => html`<tbody>${entries.filter((entry) => entry.vans === vans).map(bar)}</tbody>`);
  return html`<table class="chart">${groups}</table>`;
}

function scores(entries: readonly Entry[], language: Language): Html {
  const [t, { percent, decimal }] = [vanPageMessages(language), formatsIn(language)];
  const headings = ["policy", "vans", "failures", "noBike", "noDock", "moved", "km"] as const;
  const rows = entries.map((entry) => {
    const { vans, noBike, noDock, bikesMoved, vanKm, thresholds } = entry;
    const policy = t(`policy.${entry.policy}`);
    const name = thresholds
      ? t("trial.tuned", { policy, margin: percent(thresholds.margin, 0), target: percent(thresholds.target, 0) })
      : policy;
    const cells = [vans, failed(entry), noBike, noDock, bikesMoved, vanKm].map((n) => html`<td>${decimal(n)}</td>`);
    return html`<tr><th scope="row">${name}</th>${cells}</tr>`;
  });
  return html`<table class="scores">
<thead><tr>${headings.map((heading) => html`<th scope="col">${t(`score.${heading}`)}</th>`)}</tr></thead>
<tbody>${rows}</tbody>
</table>`;
}

export const trialFiles = (account: TrialAccount, language: Language = DEFAULT_LANGUAGE): ResultFile[] => [
  { name: "van-log.csv", content: () => logCsv(account) },
  { name: "trial.csv", content: () => trialCsv(account.entries) },
  { name: "trial.html", content: () => trialPage(account, language) },
];

const byKey = (a: Entry, b: Entry): number =>
  Number(a.policy > b.policy) - Number(a.policy < b.policy) || a.vans - b.vans;

const trialCsv = (entries: readonly Entry[]): Buffer =>
  csvOf(
    "policy,vans,trips,failed,no_bike,no_dock,bikes_moved,van_km",
    entries.toSorted(byKey).map((entry) => {
      const { policy, vans, trips, noBike, noDock, bikesMoved, vanKm } = entry;
      return [policy, vans, trips, failed(entry), noBike, noDock, bikesMoved, Math.round(vanKm)];
    }),
  );

const logCsv = ({ log, trial }: TrialAccount): Buffer =>
  csvOf(
    "time,van,station,bikes",
    log.map(({ timeMs, van, station, bikes }) => [trial.calendar.secondText(timeMs), van, station, bikes]),
  );

/** A trial's scores, with counts of the trips that were adjusted or left out. */
export interface TrialAccount extends Comparison {
  readonly trial: Trial;
  /** Trips whose start was known only to the hour, and the seed that spread them over it. */
  readonly spread: number;
  readonly seed: number;
  /** These four fields count the trips that were left out. */
  readonly withoutStation: number;
  readonly withoutDuration: number;
  readonly duplicates: number;
  readonly rejected: number;
  readonly simulated: boolean;
  readonly lacksInput?: boolean;
  /** Whose data it is, or null if there is nobody to credit. */
  readonly system: System | null;
}

/** What the trial assumed and what it cannot show, in sentences. The terminal's dates are as in the result files. */
export function trialNotes(
  account: TrialAccount,
  language: Language = "en",
  dateName = (date: string) => date,
): string[] {
  const { trial, spread, seed, system } = account;
  const t = vanPageMessages(language);
  const reasons = (["withoutStation", "withoutDuration", "duplicates", "rejected"] as const).flatMap((reason) =>
    account[reason] > 0 ? [t(`note.${reason}`, { count: account[reason] })] : [],
  );
  const notes = [
    account.simulated && t("note.simulated"),
    account.lacksInput === true && t("note.incomplete"),
    t("note.scored", {
      first: dateName(dateText(trial.split)),
      last: dateName(dateText(trial.to)),
      zone: trial.calendar.timeZone,
      stations: trial.docks.size,
      bikes: trial.capacity,
      depot: printable(trial.depot),
    }),
    t("note.recorded"),
    t("note.stock", { share: formatsIn(language).percent(trial.fill), days: WARM_UP_DAYS }),
    spread > 0 && t("note.spread", { count: spread, seed: String(seed) }),
    reasons.length > 0 && t("note.leftOut", { reasons: reasons.join(", ") }),
    !account.simulated && system !== null && printable(creditIn(language, system)),
  ];
  return notes.filter((note) => note !== false);
}
