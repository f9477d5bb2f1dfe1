import type { Cell, Table } from "../../domain/results.ts";
import { grouped } from "../../domain/text.ts";
import { type Html, html } from "./html.ts";

/** A table by route can have a million rows, which no page should hold. */
const MOST_ROWS = 500;

const WORDS = {
  en: {
    title: "Your own tables",
    empty: "No trip belongs in this table.",
    first: "The first # rows. All are in",
    all: "Also in",
  },
  es: {
    title: "Tus tablas",
    empty: "Ningún viaje entra en esta tabla.",
    first: "Las primeras # filas. Todas están en",
    all: "También en",
  },
} as const;

/** The tables of `--analysis`, with their cells as the CSV files have them. They need no script. */
export function ownTables(
  tables: Readonly<Record<string, Table>> = {},
  language: keyof typeof WORDS = "en",
): Html | false {
  const words = WORDS[language];
  const cards = Object.entries(tables).map(([name, table]) => {
    const note = table.rows.length > MOST_ROWS ? words.first.replace("#", grouped(MOST_ROWS)) : words.all;
    return html`<div class="card"><h3>${name}</h3>
${table.rows.length === 0 ? html`<p class="nothing">${words.empty}</p>` : plainTable(name, table)}
<p class="note">${note} tables/${name}.csv.</p></div>`;
  });
  return cards.length > 0 && html`<section id="own-tables"><h2>${words.title}</h2>${cards}</section>`;
}

function plainTable(name: string, { columns, rows }: Table): Html {
  const shown = rows.slice(0, MOST_ROWS);
  const sides = columns.map((_, i) =>
    shown.some((row) => typeof row[i] === "string") ? "text-align:left" : "text-align:right",
  );
  const textOf = (cell: Cell, i: number) =>
    typeof cell === "number" && columns[i]?.fractional ? cell.toFixed(2) : String(cell ?? "");
  const head = columns.map((column, i) => html`<th scope="col" style="${sides[i] ?? ""}">${column.name}</th>`);
  const body = shown.map(
    (row) => html`<tr>${row.map((cell, i) => html`<td style="${sides[i] ?? ""}">${textOf(cell, i)}</td>`)}</tr>`,
  );
  return html`<div class="own-table" role="region" aria-label="${name}" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}
