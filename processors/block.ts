import assert from "node:assert";
import type { Condition, Dimension } from "../analyses/analysis.ts";
import { direction } from "../analyses/dimensions.ts";
import { enlarged } from "../common/text-column.ts";
import type { LocalTime } from "../domain/calendar.ts";
import { NO_STATION } from "../domain/facts.ts";
import type { Trip } from "../domain/trip.ts";

/** A dimension's value for each trip of a block. */
export interface Column {
  /** It may be longer than `length`. */
  values: Int32Array;
  length: number;
  least: number;
  most: number;
  /** The same column with its values numbered from 0. It is made when first needed. */
  dense?: Column;
}

export type Side = "origin" | "destination" | null;

/** The keys of the stations that get rows, or null for all. */
export type Area = ReadonlySet<number | null> | null;

/** Some of a block's trips, given by their row numbers. */
interface Selection {
  rows: Int32Array;
  count: number;
}

/** Trip objects are turned into columns after this many, because short-lived objects are cheap to collect. */
export const PART_TRIPS = 1024;

/** Trips that wait to be added to the blocks. The arrays may be longer than `length`. */
export interface Part {
  readonly trips: Trip[];
  readonly starts: LocalTime[];
  length: number;
}

/** For each trip of the part that is being added, its station on the block's side. */
const stations = new Int32Array(PART_TRIPS);

const emptyColumn = (values: Int32Array = new Int32Array(0)): Column => ({
  values,
  length: 0,
  least: 2 ** 31 - 1,
  most: -(2 ** 31),
});
const withRoom = (column: Int32Array, length: number) =>
  length > column.length ? enlarged(column, 2 ** Math.ceil(Math.log2(length))) : column;

/**
 * A batch of trips in columns. `side` is the end of the trips that it describes, or null for whole trips. It does not
 * keep the trips themselves, but only each dimension's values and the rows that pass each condition.
 */
export class Block {
  length = 0;
  readonly #columns: Map<Dimension, Column>;
  readonly #selections: Map<Condition | undefined, Selection>;

  constructor(
    private readonly side: Side,
    private readonly area: Area,
    dimensions: readonly Dimension[],
    conditions: readonly (Condition | undefined)[],
  ) {
    this.#columns = new Map(dimensions.map((dimension) => [dimension, emptyColumn()]));
    this.#selections = new Map(conditions.map((condition) => [condition, { rows: new Int32Array(0), count: 0 }]));
  }

  add(part: Part): void {
    listStations(part, this.side, this.area);
    for (const [dimension, column] of this.#columns) this.#fill(column, dimension, part);
    for (const [condition, selection] of this.#selections) this.#select(selection, condition, part);
    this.length += part.length;
  }

  column(dimension: Dimension): Readonly<Column> {
    return this.#columns.get(dimension) ?? assert.fail("The block was not made with this dimension.");
  }

  /** The rows that pass the condition. Trips with no station of the area on the block's side are left out. */
  rowsWhere(condition: Condition | undefined): Int32Array {
    const { rows, count } =
      this.#selections.get(condition) ?? assert.fail("The block was not made with this condition.");
    return rows.subarray(0, count);
  }

  /** Removes the trips, and keeps their memory for reuse. */
  clear(): void {
    this.length = 0;
    for (const [dimension, { values }] of this.#columns) this.#columns.set(dimension, emptyColumn(values));
    for (const selection of this.#selections.values()) selection.count = 0;
  }

  #fill(column: Column, dimension: Dimension, { trips, starts, length }: Part): void {
    const first = this.length;
    const values = withRoom(column.values, first + length);
    const end = { station: 0, arrives: this.side === "destination" };
    const { of } = dimension;
    // These dimensions cannot change within a date, so they are computed only when the date does.
    const isDaily = dimension.ofDate === true || of === direction.of;
    let { least, most } = column;
    for (let i = 0, value = 0, day = 0; i < length; i++) {
      const start = starts[i]!;
      if (!isDaily || i === 0 || start.day !== day) {
        day = start.day;
        end.station = stations[i] === NO_STATION ? 0 : stations[i]!;
        value = of(trips[i]!, start, end) | 0;
        if (value < least) least = value;
        if (value > most) most = value;
      }
      values[first + i] = value;
    }
    Object.assign(column, { values, length: first + length, least, most });
  }

  #select(selection: Selection, condition: Condition | undefined, { trips, starts, length }: Part): void {
    const first = this.length;
    const rows = withRoom(selection.rows, first + length);
    let { count } = selection;
    for (let i = 0; i < length; i++) {
      if (stations[i] !== NO_STATION && (!condition || condition(trips[i]!, starts[i]!))) rows[count++] = first + i;
    }
    Object.assign(selection, { rows, count });
  }
}

function listStations({ trips, length }: Part, side: Side, area: Area): void {
  if (side === null) stations.fill(0);
  else if (side === "origin") for (let i = 0; i < length; i++) stations[i] = trips[i]!.origin ?? NO_STATION;
  else for (let i = 0; i < length; i++) stations[i] = trips[i]!.destination ?? NO_STATION;
  if (area && side) for (let i = 0; i < length; i++) if (!area.has(stations[i]!)) stations[i] = NO_STATION;
}
