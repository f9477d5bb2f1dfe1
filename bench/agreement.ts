import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The results that the SQL peers compute. Two runs are compared on these. */
const results = [...readFileSync(new URL("peers/queries.sql", import.meta.url), "utf8").matchAll(/^-- (\S+)$/gm)].map(
  (match) => match[1]!,
);
/** The results to compare for a layout that has no user codes and no ages. */
export const WITHOUT_RIDERS = [
  "station-hours",
  "tables/weekdays",
  "tables/deficit-by-band",
  "tables/user-types",
  "tables/round-trips",
];
/** Engines round a mean's second decimal differently. */
const TOLERANCE = 0.011;

interface Output {
  label: string;
  out: string;
}

/** Throws unless both hold the same rows, in any order, in all the columns that `theirs` has. */
export function assertAgree(ours: Output, theirs: Output, names = results): void {
  for (const name of names) {
    const expected = readTable(join(theirs.out, name));
    const found = readTable(join(ours.out, name), expected.columns);
    const disagree = (how: string) => new Error(`${ours.label} and ${theirs.label} disagree on ${name}: ${how}`);
    if (expected.rows.length === 0) throw disagree(`${theirs.label} wrote no rows`);
    if (found.rows.length !== expected.rows.length)
      throw disagree(`${found.rows.length} rows, ${expected.rows.length}`);
    for (const [index, row] of found.rows.entries()) {
      if (!sameRow(row, expected.rows[index]!)) throw disagree(`${row} against ${expected.rows[index]}`);
    }
  }
}

/** A result is one CSV file or a folder of them. */
function readTable(path: string, columns?: string[]): { columns: string[]; rows: string[] } {
  const files = existsSync(path) ? readdirSync(path).map((name) => join(path, name)) : [`${path}.csv`];
  const rows: string[] = [];
  for (const file of files.filter((name) => name.endsWith(".csv"))) {
    const [header, ...lines] = readFileSync(file, "utf8").trimEnd().split("\n");
    columns ??= header!.split(",");
    const places = columns.map((column) => header!.split(",").indexOf(column));
    if (places.includes(-1)) throw new Error(`${file} lacks one of the columns ${columns}`);
    for (const line of lines) {
      const cells = line.split(",");
      rows.push(places.map((place) => instantAsMs(cells[place]!)).join());
    }
  }
  return { columns: columns ?? [], rows: rows.sort() };
}

const instantAsMs = (cell: string) => (cell[10] === "T" ? Date.parse(cell) : cell);

function sameRow(ours: string, theirs: string): boolean {
  if (ours === theirs) return true;
  const cells = theirs.split(",");
  return ours
    .split(",")
    .every(
      (cell, index) => cell === cells[index] || Math.abs(parseNumber(cell) - parseNumber(cells[index]!)) < TOLERANCE,
    );
}

const parseNumber = (cell: string) => (cell === "" ? Number.NaN : Number(cell));
