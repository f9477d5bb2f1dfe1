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
