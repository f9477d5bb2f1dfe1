import { type Reading, type StockState, withDetails } from "../../../domain/stock.ts";
import type { Columns, Layout, Role } from "../layouts/layout.ts";
import type { Header } from "../text/csv-header.ts";
import type { CsvRow } from "../text/csv-row.ts";
import { detached } from "../text/encoding.ts";
import type { Fields } from "../text/fields.ts";
import { Fault, reasonOf } from "../values/fault.ts";
import { type Notation, required } from "../values/notation.ts";
import type { Occurrences } from "../values/occurrences.ts";
import { RepeatedCells } from "../values/repeated-cells.ts";
import { code, scalar } from "../values/scalar.ts";
import { TimeCells } from "../values/usual-cells.ts";

const STATES: readonly string[] = ["closed", "empty", "no_returns", "full", "ok"] satisfies StockState[];
const YES = /^(?:1(?:[.,]0+)?|t|true|y|yes|verdadero|s[ií])$/i;
const NO = /^(?:0(?:[.,]0+)?|f|false|n|no|falso)$/i;
const SUMS = /^(?:(?:grand |sub)?total(?: general)?|sum|suma):?$/i;

const plainId = (cell: string): string => cell.replace(/^0*(\d+)(?:[.,]00?)?$/, "$1");

type Parse<Value> = (value: unknown, name: string) => Value;

/** How a reader gets at the values of a row. */
interface Cells<Row> {
  of<Value>(role: Role, parse: Parse<Value>): (row: Row) => Value;
  time(parse: Parse<Occurrences>): (row: Row) => Occurrences;
}

/** Reads the records of a table that has a row for each reading. */
export function plainReadings(columns: Columns, notation: Notation): (fields: Fields) => Reading {
  const of: Cells<Fields>["of"] = (role, parse) => (fields) => parse(...columns.cell(role, fields));
  return readingsOf(columns, notation, { of, time: (parse) => of("time", parse) });
}

/** The fast path for the CSV rows below one header. It parses each distinct cell once. Null declines a row. */
export function usualReadings(columns: Columns, notation: Notation, header: Header): (row: CsvRow) => Reading | null {
  const read = readingsOf<CsvRow>(columns, notation, {
    of(role, parse) {
      const cells = new RepeatedCells(columns.columnOf(role, header), (text) => parse(text, role));
      return (row) => cells.in(row);
    },
    time(parse) {
      const column = columns.columnOf("time", header);
      const cells = new TimeCells(column, (text) => parse(text, "time")[0]);
      let last: Occurrences = [0];
      return (row) => {
        const timeMs = cells.usualIn(row);
        if (Number.isNaN(timeMs)) return parse(column === undefined ? undefined : row.textAt(column), "time");
        if (timeMs !== last[0]) last = [timeMs];
        return last;
      };
    },
  });
  return (row) => {
    try {
      return read(row);
    } catch (thrown) {
      reasonOf(thrown);
      return null;
    }
  };
}

function readingsOf<Row>({ layout }: Columns, notation: Notation, cells: Cells<Row>): (row: Row) => Reading {
  const count: Parse<number | null> = (value, name) => notation.natural(value, name);
  const stateIn = cells.of("state", stateOf);
  const bikesIn = cells.of("bikes", (value, name) => required(count(value, name), name));
  const freeDocksIn = cells.of("free_docks", (value, name) => notation.whole(value, name));
  const ebikesIn = cells.of("ebikes", count);
  const disabledBikesIn = cells.of("disabled_bikes", count);
  const stationIn = cells.of("station", (value, name) =>
    layout.ids === "emt" ? String(required(count(value, name), name)) : textIdOf(value, name, layout),
  );
  const timeIn = cells.time(instants(notation));
  const isUnavailable = cells.of("unavailable", flagOf);
  const isActive = cells.of("active", flagOf);
  const isRenting = cells.of("renting", flagOf);
  const isReturning = cells.of("returning", flagOf);

  return (row) => {
    const state = stateIn(row);
    const bikes = bikesIn(row);
    const freeDocks = freeDocksIn(row);
    const ebikes = ebikesIn(row);
    const station = stationIn(row);
    const times = timeIn(row);
    const closed =
      state === "closed" || isUnavailable(row) === true || isActive(row) === false || isRenting(row) === false;
    const details = {
      refusesReturns: state === "no_returns" || isReturning(row) === false,
      ebikes: ebikes !== null && ebikes <= bikes ? ebikes : null,
      disabledBikes: disabledBikesIn(row),
    };
    const reading: Reading = {
      kind: "reading",
      station,
      // The reading is dated last, because a row that is rejected or declined must not count as the reading before.
      timeMs: notation.readingTimes.of(station, times),
      bikes,
      // Feeds that subtract bikes from capacity go below zero when a station is overfull.
      freeDocks: freeDocks === null ? null : Math.max(0, freeDocks),
      closed,
    };
    return withDetails(reading, details);
  };
}

function textIdOf(value: unknown, name: string, { stationId = plainId }: Layout): string {
  const text = required(code(value, name), name);
  // Where ids are text, a spreadsheet's row of totals would otherwise be read as a station.
  if (SUMS.test(text)) throw new Fault("the row is a total");
  return detached(stationId(text));
}

/** The rows of one poll are adjacent, so a row nearly always has the same time as the row before it. */
function instants(notation: Notation): Parse<Occurrences> {
  let last: { readonly written: unknown; readonly times: Occurrences } | null = null;
  return (written, name) => {
    if (last === null || written !== last.written) last = { written, times: notation.occurrences(written, name) };
    return last.times;
  };
}

/** Null for a blank cell, which must not mark the station as closed. */
function flagOf(value: unknown, name: string): boolean | null {
  if (typeof value === "boolean") return value;
  const text = scalar(value, name)?.toString();
  if (text === undefined) return null;
  if (YES.test(text) || NO.test(text)) return YES.test(text);
  throw new Fault(`${name} is neither true nor false`);
}

function stateOf(value: unknown, name: string): string | undefined {
  const state = scalar(value, name)?.toString().toLowerCase();
  if (state === undefined || STATES.includes(state)) return state;
  throw new Fault(`${name} is none of ${STATES.join(", ")}`);
}
