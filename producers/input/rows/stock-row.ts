import { type Reading, type StockState, toldDetails } from "../../../domain/stock.ts";
import type { Columns, Role } from "../layouts/layout.ts";
import { MOST_CODE_LENGTH } from "../limits.ts";
import { detached } from "../text/encoding.ts";
import type { Fields } from "../text/fields.ts";
import { Fault } from "../values/fault.ts";
import { type Notation, required } from "../values/notation.ts";
import { scalar } from "../values/scalar.ts";

const STATES: readonly string[] = ["closed", "empty", "no_returns", "full", "ok"] satisfies StockState[];
const YES = /^(?:1(?:[.,]0+)?|t|true|y|yes|verdadero|s[ií])$/i;
const NO = /^(?:0(?:[.,]0+)?|f|false|n|no|falso)$/i;
const SUMS = /^(?:(?:grand |sub)?total(?: general)?|sum|suma):?$/i;

const plainId = (cell: string): string => cell.replace(/^0*(\d+)(?:[.,]00?)?$/, "$1");

/** Reads a table that has a row for each reading. */
export class StockRows {
  readonly #columns: Columns;
  readonly #notation: Notation;
  /** The rows of one poll are adjacent, so a row nearly always has the same time as the row before it. */
  #lastTime: { readonly written?: unknown; readonly timeMs: number } | null = null;

  constructor(columns: Columns, notation: Notation) {
    this.#columns = columns;
    this.#notation = notation;
  }

  read(fields: Fields): Reading {
    const cell = (role: Role) => this.#columns.cell(role, fields);
    const count = (role: Role) => this.#notation.natural(...cell(role));
    const flag = (role: Role) => flagOf(...cell(role));
    const state = stateOf(...cell("state"));
    const bikes = required(count("bikes"), cell("bikes")[1]);
    const freeDocks = this.#notation.whole(...cell("free_docks"));
    const ebikes = count("ebikes");
    return {
      kind: "reading",
      station: this.#station(...cell("station")),
      timeMs: this.#time(...cell("time")),
      bikes,
      // Feeds that subtract bikes from capacity go below zero when a station is overfull.
      freeDocks: freeDocks === null ? null : Math.max(0, freeDocks),
      closed:
        state === "closed" || flag("unavailable") === true || flag("active") === false || flag("renting") === false,
      ...toldDetails({
        refusesReturns: state === "no_returns" || flag("returning") === false,
        ebikes: ebikes !== null && ebikes <= bikes ? ebikes : null,
        disabledBikes: count("disabled_bikes"),
      }),
    };
  }

  #station(value: unknown, name: string): string {
    const { ids, stationId = plainId } = this.#columns.layout;
    if (ids === "emt") return String(required(this.#notation.natural(value, name), name));
    const text = String(required(scalar(value, name), name));
    if (text.length > MOST_CODE_LENGTH) throw new Fault(`${name} is longer than ${MOST_CODE_LENGTH} characters`);
    // Where ids are text, a spreadsheet's row of totals would otherwise be read as a station.
    if (SUMS.test(text)) throw new Fault("the row is a total");
    return detached(stationId(text));
  }

  #time(written: unknown, name: string): number {
    if (this.#lastTime === null || written !== this.#lastTime.written) {
      this.#lastTime = { written, timeMs: Math.floor(this.#notation.instant(written, name) / 1000) * 1000 };
    }
    return this.#lastTime.timeMs;
  }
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
