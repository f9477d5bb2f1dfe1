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
