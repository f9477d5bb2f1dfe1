/**
 * These readers parse the cells of a CSV row directly from its bytes. Each handles only the commonest spelling of
 * its value. Any other spelling goes to the plain reader's own function, so both paths always accept the same values.
 */
import { enlarged, hashOf, standsAt } from "../../../common/text-column.ts";
import { DAY_MS, dayOf } from "../../../domain/calendar.ts";
import { MOST_CODE_LENGTH, MOST_STATIONS } from "../limits.ts";
import type { CsvRow } from "../text/csv-row.ts";
import { decode, detached } from "../text/encoding.ts";
import type { Occurrences } from "./occurrences.ts";

const byteOf = (character: string) => character.charCodeAt(0);
const [ZERO, MINUS, POINT, COLON, SPACE] = [byteOf("0"), byteOf("-"), byteOf("."), byteOf(":"), byteOf(" ")];
const [TIME_MARK, UTC_MARK, LAST_LETTER, CLOSING_BRACKET] = [byteOf("T"), byteOf("Z"), byteOf("z"), byteOf("]")];

/** The plain reader's function for a cell. Its argument is undefined if the file has no such column. */
export type Plain<Value> = (cell: string | undefined) => Value;

const TO_THE_SECOND = "2024-09-01 08:30:00".length;
const MS_PER_DIGIT = [100, 10, 1, 0, 0, 0, 0, 0, 0];

/** Maps two bytes, read as one 16-bit number, to the value of their two digits. Far below 0 unless both are digits. */
const TWO_DIGITS = new Int16Array(2 ** 16).fill(-10_000);
for (let n = 0; n < 100; n++) TWO_DIGITS[256 * (ZERO + Math.floor(n / 10)) + ZERO + (n % 10)] = n;

/** Reads a column of times. For times like `2024-09-01 08:30:00.250`, local or in UTC, each date is parsed once. */
export class TimeCells {
  /** The instant at which each date begins. NaN for a date on which the clocks change. */
  readonly #midnights = new Map<number, number>();
  readonly #only: [number] = [Number.NaN];

  constructor(
    private readonly column: number | undefined,
    private readonly plain: Plain<Occurrences>,
  ) {}

  in(row: CsvRow): Occurrences {
    this.#only[0] = this.#fromBytes(row);
    if (!Number.isNaN(this.#only[0])) return this.#only;
    return this.plain(this.column === undefined ? undefined : row.textAt(this.column));
  }

  /** NaN for any other spelling, and for a date on which the clocks change. */
  #fromBytes(row: CsvRow): number {
    if (this.column === undefined) return Number.NaN;
    const { bytes, view } = row;
    const start = row.starts[this.column]!;
    const end = row.ends[this.column]!;
    if (end - start < TO_THE_SECOND || bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return Number.NaN;
    if (bytes[start + 10] !== SPACE && bytes[start + 10] !== TIME_MARK) return Number.NaN;
    if (bytes[start + 13] !== COLON || bytes[start + 16] !== COLON) return Number.NaN;
    const year = 100 * TWO_DIGITS[view.getUint16(start)]! + TWO_DIGITS[view.getUint16(start + 2)]!;
    const month = TWO_DIGITS[view.getUint16(start + 5)]!;
    const date = TWO_DIGITS[view.getUint16(start + 8)]!;
    const hour = TWO_DIGITS[view.getUint16(start + 11)]!;
    const minute = TWO_DIGITS[view.getUint16(start + 14)]!;
    const second = TWO_DIGITS[view.getUint16(start + 17)]!;
    if ((month | date | hour | minute | second) < 0 || year < 1970 || year > 2099) return Number.NaN;
    if (month > 12 || date > 31 || hour > 23 || minute > 59 || second > 59) return Number.NaN;

    let at = start + TO_THE_SECOND;
    let withinMs = 1000 * (3600 * hour + 60 * minute + second);
    if (at < end && bytes[at] === POINT) {
      const first = ++at;
      for (; at < end && at - first < MS_PER_DIGIT.length && (bytes[at]! - ZERO) >>> 0 < 10; at++) {
        withinMs += MS_PER_DIGIT[at - first]! * (bytes[at]! - ZERO);
      }
      if (at === first) return Number.NaN;
    }
    const isUtc = at < end;
    if (isUtc && !(end - at === 1 ? bytes[at] === UTC_MARK : end - at === 6 && row.raw.startsWith("+00:00", at))) {
      return Number.NaN;
    }
    const key = 2 * ((year * 13 + month) * 32 + date) + (isUtc ? 1 : 0);
    return (this.#midnights.get(key) ?? this.#learn(key, dayOf(year, month, date), isUtc)) + withinMs;
  }

  #learn(key: number, day: number | null, isUtc: boolean): number {
    if (day === null) return Number.NaN;
    const read = (clockMs: number) =>
      this.plain(new Date(day * DAY_MS + clockMs).toISOString().slice(0, isUtc ? 24 : 23))[0];
    const firstMs = read(0);
    const midnightMs = read(DAY_MS - 1) - firstMs === DAY_MS - 1 ? firstMs : Number.NaN;
    this.#midnights.set(key, midnightMs);
    return midnightMs;
  }
}

/** More digits than this may not fit a double exactly, and then a division would not round as `Number` does. */
const MOST_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: MOST_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** Reads a number such as `-73.99` that has at most `mostDecimals` decimals. NaN for any other cell. */
function decimalIn(row: CsvRow, column: number, mostDecimals: number): number {
  const { bytes } = row;
  const end = row.ends[column]!;
  const isNegative = bytes[row.starts[column]!] === MINUS;
  const first = row.starts[column]! + (isNegative ? 1 : 0);
  let value = 0;
  let point = end;
  for (let at = first; at < end; at++) {
    const digit = bytes[at]! - ZERO;
    if (digit >>> 0 < 10) value = 10 * value + digit;
    else if (bytes[at] === POINT && point === end && at > first && at + 1 < end) point = at;
    else return Number.NaN;
  }
  const decimals = Math.max(0, end - point - 1);
  const digits = point - first + decimals;
  if (digits <= 0 || digits > 2 * MOST_DIGITS || decimals > mostDecimals) return Number.NaN;
  if (digits > MOST_DIGITS) return Number(row.rawAt(column));
  return (isNegative ? -value : value) / POWERS_OF_TEN[decimals]!;
}

export class NumberCells {
  constructor(
    private readonly column: number | undefined,
    private readonly plain: Plain<number | null>,
    private readonly mostDecimals: number,
  ) {}

  in(row: CsvRow): number | null {
    if (this.column === undefined) return null;
    const number = decimalIn(row, this.column, this.mostDecimals);
    return Number.isNaN(number) ? this.plain(row.textAt(this.column)) : number;
  }
}

/** This is longer than any word for a missing value, such as `null`. */
const SHORTEST_CODE = 5;

/** Reads a column of trips' ids or users' codes. Most need no cleaning. */
export class CodeCells {
  constructor(
    private readonly column: number | undefined,
    private readonly plain: Plain<string | null>,
  ) {}

  in(row: CsvRow): string | null {
    if (this.column === undefined) return null;
    const { bytes } = row;
    const start = row.starts[this.column]!;
    const end = row.ends[this.column]!;
    let isClean = end - start >= SHORTEST_CODE && end - start <= MOST_CODE_LENGTH && bytes[end - 1] !== CLOSING_BRACKET;
    for (let at = start; isClean && at < end; at++) isClean = (bytes[at]! - MINUS) >>> 0 <= LAST_LETTER - MINUS;
    return isClean ? row.raw.slice(start, end) : this.plain(row.textAt(this.column));
  }
}

const MOST_REMEMBERED = 2 * MOST_STATIONS;
/** The cell being looked up: its length, and then its bytes, four to a word. A cell that does not fit is not cached. */
const cell = new Int32Array(1 + MOST_CODE_LENGTH);

/**
 * Caches the values of a column with few distinct cells, such as station ids, so that each is parsed once. The cells
 * are held in typed arrays, because a `Map` of strings does not stay in the CPU's cache while the file streams through.
 */
export class RepeatedCells<Value> {
  readonly #values: Value[] = [];
  /** For each known cell, its index among the values, and then its words. */
  #words: Int32Array = new Int32Array(16);
  #wordsEnd = 0;
  /** A hash table that is never more than half full. A slot holds where a cell's words start, or 0 if it is free. */
  #slots = new Int32Array(16);

  constructor(
    private readonly column: number | undefined,
    private readonly plain: Plain<Value>,
  ) {}

  in(row: CsvRow): Value {
    if (this.column !== undefined) return this.#lookUp(row, this.column);
    if (this.#values.length === 0) this.#values.push(this.plain(undefined));
    return this.#values[0] as Value;
  }

  #lookUp(row: CsvRow, column: number): Value {
    const { view } = row;
    const start = row.starts[column]!;
    const length = row.ends[column]! - start;
    const count = 1 + ((length + 3) >> 2);
    if (count > cell.length) return this.plain(row.textAt(column));
    cell[0] = length;
    for (let i = 1; i < count; i++) cell[i] = view.getInt32(start + 4 * i - 4, true);
    if (length & 3) cell[count - 1]! &= (1 << (8 * (length & 3))) - 1;
    const slots = this.#slots;
    const mask = slots.length - 1;
    for (let slot = hashOf(cell, 0, count) & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
      const at = slots[slot]!;
      if (standsAt(cell, 0, count, this.#words, at)) return this.#values[this.#words[at - 1]!] as Value;
    }
    const value = this.plain(decode(detached(row.rawAt(column))));
    if (this.#values.length < MOST_REMEMBERED) this.#remember(count, value);
    return value;
  }

  #remember(count: number, value: Value): void {
    const at = this.#wordsEnd + 1;
    this.#wordsEnd = at + count;
    if (this.#wordsEnd > this.#words.length) this.#words = enlarged(this.#words, 2 * this.#wordsEnd);
    this.#words[at - 1] = this.#values.push(value) - 1;
    this.#words.set(cell.subarray(0, count), at);
    const old = this.#slots;
    if (2 * this.#values.length > old.length) {
      this.#slots = new Int32Array(2 * old.length);
      for (const known of old) if (known !== 0) this.#index(known);
    }
    this.#index(at);
  }

  #index(at: number): void {
    const mask = this.#slots.length - 1;
    let slot = hashOf(this.#words, at, at + 1 + ((this.#words[at]! + 3) >> 2)) & mask;
    while (this.#slots[slot] !== 0) slot = (slot + 1) & mask;
    this.#slots[slot] = at;
  }
}
