import { isBicimad } from "../../domain/system.ts";
import { creditIn } from "../../messages/data/index.ts";
import { filterPhrases } from "../../messages/filters/index.ts";
import { formatsIn } from "../../messages/formats.ts";
import { serviceMessages, summaryMessages } from "../../messages/index.ts";
import { type Html, html } from "./html.ts";
import type { ReportInput } from "./input.ts";
import { isOfService } from "./opening.ts";
import { contentsOf, leftOut } from "./payload.ts";

/** Where the figures come from, and what they cannot tell. */
export function closing(input: ReportInput): Html {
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
  const line = (part: keyof typeof ledger) =>
    html`<tr><th scope="row">${t(`about.${part}`)}</th><td>${formatsIn(language).decimal(ledger[part])}</td></tr>`;
  const parts = ["counted", "filtered", "duplicates", "rejected"] as const;
  const filtered = filters.length > 0 ? t("about.filters", { filters: filters.join("; ") }) : t("about.noFilters");
  return html`<div class="card">
<h3>${t("about.ledger")}</h3>
<table class="ledger"><tbody>${parts.map(line)}</tbody><tfoot>${line("read")}</tfoot></table>
<p class="note">${filtered} ${t("about.zone", { zone: system.timeZone })}</p>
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
