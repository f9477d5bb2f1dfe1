import { NotData } from "../containers/content.ts";
import { MOST_LINES_ABOVE_HEADER, MOST_QUOTED_LINES } from "../limits.ts";
import { type Cells, cellSplitter } from "./csv-cells.ts";
import { Header, type Table } from "./csv-header.ts";
import { RAW_BOM } from "./encoding.ts";
import { type Format, lineBreaksIn, lineEnd, type RecordSink, type Splitter, UNFINISHED } from "./records.ts";
import { rejoiningSplitter } from "./rejoined-csv.ts";

const DELIMITERS = [";", ",", "\t", "|"];
/** `\xc2` leads a no-break space in UTF-8. */
const NOT_BLANK = /[^\s;,|"\0\cZ\xc2]/;

interface Dialect {
  readonly table: Table;
  readonly split: (row: string) => Cells;
  readonly header: Header;
  readonly headerLine: number;
}

/** Finds the header, below any title, and with it the delimiter. Null when there is none. */
export function csvFormat(head: string, tables: readonly Table[]): Format | null {
  const lines = head.split("\n", MOST_LINES_ABOVE_HEADER + 1);
  let nearMiss: string | undefined;
  for (const table of tables) {
    for (const [index, line] of lines.entries()) {
      if (!table.hint.test(line.replaceAll(";", ""))) continue;
      for (const split of splittersFor(line)) {
        const header = headerOf(split(line), table);
        if (!header?.lacks) continue;
        if (header.lacks.length === 0)
          return (sink) => new CsvRecords({ table, split, header, headerLine: index + 1 }, sink);
        nearMiss ??= `has no ${header.lacks.join(" or ")} column${table.remedy ? `. ${table.remedy}` : ""}`;
      }
    }
  }
  if (nearMiss) throw new NotData(nearMiss);
  return null;
}

function splittersFor(header: string): ((row: string) => Cells)[] {
  const plain = DELIMITERS.map(cellSplitter);
  const rejoining = rejoiningSplitter(header);
  // Before the plain comma, which would accept the header of such a file and then reject its rows.
  return rejoining ? plain.toSpliced(1, 0, rejoining) : plain;
}

const headerOf = (cells: Cells, table: Table) => (typeof cells === "string" ? null : new Header(cells, table));

/** The rows below a header. Files joined end to end bring further headers, each ruling the rows after it. */
class CsvRecords implements Splitter {
  line = 1;
  readonly #dialect: Dialect;
  readonly #sink: RecordSink;
  #header: Header;

  constructor(dialect: Dialect, sink: RecordSink) {
    this.#dialect = dialect;
    this.#sink = sink;
    this.#header = dialect.header;
  }

  take(raw: string, final: boolean): number {
    let at = 0;
    while (at < raw.length) {
      const end = this.#row(raw, at, final);
      if (end === UNFINISHED) break;
      this.line++;
      at = end + 1;
    }
    return at;
  }

  #row(raw: string, start: number, final: boolean): number {
    const firstEnd = lineEnd(raw, start, final);
    if (firstEnd === UNFINISHED) return UNFINISHED;
    const first = raw.slice(raw.startsWith(RAW_BOM, start) ? start + RAW_BOM.length : start, firstEnd);
    if (this.line <= this.#dialect.headerLine || isFiller(first)) return firstEnd;

    let [row, end, cells] = [first, firstEnd, this.#dialect.split(first)];
    for (let lines = 1; cells === "open quote" && lines < MOST_QUOTED_LINES && end < raw.length; lines++) {
      const next = lineEnd(raw, end + 1, final);
      if (next === UNFINISHED) return UNFINISHED;
      const more = raw.slice(end, next);
      [row, end] = [row + more, next];
      if (mayCloseQuote(more)) cells = this.#dialect.split(row);
    }
    if (typeof cells === "string" || (end > firstEnd && this.#misfit(cells))) {
      this.#sink.unreadable("a quote is misplaced or never closed", this.line, first);
      return firstEnd;
    }
    this.#handOn(cells, row);
    if (end > firstEnd) this.line += lineBreaksIn(row);
    return end;
  }

  #handOn(cells: string[], row: string): void {
    const { table } = this.#dialect;
    const header = table.hint.test(row) ? new Header(cells, table) : null;
    const misfit = this.#misfit(cells);
    if (header?.lacks?.length === 0) this.#header = header;
    else if (misfit) this.#sink.unreadable(misfit, this.line, row);
    else this.#sink.record(this.#header.fieldsOf(cells), this.line, row);
  }

  #misfit(cells: string[]): string | null {
    const { width } = this.#header;
    if (cells.length < width) return "the row has fewer fields than the header";
    const overflows = cells.length > width && cells.slice(width).some((cell) => cell.trim() !== "");
    return overflows ? "the row has more fields than the header" : null;
  }
}

const mayCloseQuote = (line: string): boolean => line.replaceAll('""', "").includes('"');
const isFiller = (line: string): boolean => !NOT_BLANK.test(line) || line.startsWith("```");
