import type { NotData } from "../containers/content.ts";
import { MOST_LINES_ABOVE_HEADER, MOST_QUOTED_LINES } from "../limits.ts";
import { type Cells, COMPARED_LENGTH, cellSplitter, isCutLine, rejoiningSplitter } from "./csv-cells.ts";
import { CsvRow, DECLINED, Header, lacking, type Table } from "./csv-row.ts";
import { RAW_BOM } from "./encoding.ts";
import {
  type Cut,
  type FastRows,
  type Format,
  lineBreaksIn,
  lineEnd,
  type RecordSink,
  type Splitter,
  UNFINISHED,
} from "./records.ts";

const DELIMITERS = [";", ",", "\t", "|"];
/** `\xc2` is the first byte of a no-break space in UTF-8. */
const NOT_BLANK = /[^\s;,|"\0\cZ\xc2]/;

interface Splitting {
  /** Null if the rows must be repaired before they are split, by `rejoiningSplitter`. */
  readonly delimiter: string | null;
  readonly split: (row: string) => Cells;
}

interface Dialect extends Splitting {
  readonly table: Table;
  readonly header: Header;
  readonly headerText: string;
  /** It is 0 if the header is an earlier file's. */
  readonly headerLine: number;
}

/** Null if there is no header. Rows that have none above them go on under the `earlier` one, if there is one. */
export function csvFormat(head: string, tables: readonly Table[], earlier?: string | null): Format | null {
  const lines = head.split("\n", MOST_LINES_ABOVE_HEADER + 1);
  const own = dialectOf(lines, tables);
  const inherited = earlier ? dialectOf([earlier], tables) : null;
  const dialect = inherited && goOnUnder(inherited, lines, own) ? { ...inherited, headerLine: 0 } : own;
  if (!dialect) return null;
  const endsInHeader = lineBreaksIn(head) < dialect.headerLine;
  return Object.assign((sink: RecordSink) => new CsvRecords(dialect, sink), {
    header: dialect.headerText,
    endsInHeader,
  });
}

/** A row has a digit. A full first line that has none is a header, even if its names are unknown. */
function goOnUnder({ split, header }: Dialect, lines: readonly string[], own: Dialect | null): boolean {
  if (!own) return /\d/.test(lines[0]!) || [split(lines[0]!)].flat().length < header.width;
  // A title above a header has at most two cells that are not blank.
  const isRow = (line: string) => /\d/.test(line) && [split(line)].flat().filter(Boolean).length > 2;
  return lines.slice(0, own.headerLine - 1).some(isRow);
}

/** Finds the header, which may be below some lines of title, and the delimiter. */
function dialectOf(lines: readonly string[], tables: readonly Table[]): Dialect | null {
  let nearMiss: NotData | undefined;
  for (const table of tables) {
    for (const [index, line] of lines.entries()) {
      if (!table.hint.test(line.replaceAll(";", ""))) continue;
      for (const splitting of splittingsFor(line)) {
        const header = headerOf(splitting.split(line), table);
        if (!header?.lacks) continue;
        if (header.lacks.length === 0) return { ...splitting, table, header, headerText: line, headerLine: index + 1 };
        nearMiss ??= lacking(header.lacks, table.remedy);
      }
    }
  }
  if (nearMiss) throw nearMiss;
  return null;
}

function splittingsFor(header: string): Splitting[] {
  const plain: Splitting[] = DELIMITERS.map((delimiter) => ({ delimiter, split: cellSplitter(delimiter) }));
  const rejoining = rejoiningSplitter(header);
  // This is tried before the plain comma, which would accept the header of such a file and then reject its rows.
  return rejoining ? plain.toSpliced(1, 0, { delimiter: null, split: rejoining }) : plain;
}

const headerOf = (cells: Cells, table: Table) => (typeof cells === "string" ? null : new Header(cells, table));

/** Reads the rows below a header. Concatenated files have more headers, and each applies to the rows after it. */
class CsvRecords implements Splitter {
  line = 1;
  cut: Cut | null = null;
  #header: Header;
  /** The latest pieces of the text that has been taken, with which a last line is compared. */
  readonly #taken: string[] = [];
  #takenLength = 0;
  #fast: { readonly row: CsvRow; readonly takes: FastRows } | null;

  constructor(
    private readonly dialect: Dialect,
    private readonly sink: RecordSink,
  ) {
    this.#header = dialect.header;
    this.#fast = this.#fastPath();
  }

  take(raw: string, final: boolean, isCut = false): number {
    let at = 0;
    this.#fast?.row.load(raw);
    while (at < raw.length) {
      let end = this.#fastRow(at);
      if (end === DECLINED) end = this.#row(raw, at, final, isCut);
      if (end === UNFINISHED) break;
      this.line++;
      at = end + 1;
    }
    this.#remember(raw.slice(0, at));
    return at;
  }

  #remember(text: string): void {
    const taken = this.#taken;
    if (text !== "") taken.push(text);
    this.#takenLength += text.length;
    while (this.#takenLength - (taken[0]?.length ?? 0) >= COMPARED_LENGTH) this.#takenLength -= taken.shift()!.length;
  }

  /** The latest rows that fit the header. `text` is what has been taken in the present call. */
  #earlierRows(text: string): string[][] {
    const lines = (this.#taken.join("") + text).slice(-COMPARED_LENGTH).split("\n").slice(1, -1);
    return lines
      .map(this.dialect.split)
      .flatMap((cells) => (typeof cells === "string" || this.#misfit(cells) ? [] : [cells]));
  }

  #fastPath() {
    const { delimiter } = this.dialect;
    const takes = delimiter && this.sink.fastRows?.(this.#header);
    return takes ? { row: new CsvRow(this.#header, delimiter), takes } : null;
  }

  #fastRow(start: number): number {
    if (this.#fast === null || this.line <= this.dialect.headerLine) return DECLINED;
    const { row, takes } = this.#fast;
    const end = row.moveTo(start);
    // EMT's files have a row of bare delimiters after each trip.
    if (end === DECLINED || end - start < row.header.width) return end;
    return takes(row, this.line) ? end : DECLINED;
  }

  #row(raw: string, start: number, final: boolean, isCut: boolean): number {
    const firstEnd = lineEnd(raw, start, final);
    if (firstEnd === UNFINISHED) return UNFINISHED;
    const first = raw.slice(raw.startsWith(RAW_BOM, start) ? start + RAW_BOM.length : start, firstEnd);
    if (this.line <= this.dialect.headerLine) return firstEnd;
    if (firstEnd === raw.length && (isCut || this.#looksCut(first, raw.slice(0, start)))) {
      this.cut = { line: this.line, isInferred: true };
      if (!isFiller(first)) this.sink.unreadable("the row is cut off", this.line, first);
      return firstEnd;
    }
    if (isFiller(first)) return firstEnd;

    let [row, end, cells] = [first, firstEnd, this.dialect.split(first)];
    for (let lines = 1; cells === "open quote" && lines < MOST_QUOTED_LINES && end < raw.length; lines++) {
      const next = lineEnd(raw, end + 1, final);
      if (next === UNFINISHED) return UNFINISHED;
      const more = raw.slice(end, next);
      [row, end] = [row + more, next];
      if (mayCloseQuote(more)) cells = this.dialect.split(row);
    }
    if (typeof cells === "string" || (end > firstEnd && this.#misfit(cells))) {
      this.sink.unreadable("a quote is misplaced or never closed", this.line, first);
      return firstEnd;
    }
    this.#handOn(cells, row, raw);
    if (end > firstEnd) this.line += lineBreaksIn(row);
    return end;
  }

  #looksCut(line: string, before: string): boolean {
    const cells = this.dialect.split(line);
    const { width } = this.#header;
    // EMT's rows of bare delimiters can be cut too.
    if (isFiller(line) && !(cells === "open quote" || (cells.length > 1 && cells.length < width))) return false;
    return isCutLine(line, cells, width, this.#earlierRows(before));
  }

  #handOn(cells: string[], row: string, raw: string): void {
    const { table } = this.dialect;
    const header = table.hint.test(row) ? new Header(cells, table) : null;
    const misfit = this.#misfit(cells);
    if (header?.lacks?.length === 0) {
      this.#header = header;
      this.sink.header?.(row);
      this.#fast = this.#fastPath();
      this.#fast?.row.load(raw);
    } else if (misfit) this.sink.unreadable(misfit, this.line, row);
    else this.sink.record(this.#header.fieldsOf(cells), this.line, row);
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
