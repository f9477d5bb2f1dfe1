import { DEFAULT_LANGUAGE, type Language } from "../../domain/language.ts";
import type { Cell, Table } from "../../domain/results.ts";
import { formatsIn } from "../../messages/formats.ts";
import { summaryMessages } from "../../messages/index.ts";
import { type Html, html } from "./html.ts";
import { headed } from "./wording.ts";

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
