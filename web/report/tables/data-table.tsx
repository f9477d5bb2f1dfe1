import { useMemo, useState } from "preact/hooks";
import { counted, grouped } from "../../../domain/text.ts";
import { arrange, type Column, type Order } from "./columns.ts";

interface Props<Row> {
  /** The file that holds these rows, from the result folder. */
  readonly csv: string;
  readonly rows: readonly Row[];
  readonly columns: readonly Column<NoInfer<Row>>[];
  /** The heading of the figure to start sorted by, largest first. */
  readonly rankedBy?: string;
  readonly pageRows?: number;
}

export function DataTable<Row>({ csv, rows, columns, rankedBy, pageRows = 12 }: Props<Row>) {
  const ranked = columns.findIndex(({ heading }) => heading === rankedBy);
  const [order, setOrder] = useState<Order | null>(ranked < 0 ? null : { column: ranked, descending: true });
  const [query, setQuery] = useState("");
  const [limit, setLimit] = useState(pageRows);
  const found = useMemo(() => arrange(rows, columns, query, order), [rows, query, order]);
  const shown = found.slice(0, limit);

  const sortBy = (column: number) =>
    setOrder({ column, descending: order?.column === column ? !order.descending : columns[column]!.numeric });
  const sortOf = (column: number) =>
    order?.column === column ? (order.descending ? "descending" : "ascending") : undefined;

  return (
    <div class="data" data-csv={csv}>
      {rows.length > pageRows && (
        <input
          type="search"
          placeholder="Search"
          aria-label={`Search ${csv}`}
          onInput={(event) => setQuery(event.currentTarget.value)}
        />
      )}
      <div class="scroll">
        <table>
          <thead>
            <tr>
              {columns.map(({ heading, numeric }, column) => (
                <th key={column} scope="col" class={numeric ? "figure" : undefined} aria-sort={sortOf(column)}>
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
                {columns.map(({ text, numeric }, column) => (
                  <td key={column} class={numeric ? "figure" : undefined}>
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
          {shown.length < found.length && `${grouped(shown.length)} of `}
          {counted(found.length, query.trim() ? "matching row" : "row")}
        </span>
        {shown.length < found.length && (
          <button type="button" onClick={() => setLimit(limit + 50)}>
            Show more
          </button>
        )}
        <code>{csv}</code>
      </p>
    </div>
  );
}

/** The rows behind a chart. They are sorted and drawn only when asked for. */
export function FoldedTable<Row>({ title, ...table }: Props<Row> & { title: string }) {
  const [opened, setOpened] = useState(false);
  return (
    <details onToggle={() => setOpened(true)}>
      <summary>
        {title} <code>{table.csv}</code>
      </summary>
      {opened && <DataTable {...table} />}
    </details>
  );
}
