import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { assetPath } from "../../common/assets.ts";
import { amongOrigins, filterPhrases } from "../../messages/filters/index.ts";
import { summaryMessages } from "../../messages/index.ts";
import { routeSheets } from "../../vans/files/route-sheets.ts";
import { closing } from "./closing.ts";
import { type Html, html, inertJson, pageOf } from "./html.ts";
import type { ReportInput } from "./input.ts";
import { opening, titleOf } from "./opening.ts";
import { ownTables } from "./own-tables.ts";
import { payloadOf } from "./payload.ts";
import { isObserved } from "./service.ts";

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
