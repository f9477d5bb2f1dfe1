import { type Reading, type StockState, withDetails } from "../../../domain/stock.ts";
import type { Layout, Parse } from "../layouts/layout.ts";
import { detached } from "../text/encoding.ts";
import type { Fields } from "../text/fields.ts";
import { required } from "../values/notation.ts";
import type { Occurrences } from "../values/occurrences.ts";
import { code, Fault, scalar } from "../values/scalar.ts";
import type { Cells } from "./cells.ts";

const STATES: readonly string[] = ["closed", "empty", "no_returns", "full", "ok"] satisfies StockState[];
const YES = /^(?:1(?:[.,]0+)?|t|true|y|yes|verdadero|s[ií])$/i;
const NO = /^(?:0(?:[.,]0+)?|f|false|n|no|falso)$/i;
const SUMS = /^(?:(?:grand |sub)?total(?: general)?|sum|suma):?$/i;

const plainId = (cell: string): string => cell.replace(/^0*(\d+)(?:[.,]00?)?$/, "$1");

/** Reads the records of a table that has a row for each reading. */
export function readingsOf<Row extends Fields>(cells: Cells<Row>): (row: Row) => Reading {
  const { notation } = cells;
  const { layout } = cells.columns;
  const count = (value: unknown, name: string) => notation.natural(value, name);
  const cell = {
    state: cells.of("state", stateOf),
    bikes: cells.of("bikes", (value, name) => required(count(value, name), name)),
    freeDocks: cells.of("free_docks", (value, name) => notation.whole(value, name)),
    ebikes: cells.of("ebikes", count),
    disabledBikes: cells.of("disabled_bikes", count),
    station: cells.of("station", (value, name) =>
      layout.ids === "emt" ? String(required(count(value, name), name)) : textIdOf(value, name, layout),
    ),
    time: cells.time("time", instants()),
    unavailable: cells.of("unavailable", flagOf),
    active: cells.of("active", flagOf),
    renting: cells.of("renting", flagOf),
    returning: cells.of("returning", flagOf),
  };

  return (row) => {
    const state = cell.state.in(row);
    const bikes = cell.bikes.in(row);
    const freeDocks = cell.freeDocks.in(row);
    const ebikes = cell.ebikes.in(row);
    const station = cell.station.in(row);
    const times = cell.time.in(row);
    const closed =
      state === "closed" ||
      cell.unavailable.in(row) === true ||
      cell.active.in(row) === false ||
      cell.renting.in(row) === false;
    const details = {
      refusesReturns: state === "no_returns" || cell.returning.in(row) === false,
      ebikes: ebikes !== null && ebikes <= bikes ? ebikes : null,
      disabledBikes: cell.disabledBikes.in(row),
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
function instants(): Parse<Occurrences> {
  let last: { readonly written: unknown; readonly times: Occurrences } | null = null;
  return (written, name, notation) => {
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
