import assert from "node:assert";
import { enlarged } from "../../common/text-column.ts";
import { opens, type Shortage } from "../../domain/alert.ts";
import { type Absence, type Reading, type StockState, stateOf } from "../../domain/stock.ts";

/** A row's columns. The time is relative to `originMs`, and an unknown count is -1. */
const TIME = 0;
const FLAGS = 1;
const BIKES = 2;
const FREE_DOCKS = 3;
const EBIKES = 4;
const DISABLED_BIKES = 5;
export const COLUMNS = 6;
const COUNTS = { bikes: BIKES, freeDocks: FREE_DOCKS, ebikes: EBIKES, disabledBikes: DISABLED_BIKES };

/** Rows with the same time sort by their flags: approximate readings, then exact readings by state, then absences. */
const PRECISION_ORDER = { first: 0, last: 32, exact: 64 };
const STATE_ORDER: Record<StockState, number> = { closed: 0, empty: 4, full: 8, no_returns: 12, ok: 16 };
const ABSENCE = { silent: 96, retired: 97 };
const CLOSED = 1;
const REFUSES_RETURNS = 2;

/** A reading that was imported from a result file. We know only that it was the first or last reading of its hour. */
export type ApproximateReading = Reading & { readonly approximate: "first" | "last" };
export type StockEntry = Reading | ApproximateReading | Absence;

type Draft<Value> = { -readonly [Field in keyof Value]: Value[Field] };

const newRow = new Int32Array(COLUMNS);

/**
 * One station's distinct readings and absences on one day, packed into one array. They are sorted by time and then by
 * every other column. So different readings with the same time give the same result in whatever order they arrive.
 */
export class StationReadings {
  /** The number of entries that arrived out of order. As long as it does not change, entries were only appended. */
  lateCount = 0;
  #rows: Int32Array;
  #length: number;

  constructor(
    readonly station: string,
    private readonly originMs: number,
    rows: Int32Array = new Int32Array(0),
  ) {
    this.#rows = rows;
    this.#length = rows.length / COLUMNS;
  }

  get length(): number {
    return this.#length;
  }

  get rows(): Int32Array {
    return this.#rows.subarray(0, this.#length * COLUMNS);
  }

  /** Returns whether the entry was new. */
  add(entry: StockEntry): boolean {
    this.#writeNewRow(entry);
    // Nearly every entry is the newest, so that is tried first.
    let high = this.#length;
    let low = high > 0 && this.#compareWithNewRow(high - 1) < 0 ? high : 0;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const order = this.#compareWithNewRow(middle);
      if (order === 0) return false;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    this.#insertNewRow(low);
    return true;
  }

  timeAt(index: number): number {
    return this.originMs + this.#rows[index * COLUMNS + TIME]!;
  }

  /** How many entries there are up to and including this time. */
  countUpTo(timeMs: number): number {
    let count = this.#length;
    while (count > 0 && this.timeAt(count - 1) > timeMs) count--;
    return count;
  }

  /** Whether the entry is a reading of an open station, is before `beforeMs`, and is earlier than the next entry. */
  isPassingAt(index: number, beforeMs: number): boolean {
    const flags = this.#rows[index * COLUMNS + FLAGS]!;
    const timeMs = this.timeAt(index);
    return flags < ABSENCE.silent && (flags & CLOSED) === 0 && timeMs < beforeMs && timeMs < this.timeAt(index + 1);
  }

  /** Whether the entry is an exact reading that can open no alert. */
  isCalmAt(index: number, shortages: readonly Shortage[]): boolean {
    const at = index * COLUMNS;
    if (this.#rows[at + FLAGS] !== (PRECISION_ORDER.exact | STATE_ORDER.ok)) return false;
    return shortages.every((rule) => {
      const count = this.#rows[at + COUNTS[rule.count]]!;
      return count < 0 || !opens(rule, count);
    });
  }

  at(index: number): StockEntry {
    const { station } = this;
    const rows = this.#rows;
    const at = index * COLUMNS;
    const timeMs = this.timeAt(index);
    const flags = rows[at + FLAGS]!;
    if (flags >= ABSENCE.silent) {
      return { kind: "absence", station, timeMs, reason: flags === ABSENCE.silent ? "silent" : "retired" };
    }
    const freeDocks = rows[at + FREE_DOCKS]! < 0 ? null : rows[at + FREE_DOCKS]!;
    const closed = (flags & CLOSED) !== 0;
    const reading: Draft<Reading> = { kind: "reading", station, timeMs, bikes: rows[at + BIKES]!, freeDocks, closed };
    if (flags & REFUSES_RETURNS) reading.refusesReturns = true;
    if (rows[at + EBIKES]! >= 0) reading.ebikes = rows[at + EBIKES]!;
    if (rows[at + DISABLED_BIKES]! >= 0) reading.disabledBikes = rows[at + DISABLED_BIKES]!;
    if (flags >= PRECISION_ORDER.exact) return reading;
    return { ...reading, approximate: flags < PRECISION_ORDER.last ? "first" : "last" };
  }

  #writeNewRow(entry: StockEntry): void {
    const offsetMs = entry.timeMs - this.originMs;
    assert((offsetMs | 0) === offsetMs, "a reading belongs to another day");
    newRow[TIME] = offsetMs;
    if (entry.kind === "absence") {
      newRow.fill(-1, BIKES)[FLAGS] = ABSENCE[entry.reason];
      return;
    }
    newRow[FLAGS] =
      STATE_ORDER[stateOf(entry)] |
      (entry.closed ? CLOSED : 0) |
      (entry.refusesReturns ? REFUSES_RETURNS : 0) |
      PRECISION_ORDER["approximate" in entry ? entry.approximate : "exact"];
    newRow[BIKES] = entry.bikes;
    newRow[FREE_DOCKS] = entry.freeDocks ?? -1;
    newRow[EBIKES] = entry.ebikes ?? -1;
    newRow[DISABLED_BIKES] = entry.disabledBikes ?? -1;
  }

  #compareWithNewRow(index: number): number {
    for (let column = 0; column < COLUMNS; column++) {
      const order = this.#rows[index * COLUMNS + column]! - newRow[column]!;
      if (order !== 0) return order;
    }
    return 0;
  }

  #insertNewRow(index: number): void {
    const end = this.#length * COLUMNS;
    if (end === this.#rows.length) {
      this.#rows = enlarged(this.#rows, COLUMNS * Math.max(26, Math.ceil(1.5 * this.#length)));
    }
    const at = index * COLUMNS;
    if (at < end) {
      this.#rows.copyWithin(at + COLUMNS, at, end);
      this.lateCount++;
    }
    for (let column = 0; column < COLUMNS; column++) this.#rows[at + column] = newRow[column]!;
    this.#length++;
  }
}
