import Papa from "papaparse";

export type Cells = string[] | "open quote" | "bad quote";

/**
 * Splits one row. Papa Parse is given a row at a time, not the stream, because on a stream one stray quote takes the
 * rest of the file with it, and rows have no line numbers.
 */
export function cellSplitter(delimiter: string): (row: string) => Cells {
  const doubled = new Papa.Parser({ delimiter, newline: "\n" });
  const asSpark = new Papa.Parser({ delimiter, newline: "\n", escapeChar: "\\" });
  const spacedQuote = `${delimiter} "`;
  return (row) => {
    if (!row.includes('"')) return row.split(delimiter);
    const tight = row.replaceAll(spacedQuote, `${delimiter}"`).replace(/" +$/, '"');
    const cells = cellsOf(doubled, tight);
    return cells === "bad quote" && row.includes('\\"') ? cellsOf(asSpark, tight) : cells;
  };
}

function cellsOf(parser: Papa.Parser, row: string): Cells {
  const { data, errors }: Papa.ParseResult<string[]> = parser.parse(row, 0, false);
  if (errors[0]) return errors[0].code === "MissingQuotes" ? "open quote" : "bad quote";
  return data.length === 1 ? data[0]! : "bad quote";
}

/**
 * A spreadsheet that expects semicolons does not see the commas of a CSV file. It takes each line for one text, perhaps
 * cuts that into columns of fixed width, and saves the pieces with semicolons and quotes of its own. EMT published
 * October 2021 in that state. Joining the pieces restores the original line.
 */
export function rejoiningSplitter(header: string): ((row: string) => Cells) | null {
  if (!header.includes(",") || !(header.includes(";") || /^"[^"]*"$/.test(header))) return null;
  const [bySemicolon, byComma] = [cellSplitter(";"), cellSplitter(",")];
  const joined = (pieces: Cells) => (typeof pieces === "string" ? pieces : byComma(pieces.join("")));
  const names = joined(bySemicolon(header));
  if (typeof names === "string") return null;
  const fits = (cells: Cells) => typeof cells !== "string" && cells.length === names.length;

  return (row) => {
    const pieces = bySemicolon(row);
    const cells = joined(pieces);
    if (fits(cells)) return cells;
    const mended = typeof pieces === "string" ? pieces : joined(pieces.map(withLostComma));
    return fits(mended) ? mended : byComma(row);
  };
}

/** The spreadsheet took the piece `174,` for a number with a decimal comma, and saved it as `174`. */
const withLostComma = (piece: string, index: number, pieces: readonly string[]): string =>
  /^\d+$/.test(piece) && pieces[index + 1] ? `${piece},` : piece;

/** How much of the text before the last line is compared with it. */
export const COMPARED_LENGTH = 256 * 1024;
/** So many characters, in three cells or more, are enough to show that a column's cells all have one length. */
const LEAST_EVIDENCE = 40;

/**
 * Decides whether a CSV file's last line, which has no line break, was cut off. Many whole files end without a line
 * break, so that alone shows nothing. The line is compared with the `earlier` rows that fit the header's `width`.
 */
export function isCutLine(line: string, cells: Cells, width: number, earlier: readonly string[][]): boolean {
  if (typeof cells === "string") return cells === "open quote";
  if (cells.length < width) {
    // A footer, such as `(200 rows)`, is short too. It does not begin as the rows do.
    return earlier.length === 0 || earlier.some(([first = ""]) => kindOf(first) === kindOf(cells[0] ?? ""));
  }
  const isClosed = cells.length > width || line.endsWith('"');
  const filled = earlier.filter((row) => row.some((cell) => cell !== ""));
  return (
    !isClosed &&
    isCutCell(
      cells.at(-1) ?? "",
      filled.map((row) => row[width - 1] ?? ""),
    )
  );
}

const kindOf = (cell: string): string => cell.slice(0, 1).replace(/\d/, "0").replace(/\p{L}/u, "a");

/** A number proves nothing by being the start of another, since `2` is as good a station as `25`. */
function isCutCell(cell: string, others: readonly string[]): boolean {
  const [{ length } = ""] = others;
  if (others.length < 3 || others.includes(cell)) return false;
  const haveOneLength = others.every((other) => other.length === length);
  if (haveOneLength && cell.length < length && others.length * length >= LEAST_EVIDENCE) return true;
  if (cell === "") return others.length >= LEAST_EVIDENCE;
  const longer = others.filter((other) => other.startsWith(cell));
  const beginsRepeatedValue = new Set(longer).size < longer.length;
  return beginsRepeatedValue && longer.every((other) => /[ \p{L}]/u.test(other.slice(cell.length)));
}
