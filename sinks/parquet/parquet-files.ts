/** The files of `--parquet`. This module, and the library with it, is loaded only when they are asked for. */

import { slices } from "../../common/lists.ts";
import { parseDate } from "../../domain/calendar.ts";
import type { Cell } from "../../domain/results.ts";
import { asStationId } from "../../domain/station-id.ts";
import type { Totals } from "../../state/totals.ts";
import { type FileColumn, type FileTable, knownStationIds } from "../files/station-files.ts";
import { fileTables } from "../files/table-files.ts";
import { type ParquetColumn, type ParquetRows, type ParquetType, parquetParts } from "./encode.ts";
import { monthFiles } from "./month-files.ts";

const ROWS_IN_GROUP = 20_000;

export function parquetFiles(totals: Totals) {
  // Readers take a folder's types from its first file. So if one id is text, the ids in all files must be text.
  const idType = knownStationIds(totals).every((id) => typeof asStationId(id) === "number") ? "int" : "text";
  const tables = fileTables(totals).map(({ name, table }) => ({
    name: `parquet/tables/${name}.parquet`,
    content: () => tableParts(table(), idType, totals.calendar.timeZone),
  }));
  return { months: monthFiles(totals, idType), tables };
}

/** A user's own table may hold cells that do not fit the declared type. Such a column is stored as text. */
function typeOf(
  { type, fractional, isCoordinate }: FileColumn,
  cells: readonly Cell[],
  idType: ParquetType,
): ParquetType {
  const are = (test: (cell: Cell) => boolean) => cells.every((cell) => cell === null || test(cell));
  if (type === "station") return are((cell) => cell === (Number(cell) | 0)) ? idType : "text";
  if (type === "date") return are((cell) => parseDate(String(cell)) !== null) ? "date" : "text";
  if (type === "text" || !are((cell) => typeof cell === "number")) return "text";
  return fractional || isCoordinate || !are(Number.isSafeInteger) ? "double" : "long";
}

/** Means are rounded as in the CSV file, so that the two agree. */
function stored(cell: Cell, { fractional }: FileColumn, type: ParquetType | undefined): Cell {
  if (fractional && typeof cell === "number") return type === "text" ? cell.toFixed(2) : Number(cell.toFixed(2));
  return type === "date" && cell !== null ? parseDate(String(cell)) : cell;
}

function tableParts({ columns, rows }: FileTable, idType: ParquetType, timeZone: string): Generator<Uint8Array> {
  const cellsOf = (i: number) => rows.map((row) => row[i] ?? null);
  const typed = columns.map((column, i): ParquetColumn => [column.name, typeOf(column, cellsOf(i), idType)]);
  function* groups(): Generator<ParquetRows> {
    for (const some of slices(rows, ROWS_IN_GROUP))
      yield some.map((row) => columns.map((column, i) => stored(row[i] ?? null, column, typed[i]?.[1])));
  }
  return parquetParts(typed, groups(), timeZone);
}
