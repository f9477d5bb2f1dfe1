import type { Table } from "../../domain/results.ts";

/** A header and rows whose cells are already safe to write. */
export const lines = (header: string, rows: readonly string[]): string =>
  rows.length === 0 ? `${header}\n` : `${header}\n${rows.join("\n")}\n`;

/** Its words are all ours, so none needs quoting. */
export function tableCsv({ columns, rows }: Table): string {
  const decimals = columns.map((column) => column.decimals);
  const text = rows.map((row) => {
    let line = "";
    for (let i = 0; i < row.length; i++) {
      const cell = row[i] ?? "";
      line += (i === 0 ? "" : ",") + (decimals[i] && typeof cell === "number" ? cell.toFixed(decimals[i]) : cell);
    }
    return line;
  });
  return lines(columns.map(({ name }) => name).join(), text);
}
