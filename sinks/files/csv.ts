import { entry } from "../../common/collections.ts";
import { csvCell } from "../../common/safe-text.ts";
import type { Cell, Table } from "../../domain/results.ts";

const NEW_LINE = 10;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/** Escapes text from the input as a cell. The result has one character per UTF-8 byte, as `CsvWriter.text` needs. */
const cellBytes = (text: string): string => Buffer.from(csvCell(text)).toString("latin1");

/** Writes the large files straight into bytes, with no string for each row. */
export class CsvWriter {
  #bytes = Buffer.allocUnsafe(4000);
  #end = 0;
  readonly #escaped = new Map<string, string>();

  constructor(header: string) {
    this.text(header).endRow();
  }

  get bytes(): Buffer {
    return this.#bytes.subarray(0, this.#end);
  }

  /** Copies one byte per character and adds no quotes. Pass our own ASCII text, or the result of `cellBytes`. */
  text(cell: string): this {
    this.#reserve(cell.length + 1);
    const bytes = this.#bytes;
    const end = this.#end;
    for (let i = 0; i < cell.length; i++) bytes[end + i] = cell.charCodeAt(i);
    bytes[end + cell.length] = COMMA;
    this.#end += cell.length + 1;
    return this;
  }

  /** Text may come from the input. A file has many rows but few different texts, so each is escaped only once. */
  cell(cell: Cell): this {
    if (typeof cell === "number") return this.number(cell);
    return this.text(cell === null ? "" : entry(this.#escaped, cell, cellBytes));
  }

  number(cell: number): this {
    if ((cell | 0) !== cell || cell === -(2 ** 31)) return this.text(String(cell));
    this.#reserve(12);
    const bytes = this.#bytes;
    if (cell < 0) bytes[this.#end++] = MINUS;
    let rest = Math.abs(cell) | 0;
    for (let digits = rest; digits >= 10; digits = (digits / 10) | 0) this.#end++;
    let at = this.#end++;
    do {
      bytes[at--] = ZERO + (rest % 10);
      rest = (rest / 10) | 0;
    } while (rest > 0);
    bytes[this.#end++] = COMMA;
    return this;
  }

  /**
   * Writes the same as `toFixed(2)`, which is slow. Most means cover one or two trips, so they end in .00 or .50, and
   * those cases have a fast path.
   */
  hundredths(cell: number): this {
    if (cell < 0 || ((2 * cell) | 0) !== 2 * cell) return this.text(cell.toFixed(2));
    this.number(Math.floor(cell));
    this.#bytes[this.#end - 1] = POINT;
    return this.text(cell % 1 === 0 ? "00" : "50");
  }

  endRow(): void {
    this.#bytes[this.#end - 1] = NEW_LINE;
  }

  #reserve(more: number): void {
    if (this.#end + more <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafe(8 * (this.#end + more));
    this.bytes.copy(larger);
    this.#bytes = larger;
  }
}

export function tableCsv({ columns, rows }: Table): Buffer {
  const csv = new CsvWriter(columns.map(({ name }) => cellBytes(name)).join());
  const fractional = columns.map((column) => column.fractional === true);
  for (const row of rows) {
    for (let i = 0; i < row.length; i++) {
      const cell = row[i] ?? null;
      if (fractional[i] && typeof cell === "number") csv.hundredths(cell);
      else csv.cell(cell);
    }
    csv.endRow();
  }
  return csv.bytes;
}

/** A small file, from its header and its rows. Text is escaped, and null is an empty cell. */
export const csvOf = (header: string, rows: Table["rows"]): Buffer =>
  tableCsv({ columns: header.split(",").map((name) => ({ name })), rows });
