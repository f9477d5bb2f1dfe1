import type { Header } from "./csv-header.ts";
import { decode } from "./encoding.ts";
import type { Fields } from "./fields.ts";
import { RawBytes } from "./raw-bytes.ts";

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
