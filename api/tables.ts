import { TABLES } from "../analyses/list.ts";
import { ownTablesOf } from "../analyses/own/compile.ts";
import type { Cell } from "../domain/results.ts";
import type { Totals } from "../state/totals.ts";

/** A row's cells by the names of their columns. Means are not rounded, and an empty cell is null. */
export type Row = Readonly<Record<string, Cell>>;

/** The built-in tables of trips and your own, by name, such as `ages`. Rows have the same order as in the files. */
export type Tables = Readonly<Record<string, readonly Row[]>>;

export function tablesOf(totals: Totals): Tables {
  const { settings } = totals;
  const analyses = [...TABLES.filter(({ name }) => settings.analyses.includes(name)), ...ownTablesOf(settings)];
  return Object.fromEntries(
    analyses.map((analysis) => {
      const { columns, rows } = totals.table(analysis);
      const named = (row: readonly Cell[]) => Object.fromEntries(columns.map(({ name }, i) => [name, row[i] ?? null]));
      return [analysis.name, rows.map(named)];
    }),
  );
}
