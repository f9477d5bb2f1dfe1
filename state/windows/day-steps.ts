/** One day's steps, and the sweep that sums them into windows. */

import { enlarged } from "../../common/text-column.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { STEP_FIELDS } from "../../domain/pane.ts";
import type { StationKeys } from "../../domain/station.ts";
import { blockOf, numbersOf, type StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";
import type { WindowRow } from "../totals.ts";

/** A row has the fields of a pane's row, then its user's id or 0, and then the fold's version when it came. */
const [MINUTE, STATION, DEPARTURES, ARRIVALS, USER, VERSION] = [0, 1, 2, 3, 4, 5];
const FIELDS = 6;

/**
 * The steps of all windows that start on one day, so also the first steps of the next day. A station's step has little
 * more than one rider, so a set for each would be wasteful. The rows are only appended, and equal ones add up.
 */
export class DaySteps {
  #rows: Int32Array;
  #end: number;

  constructor(stored: StoredUnit<null> | null) {
    this.#rows = numbersOf(Int32Array, stored?.blocks[0]);
    this.#end = this.#rows.length;
  }

  get rows(): Int32Array {
    return this.#rows.subarray(0, this.#end);
  }

  get sizeBytes(): number {
    return 200 + this.#rows.byteLength;
  }

  rowsWhere(isWanted: (stepMs: number, station: number) => boolean): Int32Array {
    const { rows } = this;
    const wanted: number[] = [];
    for (let at = 0; at < rows.length; at += FIELDS) {
      if (!isWanted(rows[at + MINUTE]! * MINUTE_MS, rows[at + STATION]!)) continue;
      for (let field = 0; field < FIELDS; field++) wanted.push(rows[at + field]!);
    }
    return new Int32Array(wanted);
  }

  /** `users` has an id for each of the pane's rows, or is empty. */
  add(rows: Int32Array, users: Int32Array, version: number): void {
    const count = rows.length / STEP_FIELDS;
    const needed = this.#end + FIELDS * count;
    if (needed > this.#rows.length) this.#rows = enlarged(this.#rows, Math.ceil(1.25 * needed));
    const own = this.#rows;
    for (let row = 0, at = this.#end; row < count; row++, at += FIELDS) {
      for (let field = 0; field < STEP_FIELDS; field++) own[at + field] = rows[row * STEP_FIELDS + field]!;
      own[at + USER] = users.length === 0 ? 0 : users[row]!;
      own[at + VERSION] = version;
    }
    this.#end = needed;
  }

  save(): StoredUnit<null> {
    return { data: null, blocks: [blockOf(this.rows)] };
  }
}

export const DAY_STEPS: UnitKind<DaySteps, null> = {
  name: "steps",
  share: 0.25,
  compress: true,
  load: (stored) => new DaySteps(stored),
};

/** A copy of some of a day's rows in order of time. It does not change when the day does. */
export class Sweep {
  /** The stations' keys, in order of id. */
  readonly #stations: number[];
  /** Here a station is an index into `#stations`, and a user stands for one user at one station, counted from 1. */
  readonly #rows: Int32Array;
  readonly #users: number;

  constructor(steps: Int32Array, keys: StationKeys) {
    const rows = inTimeOrder(steps);
    const indexOf = new Map<number, number>();
    for (let at = STATION; at < rows.length; at += FIELDS) indexOf.set(rows[at]!, 0);
    this.#stations = [...indexOf.keys()].sort((a, b) => keys.rankOf(a) - keys.rankOf(b));
    for (const [index, key] of this.#stations.entries()) indexOf.set(key, index);

    const users = new Map<number, number>();
    for (let at = 0; at < rows.length; at += FIELDS) {
      rows[at + STATION] = indexOf.get(rows[at + STATION]!)!;
      if (rows[at + USER] === 0) continue;
      const pair = rows[at + USER]! * indexOf.size + rows[at + STATION]!;
      rows[at + USER] = users.get(pair) ?? users.set(pair, users.size + 1).size;
    }
    this.#rows = rows;
    this.#users = users.size;
  }

  /**
   * The windows with these starts, which must ascend. Each step is added when a window reaches it, and taken away when
   * one has passed it. A station is left out unless one of its steps in the window came after the version `since`.
   */
  *windows(starts: Iterable<number>, sizeMs: number, since: number): Generator<[startMs: number, rows: WindowRow[]]> {
    const [rows, stations] = [this.#rows, this.#stations];
    /** For each station, the sums of its rows' fields. `USER` counts distinct users, and `VERSION` the new rows. */
    const sums = new Int32Array(FIELDS * stations.length);
    const ridesOf = new Int32Array(this.#users + 1);
    const addBefore = (timeMs: number, from: number, sign: 1 | -1) => {
      let at = from;
      for (; at < rows.length && rows[at + MINUTE]! * MINUTE_MS < timeMs; at += FIELDS) {
        const [own, user] = [FIELDS * rows[at + STATION]!, rows[at + USER]!];
        sums[own + DEPARTURES]! += sign * rows[at + DEPARTURES]!;
        sums[own + ARRIVALS]! += sign * rows[at + ARRIVALS]!;
        if (rows[at + VERSION]! > since) sums[own + VERSION]! += sign;
        if (user === 0) continue;
        ridesOf[user]! += sign;
        if (ridesOf[user] === (sign > 0 ? 1 : 0)) sums[own + USER]! += sign;
      }
      return at;
    };

    let [reached, passed] = [0, 0];
    for (const startMs of starts) {
      reached = addBefore(startMs + sizeMs, reached, 1);
      passed = addBefore(startMs, passed, -1);
      const found = rowsOf(sums, stations);
      if (found.length > 0) yield [startMs, found];
    }
  }
}

function rowsOf(sums: Int32Array, stations: readonly number[]): WindowRow[] {
  const rows: WindowRow[] = [];
  for (let index = 0, own = 0; index < stations.length; index++, own += FIELDS) {
    if (sums[own + VERSION] === 0) continue;
    const departures = sums[own + DEPARTURES]!;
    const uniqueUsers = sums[own + USER] || (departures > 0 ? null : 0);
    rows.push({ station: stations[index]!, departures, arrivals: sums[own + ARRIVALS]!, uniqueUsers });
  }
  return rows;
}

/** A counting sort, since the rows of a day have at most a few thousand different minutes. */
function inTimeOrder(rows: Int32Array): Int32Array {
  let [first, last] = [rows[MINUTE] ?? 0, rows[MINUTE] ?? 0];
  for (let at = MINUTE; at < rows.length; at += FIELDS) {
    first = Math.min(first, rows[at]!);
    last = Math.max(last, rows[at]!);
  }
  const next = new Int32Array(last - first + 2);
  for (let at = MINUTE; at < rows.length; at += FIELDS) next[rows[at]! - first + 1]! += FIELDS;
  for (let minute = 1; minute < next.length; minute++) next[minute]! += next[minute - 1]!;
  const sorted = new Int32Array(rows.length);
  for (let at = 0; at < rows.length; at += FIELDS) {
    const minute = rows[at + MINUTE]! - first;
    for (let field = 0; field < FIELDS; field++) sorted[next[minute]!++] = rows[at + field]!;
  }
  return sorted;
}
