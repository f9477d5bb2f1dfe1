import assert from "node:assert";
import type { Condition, Dimension } from "../analyses/analysis.ts";
import type { LocalTime } from "../domain/calendar.ts";
import { enlarged } from "../domain/texts.ts";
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

/** Some of a block's trips, given by their row numbers. */
interface Selection {
  rows: Int32Array;
  count: number;
}

/** The trips that are being added to a block, each with its station on the block's side. */
interface Part {
  readonly trips: readonly Trip[];
  readonly starts: readonly LocalTime[];
  readonly stations: readonly (number | null)[];
  /** Where each run of trips of one date ends. A dimension of the date is computed once for a run. */
  readonly dateEnds: readonly number[];
}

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
  readonly #side: "origin" | "destination" | null;
  readonly #columns: Map<Dimension, Column>;
  readonly #selections: Map<Condition | undefined, Selection>;

  constructor(
    side: "origin" | "destination" | null,
    dimensions: readonly Dimension[],
    conditions: readonly (Condition | undefined)[],
  ) {
    this.#side = side;
    this.#columns = new Map(dimensions.map((dimension) => [dimension, emptyColumn()]));
    this.#selections = new Map(conditions.map((condition) => [condition, { rows: new Int32Array(0), count: 0 }]));
  }

  add(trips: readonly Trip[], starts: readonly LocalTime[]): void {
    const side = this.#side;
    const stations: (number | null)[] = [];
    const dateEnds: number[] = [];
    for (let i = 0; i < trips.length; i++) {
      stations.push(side === null ? 0 : side === "origin" ? trips[i]!.origin : trips[i]!.destination);
      if (i + 1 === trips.length || starts[i + 1]!.day !== starts[i]!.day) dateEnds.push(i + 1);
    }
    const part = { trips, starts, stations, dateEnds };
    for (const [dimension, column] of this.#columns) this.#fill(column, dimension, part);
    for (const [condition, selection] of this.#selections) this.#select(selection, condition, part);
    this.length += trips.length;
  }

  column(dimension: Dimension): Readonly<Column> {
    return this.#columns.get(dimension) ?? assert.fail("The block was not made with this dimension.");
  }

  /** The rows that pass the condition. Trips with no station on the block's side are left out. */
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

  #fill(column: Column, { of, ofDate }: Dimension, { trips, starts, stations, dateEnds }: Part): void {
    const first = this.length;
    const values = withRoom(column.values, first + trips.length);
    const end = { station: 0, arrives: this.#side === "destination" };
    let { least, most } = column;
    for (let i = 0, run = 0; i < trips.length; ) {
      end.station = stations[i] ?? 0;
      const value = of(trips[i]!, starts[i]!, end) | 0;
      for (const next = ofDate ? dateEnds[run++]! : i + 1; i < next; i++) values[first + i] = value;
      if (value < least) least = value;
      if (value > most) most = value;
    }
    Object.assign(column, { values, length: first + trips.length, least, most });
  }

  #select(selection: Selection, condition: Condition | undefined, { trips, starts, stations }: Part): void {
    const first = this.length;
    const rows = withRoom(selection.rows, first + trips.length);
    let { count } = selection;
    for (let i = 0; i < trips.length; i++) {
      if (stations[i] !== null && (!condition || condition(trips[i]!, starts[i]!))) rows[count++] = first + i;
    }
    Object.assign(selection, { rows, count });
  }
}
