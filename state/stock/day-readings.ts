import { entry, sum } from "../../common/collections.ts";
import type { Alert } from "../../domain/alert.ts";
import { DAY_MS, type Day, hourStartMs } from "../../domain/calendar.ts";
import type { StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";
import { COLUMNS, StationReadings, type StockEntry } from "./station-readings.ts";

export interface StoredReadings {
  /** Each station's id and its number of rows, in the order in which the blocks hold them. */
  readonly stations: [string, number][];
  readonly inherited: Alert[];
}

/** Every station's readings on one day. All other stock figures are computed from these readings. */
export class DayReadings {
  readonly stations = new Map<string, StationReadings>();
  /** Outages that were imported from a result file, and that began on this day or were open during it. */
  readonly inherited: Alert[] = [];
  #rowCount = 0;
  readonly #newStation: (station: string) => StationReadings;

  constructor(day: Day, stored: StoredUnit<StoredReadings> | null) {
    const originMs = day * DAY_MS;
    this.#newStation = (station) => new StationReadings(station, originMs);
    if (!stored) return;
    this.inherited = stored.data.inherited;
    this.#rowCount = sum(stored.data.stations, ([, length]) => length);
    const rows = new Int32Array(this.#rowCount * COLUMNS);
    readBlocks(stored.blocks, rows);
    let first = 0;
    for (const [station, length] of stored.data.stations) {
      const own = rows.subarray(first * COLUMNS, (first + length) * COLUMNS);
      this.stations.set(station, new StationReadings(station, originMs, own));
      first += length;
    }
  }

  get sizeBytes(): number {
    return 1000 + 300 * this.stations.size + 5 * COLUMNS * this.#rowCount;
  }

  /** Returns whether the entry was new. */
  add(added: StockEntry): boolean {
    const isNew = entry(this.stations, added.station, this.#newStation).add(added);
    if (isNew) this.#rowCount++;
    return isNew;
  }

  hasEntryAfter(timeMs: number): boolean {
    return [...this.stations.values()].some((own) => own.timeAt(own.length - 1) > timeMs);
  }

  /** What the day holds up to and including this time, and each station's hours that have an entry after it. */
  splitAt(timeMs: number) {
    const kept: StockEntry[] = [];
    const hoursAfter = new Map<string, [station: string, startMs: number]>();
    for (const own of this.stations.values()) {
      for (let index = 0; index < own.length; index++) {
        const startMs = hourStartMs(own.timeAt(index));
        if (own.timeAt(index) <= timeMs) kept.push(own.at(index));
        else hoursAfter.set(`${startMs}/${own.station}`, [own.station, startMs]);
      }
    }
    const inherited = this.inherited.filter(({ startMs }) => startMs <= timeMs);
    return { kept, inherited, hoursAfter: [...hoursAfter.values()] };
  }

  save(): StoredUnit<StoredReadings> {
    const stations = [...this.stations.values()];
    return {
      data: { stations: stations.map(({ station, length }) => [station, length]), inherited: this.inherited },
      blocks: Array.from({ length: COLUMNS }, (_, column) => toBlock(stations, column, this.#rowCount)),
    };
  }
}

export const DAY_READINGS: UnitKind<DayReadings, StoredReadings> = {
  name: "readings",
  share: 0.2,
  compress: true,
  load: (stored, day) => new DayReadings(day, stored),
};

/**
 * Encodes one column as the differences between consecutive values, in zigzag varints. Most differences take one byte.
 * We do not use `schemas/packing.ts`, which supports more than 32 bits and so takes three times as long. That matters
 * because a question about a past day decodes millions of values.
 */
function toBlock(stations: readonly StationReadings[], column: number, rowCount: number): Uint8Array {
  const bytes = Buffer.allocUnsafe(5 * rowCount);
  let end = 0;
  let previous = 0;
  for (const { rows } of stations) {
    for (let at = column; at < rows.length; at += COLUMNS) {
      const difference = (rows[at]! - previous) | 0;
      let zigzag = (difference << 1) ^ (difference >> 31);
      for (; zigzag >>> 7 !== 0; zigzag >>>= 7) bytes[end++] = zigzag | 0x80;
      bytes[end++] = zigzag;
      previous = rows[at]!;
    }
  }
  return bytes.subarray(0, end);
}

/** This many rows fit in the CPU cache, and stay there while their columns are filled in one by one. */
const ROWS_AT_ONCE = 4096;

function readBlocks(blocks: readonly Uint8Array[], rows: Int32Array): void {
  const next = blocks.map(() => 0);
  for (let first = 0; first < rows.length; first += ROWS_AT_ONCE * COLUMNS) {
    const end = Math.min(rows.length, first + ROWS_AT_ONCE * COLUMNS);
    for (const [column, block] of blocks.entries())
      next[column] = readValues(block, next[column]!, rows, first + column, end);
  }
}

/** Fills one column of some rows. Returns where in the block the values of the following rows begin. */
function readValues(block: Uint8Array, next: number, rows: Int32Array, first: number, end: number): number {
  let value = first < COLUMNS ? 0 : rows[first - COLUMNS]!;
  for (let at = first; at < end; at += COLUMNS) {
    let byte = block[next++]!;
    let zigzag = byte & 0x7f;
    for (let shift = 7; byte > 0x7f; shift += 7) {
      byte = block[next++]!;
      zigzag |= (byte & 0x7f) << shift;
    }
    value = (value + ((zigzag >>> 1) ^ -(zigzag & 1))) | 0;
    rows[at] = value;
  }
  return next;
}
