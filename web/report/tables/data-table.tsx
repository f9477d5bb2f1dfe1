import { useMemo, useState } from "preact/hooks";
import { t } from "../words.ts";
import { arrange, type PageColumn, type RowOrder } from "./columns.ts";

interface DataTableProps<Row> {
  /** The CSV file that holds these rows, if there is one, relative to the result folder. */
  readonly csv?: string;
  /** The table's name for screen readers. By default, the name of its file. */
  readonly name?: string;
  readonly rows: readonly Row[];
  readonly columns: readonly PageColumn<NoInfer<Row>>[];
  /** The heading of the column that the table is first sorted by, largest first. */
  readonly rankedBy?: string;
  readonly pageRows?: number;
}

/** A wider table does not fit a phone. There its rows take two lines, so that none is cut off at the edge. */
const MOST_COLUMNS_IN_A_LINE = 3;

export function DataTable<Row>({ csv, name = csv ?? "", rows, columns, rankedBy, pageRows = 12 }: DataTableProps<Row>) {
  const ranked = columns.findIndex(({ heading }) => heading === rankedBy);
  const [order, setOrder] = useState<RowOrder | null>(ranked < 0 ? null : { column: ranked, descending: true });
  const [query, setQuery] = useState("");
  const [limit, setLimit] = useState(pageRows);
  const found = useMemo(() => arrange(rows, columns, query, order), [rows, query, order]);
  const shown = found.slice(0, limit);
  const counted = t(query.trim() ? "table.matches" : "table.rows", { count: found.length });

  const sortBy = (column: number) =>
    setOrder({ column, descending: order?.column === column ? !order.descending : columns[column]!.numeric });
  const ownLines = Math.max(
    1,
    columns.findIndex(({ isName }) => !isName),
  );
  const classes = columns.map(({ numeric, isName }, column) =>
    column < ownLines ? "leading" : numeric ? "figure" : isName ? "name" : undefined,
  );
  const sortOf = (column: number) =>
    order?.column === column ? (order.descending ? "descending" : "ascending") : undefined;

  return (
    <div class="data" data-csv={csv}>
      {rows.length > pageRows && (
        <input
          type="search"
          placeholder={t("table.search")}
          aria-label={t("table.searchIn", { table: name })}
          onInput={(event) => setQuery(event.currentTarget.value)}
        />
      )}
      <div class="scroll">
        <table class={columns.length > MOST_COLUMNS_IN_A_LINE ? "wide" : undefined}>
          <thead>
            <tr>
              {columns.map(({ heading }, column) => (
                <th key={column} scope="col" class={classes[column]} aria-sort={sortOf(column)}>
                  <button type="button" onClick={() => sortBy(column)}>
                    {heading}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row, at) => (
              <tr key={at}>
                {columns.map(({ text }, column) => (
                  <td key={column} class={classes[column]}>
                    {text(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <p class="source">
        <span aria-live="polite">
          {shown.length < found.length ? t("table.someOf", { shown: shown.length, rows: counted }) : counted}
        </span>
        {shown.length < found.length && (
          <button type="button" onClick={() => setLimit(limit + 50)}>
            {t("table.more")}
          </button>
        )}
        {csv && <code>{csv}</code>}
      </p>
    </div>
  );
}

/** The rows behind a chart. They are sorted and drawn only when asked for. */
export function FoldedTable<Row>({ title, ...table }: DataTableProps<Row> & { title: string }) {
  const [opened, setOpened] = useState(false);
  return (
    <details onToggle={() => setOpened(true)}>
      <summary>
        {title} {table.csv && <code>{table.csv}</code>}
      </summary>
      {opened && <DataTable name={table.csv ?? title} {...table} />}
    </details>
  );
}
