import type { Header } from "./csv-header.ts";
import { decode } from "./encoding.ts";
import type { Fields } from "./fields.ts";

const [QUOTE, NEWLINE, SPACE, BACKTICK, BOM_START] = [0x22, 0x0a, 0x20, 0x60, 0xef];

/** The row is left to the plain reader. */
export const UNUSUAL = -1;

/**
 * Finds where the cells of a usual row lie, and makes no string of them. A usual row is one line with as many cells as
 * its header, and has no quotes but those around a whole cell. One object stands for each row in turn.
 */
export class CsvRow implements Fields {
  /** The raw text, and the same as bytes, which are quicker to walk. */
  raw = "";
  bytes: Buffer = Buffer.alloc(0);
  /** Where each cell starts and ends, without its quotes. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly #delimiter: number;

  constructor(
    readonly header: Header,
    delimiter: string,
  ) {
    this.#delimiter = delimiter.charCodeAt(0);
    this.starts = new Int32Array(header.width);
    this.ends = new Int32Array(header.width);
  }

  load(raw: string): void {
    if (this.bytes.length <= raw.length) this.bytes = Buffer.allocUnsafe(2 * raw.length + 1);
    this.raw = raw;
    // The line end after the text stops every loop, so that none has to watch the length.
    this.bytes[this.bytes.write(raw, "latin1")] = NEWLINE;
  }

  /** Moves to the row at `start`. Returns where its line ends, or `UNUSUAL`. */
  moveTo(start: number): number {
    const { bytes, starts, ends } = this;
    const delimiter = this.#delimiter;
    const width = starts.length;
    if (bytes[start] === BACKTICK || bytes[start] === BOM_START) return UNUSUAL;
    let at = start;
    for (let column = 0; column < width; column++) {
      let byte = bytes[at]!;
      if (byte === QUOTE) {
        starts[column] = ++at;
        for (byte = bytes[at]!; byte !== QUOTE && byte !== NEWLINE; ) byte = bytes[++at]!;
        // The plain reader drops a space between a delimiter and any quote, even one that closes.
        if (byte === NEWLINE || (bytes[at - 1] === SPACE && bytes[at - 2] === delimiter)) return UNUSUAL;
        ends[column] = at;
        byte = bytes[++at]!;
      } else {
        starts[column] = at;
        while (byte !== delimiter && (byte > QUOTE || (byte !== NEWLINE && byte !== QUOTE))) byte = bytes[++at]!;
        ends[column] = at;
      }
      if (column + 1 < width && byte !== delimiter) return UNUSUAL;
      if (column + 1 < width) at++;
    }
    while (bytes[at] === delimiter) at++;
    return bytes[at] === NEWLINE && at < this.raw.length ? at : UNUSUAL;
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
