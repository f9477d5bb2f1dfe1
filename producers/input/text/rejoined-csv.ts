import { type Cells, cellSplitter } from "./csv-cells.ts";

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
