import { NotData, UnreadData } from "../containers/content.ts";
import { decode } from "./encoding.ts";
import { type Fields, keyOf } from "./fields.ts";
import { RawBytes } from "./raw-bytes.ts";

/** A kind of CSV file, known by its columns. */
export interface Table {
  /** A pattern that every such header matches. Rows that do not match it need not be tested as headers. */
  readonly hint: RegExp;
  /** The columns that the header lacks. Empty if it is complete, and null if it is not a header of this table. */
  lacks(has: (key: string) => boolean): string[] | null;
  /** What the user can do about a header that lacks something. */
  readonly remedy?: string;
}

/** A list of stations is also one column short of a table of stock, but nothing else is so near to a table of trips. */
const OF_STOCK = ["station", "time", "bikes"];

/** The refusal of a table that lacks these columns. `names` are its columns, if its first bytes do not show them. */
export function lacking(lacks: readonly string[], remedy?: string, names?: readonly string[]): NotData {
  const Refusal = lacks.length === 1 && !OF_STOCK.includes(lacks[0]!) ? UnreadData : NotData;
  return new Refusal(`has no ${lacks.join(" or ")} column${remedy ? `. ${remedy}` : ""}`, "INPUT_EMPTY", names);
}

export class Header {
  /** The number of columns, without the empty columns that spreadsheets leave at the end. */
  readonly width: number;
  readonly lacks: string[] | null;
  readonly #columns = new Map<string, number>();

  constructor(cells: readonly string[], table: Table) {
    const keys = cells.map((cell) => keyOf(decode(cell)));
    for (const [column, key] of keys.entries()) if (!this.#columns.has(key)) this.#columns.set(key, column);
    this.width = cells.findLastIndex((cell) => cell.trim() !== "") + 1;
    this.lacks = table.lacks((key) => this.#columns.has(key));
  }

  columnOf(key: string): number | undefined {
    return this.#columns.get(key);
  }

  fieldsOf(cells: readonly string[]): Fields {
    return {
      get: (key) => {
        const column = this.#columns.get(key);
        return column === undefined ? undefined : decode(cells[column] ?? "");
      },
    };
  }
}

const QUOTE = 0x22;
const NEWLINE = 0x0a;
const SPACE = 0x20;
const BACKTICK = 0x60;
const BOM_START = 0xef;

/** The row is left to the plain reader. */
export const DECLINED = -1;

/**
 * Finds where a row's cells start and end, without making strings. It declines a row unless that is one line, has as
 * many cells as its header, and has quotes only around whole cells. The same object is reused for every row.
 */
export class CsvRow extends RawBytes implements Fields {
  /** Where each cell starts and ends, without its quotes. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly #delimiter: number;

  constructor(
    readonly header: Header,
    delimiter: string,
  ) {
    super();
    this.#delimiter = delimiter.charCodeAt(0);
    this.starts = new Int32Array(header.width);
    this.ends = new Int32Array(header.width);
  }

  /** Moves to the row at `start`. Returns where its line ends, or `DECLINED`. */
  moveTo(start: number): number {
    const { bytes, view, starts, ends } = this;
    const delimiter = this.#delimiter;
    const delimiters = Math.imul(delimiter, 0x01010101);
    const width = starts.length;
    if (bytes[start] === BACKTICK || bytes[start] === BOM_START) return DECLINED;
    let at = start;
    for (let column = 0; column < width; column++) {
      let byte = bytes[at]!;
      if (byte === QUOTE) {
        starts[column] = ++at;
        for (byte = bytes[at]!; byte !== QUOTE && byte !== NEWLINE; ) byte = bytes[++at]!;
        // The plain reader drops a space between a delimiter and a quote, even a closing quote. Such a row is left to
        // it, so that both paths give the same cells.
        if (byte === NEWLINE || (bytes[at - 1] === SPACE && bytes[at - 2] === delimiter)) return DECLINED;
        ends[column] = at;
        byte = bytes[++at]!;
      } else {
        starts[column] = at;
        // Scans four bytes at a time for the first delimiter, quote, or byte up to 0x0a (a newline). The expression
        // `(x - n) & ~x` sets the top bit in the lowest byte of x that is below n, and in no lower byte.
        let stops = 0;
        for (at -= 4; stops === 0; ) {
          at += 4;
          const word = view.getInt32(at, true);
          const d = word ^ delimiters;
          const q = word ^ 0x22222222;
          stops = (((d - 0x01010101) & ~d) | ((q - 0x01010101) & ~q) | ((word - 0x0b0b0b0b) & ~word)) & 0x80808080;
        }
        at += (31 - Math.clz32(stops & -stops)) >> 3;
        byte = bytes[at]!;
        ends[column] = at;
      }
      if (column + 1 < width && byte !== delimiter) return DECLINED;
      if (column + 1 < width) at++;
    }
    while (bytes[at] === delimiter) at++;
    return bytes[at] === NEWLINE && at < this.raw.length ? at : DECLINED;
  }

  rawAt(column: number): string {
    return this.raw.slice(this.starts[column], this.ends[column]);
  }

  textAt(column: number): string {
    return decode(this.rawAt(column));
  }

  get(key: string): string | undefined {
    const column = this.header.columnOf(key);
    return column === undefined ? undefined : this.textAt(column);
  }
}
