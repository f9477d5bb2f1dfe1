import { NotData, UnreadData } from "../containers/content.ts";
import { decode } from "./encoding.ts";
import { type Fields, keyOf } from "./fields.ts";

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
