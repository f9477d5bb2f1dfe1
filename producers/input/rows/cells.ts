/**
 * How the reader of a trip or a reading gets at its values. It is written once, against `Cells`, and so gives the same
 * result on the plain path and on the fast path for CSV.
 */
import type { Columns, Parse, Role } from "../layouts/layout.ts";
import type { CsvRow, Header } from "../text/csv-row.ts";
import type { Fields } from "../text/fields.ts";
import type { FastRows } from "../text/records.ts";
import { CodeCells, NumberCells, RepeatedCells, TimeCells } from "../values/fast-cells.ts";
import type { Notation } from "../values/notation.ts";
import type { Occurrences } from "../values/occurrences.ts";
import { code, reasonOf } from "../values/scalar.ts";

export interface Cell<Row, Value> {
  in(row: Row): Value;
}

export interface Cells<Row extends Fields> {
  readonly columns: Columns;
  readonly notation: Notation;
  /** For a column with few distinct cells. */
  of<Value>(role: Role, parse: Parse<Value>): Cell<Row, Value>;
  /** The list of occurrences is valid only until the cell of the next row is read. */
  time(role: Role, parse: Parse<Occurrences>): Cell<Row, Occurrences>;
  /** The fast path reads a plain number with at most so many decimals by itself, and `parse` must agree with it. */
  number(role: Role, parse: Parse<number | null>, mostDecimals: number): Cell<Row, number | null>;
  code(role: Role): Cell<Row, string | null>;
  /** The name of the role's column. */
  name(role: Role): Cell<Row, string>;
}

export function plainCells(columns: Columns, notation: Notation): Cells<Fields> {
  const of = <Value>(role: Role, parse: Parse<Value>) => ({
    in(fields: Fields) {
      const [cell, name] = columns.cell(role, fields);
      return parse(cell, name, notation);
    },
  });
  return {
    columns,
    notation,
    of,
    time: of,
    number: of,
    code: (role) => of(role, code),
    name: (role) => of(role, (_, name) => name),
  };
}

/** The cells of the CSV rows below one header. Null if a role is made of several cells. */
export function fastCells(columns: Columns, notation: Notation, header: Header): Cells<CsvRow> | null {
  const positions = columns.positionsIn(header);
  if (!positions) return null;
  const plain =
    <Value>(role: Role, parse: Parse<Value>) =>
    (cell: unknown) =>
      parse(cell, role, notation);
  return {
    columns,
    notation,
    of: (role, parse) => new RepeatedCells(positions.get(role), plain(role, parse)),
    time: (role, parse) => new TimeCells(positions.get(role), plain(role, parse)),
    number: (role, parse, mostDecimals) => new NumberCells(positions.get(role), plain(role, parse), mostDecimals),
    code: (role) => new CodeCells(positions.get(role), plain(role, code)),
    name(role) {
      const [, name] = columns.cell(role, header.fieldsOf([]));
      return { in: () => name };
    },
  };
}

/** A fast path declines every row that has a fault. The plain path then reads that row again, and reports the fault. */
export const decliningFaults =
  (take: (row: CsvRow, line: number) => void): FastRows =>
  (row, line) => {
    try {
      take(row, line);
      return true;
    } catch (thrown) {
      reasonOf(thrown);
      return false;
    }
  };
