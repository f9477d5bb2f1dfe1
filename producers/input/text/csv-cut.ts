/**
 * Decides whether a CSV file's last line, which has no line break, was cut off. Many whole files end without a line
 * break, so that alone shows nothing. The line is compared with the rows before it.
 */
import type { Cells } from "./csv-cells.ts";

/** How much of the text before the last line is compared with it. */
export const COMPARED_LENGTH = 256 * 1024;
/** So many characters, in three cells or more, are enough to show that a column's cells all have one length. */
const LEAST_EVIDENCE = 40;

/** `earlier` are the rows before the line that fit the header, which has `width` columns. */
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
