import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { assetPath } from "../../common/assets.ts";
import { DEFAULT_LANGUAGE, type Language } from "../../domain/language.ts";
import type { Cell, Table } from "../../domain/results.ts";
import { isBicimad } from "../../domain/system.ts";
import { creditIn } from "../../messages/data/index.ts";
import { amongOrigins, filterPhrases } from "../../messages/filters/index.ts";
import { formatsIn } from "../../messages/formats.ts";
import { serviceMessages, summaryMessages } from "../../messages/index.ts";
import { routeSheets } from "../../vans/files/route-sheets.ts";
import { type Html, html, inertJson, pageOf } from "./html.ts";
import type { ReportInput } from "./input.ts";
import { isOfService, opening, titleOf } from "./opening.ts";
import { contentsOf, leftOut, payloadOf } from "./payload.ts";
import { isObserved } from "./service.ts";
import { headed } from "./wording.ts";

export type { ReportInput };

/** The whole of `report.html`. The same input gives the same bytes. */
export function renderReport(input: ReportInput): string {
  assets ??= loadAssets();
  const { style, script, policy } = assets;
  const { ledger, service, language } = input;
  const charted = ledger.counted > 0 || (service !== undefined && isObserved(service));
  const body = html`${opening(input)}
<main>
<div id="charts"></div>
${charted && html`<noscript><p class="nothing">${summaryMessages(language)("needsScript")}</p></noscript>`}
${input.rounds !== undefined && routeSheets(input.rounds, input.stations, language, filterPhrases(input, language))}
${ownTables(input.ownTables, language, amongOrigins(input.filters, language))}${closing(input)}
</main>
${charted && html`<script id="payload" type="application/json">${inertJson(payloadOf(input))}</script>`}
${charted && html`<script>${script}</script>`}`;
  return pageOf(language, titleOf(input), policy, style, body);
}

let assets: { style: Html; script: Html; policy: Html } | undefined;

/** The bundler has already escaped whatever would end a script or style element. */
function loadAssets() {
  const script = readFileSync(assetPath("dist/report/main.js"));
  const hash = createHash("sha256").update(script).digest("base64");
  // Styles cannot be allowed by hash, because the charts set style attributes. Inline styles are safe here, because the
  // policy lets them load nothing from the network.
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
  return {
    style: { markup: readFileSync(assetPath("dist/report/main.css"), "utf8") },
    script: { markup: script.toString() },
    policy: { markup: policy },
  };
}

/** A table by route can have a million rows, which no page should hold. */
const MOST_ROWS = 500;

/** The tables of `--analysis`, with the columns and codes of their CSV files. They need no script. */
export function ownTables(
  tables: Readonly<Record<string, Table>> = {},
  language = DEFAULT_LANGUAGE,
  among: string | null = null,
): Html | false {
  const t = summaryMessages(language);
  const cards = Object.entries(tables).map(([name, table]) => {
    const note = t(table.rows.length > MOST_ROWS ? "own.first" : "own.all", {
      count: MOST_ROWS,
      csv: `tables/${name}.csv`,
    });
    return html`<div class="card"><h3>${headed(name, among)}</h3>
${table.rows.length === 0 ? html`<p class="nothing">${t("own.empty")}</p>` : plainTable(name, table, language)}
<p class="note">${note}</p></div>`;
  });
  return cards.length > 0 && html`<section id="own-tables"><h2>${t("own.title")}</h2>${cards}</section>`;
}

function plainTable(name: string, { columns, rows }: Table, language: Language): Html {
  const shown = rows.slice(0, MOST_ROWS);
  const sides = columns.map((_, i) =>
    shown.some((row) => typeof row[i] === "string") ? "text-align:left" : "text-align:right",
  );
  const textOf = (cell: Cell, i: number) =>
    typeof cell === "number" && columns[i]?.fractional ? formatsIn(language).decimal(cell, 2) : String(cell ?? "");
  const head = columns.map((column, i) => html`<th scope="col" style="${sides[i] ?? ""}">${column.name}</th>`);
  const body = shown.map(
    (row) => html`<tr>${row.map((cell, i) => html`<td style="${sides[i] ?? ""}">${textOf(cell, i)}</td>`)}</tr>`,
  );
  return html`<div class="own-table" role="region" aria-label="${name}" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** Where the figures come from, and what they cannot tell. */
function closing(input: ReportInput): Html {
  const { ledger, system, simulated, language } = input;
  const t = summaryMessages(language);
  const lacking = ledger.counted > 0 && leftOut(contentsOf(input), language);
  return html`<section id="about">
<h2>${t("about.title")}</h2>
${lacking ? html`<p class="lead">${lacking}</p>` : false}
${!isOfService(input) && html`<div class="pair">${ledgerCard(input)}${ledger.counted > 0 && limitsCard(input)}</div>`}
${input.service !== undefined && serviceCard(input)}
</section>
<footer>${simulated ? t("footer.simulated") : creditIn(language, system)} · ${t("footer.made")}</footer>`;
}

function ledgerCard(input: ReportInput): Html {
  const { ledger, system, language } = input;
  const filters = filterPhrases(input, language);
  const t = summaryMessages(language);
  const line = (part: Exclude<keyof typeof ledger, "open">) =>
    html`<tr><th scope="row">${t(`about.${part}`)}</th><td>${formatsIn(language).decimal(ledger[part])}</td></tr>`;
  const parts = ["counted", "filtered", "duplicates", "rejected"] as const;
  const filtered = filters.length > 0 ? t("about.filters", { filters: filters.join("; ") }) : t("about.noFilters");
  return html`<div class="card">
<h3>${t("about.ledger")}</h3>
<table class="ledger"><tbody>${parts.map(line)}</tbody><tfoot>${line("read")}</tfoot></table>
<p class="note">${ledger.open !== undefined && t("about.open", { count: ledger.open })} ${filtered} ${t("about.zone", { zone: system.timeZone })}</p>
</div>`;
}

const point = (claim: string, why: string) => html`<li><strong>${claim}</strong> ${why}</li>`;

function limitsCard({ system, implausibleDurations, language }: ReportInput): Html {
  const t = summaryMessages(language);
  const own = isBicimad(system) ? (["users", "hours"] as const) : (["start"] as const);
  const limits = ([...own, "durations", "flow", "day"] as const).map((limit) =>
    point(t(`limit.${limit}`), t(`limit.${limit}.why`, { count: implausibleDurations })),
  );
  return html`<div class="card"><h3>${t("about.limits")}</h3><ul class="limits">${limits}</ul></div>`;
}

function serviceCard({ stockReadings, system, language }: ReportInput): Html {
  const t = serviceMessages(language);
  const rules = (["observed", "state", "kinds"] as const).map((rule) =>
    point(t(`method.${rule}`), t(`method.${rule}.why`)),
  );
  return html`<div class="card"><h3>${t("method.title")}</h3><ul class="limits">${rules}</ul>
<p class="note">${t("method.files", { count: stockReadings })} ${summaryMessages(language)("about.zone", { zone: system.timeZone })}</p></div>`;
}
