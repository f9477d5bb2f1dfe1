import type { Condition, Dimension } from "../analyses/analysis.ts";
import type { LocalTime } from "../domain/calendar.ts";
import { entry } from "../domain/maps.ts";
import type { Trip } from "../domain/trip.ts";

/** A dimension's value for each trip of a block. */
export interface Column {
  readonly values: Int32Array;
  readonly least: number;
  /** How many integers lie from the least value to the largest. */
  readonly span: number;
}

/** Some trips, seen whole or from one of their ends. It remembers what it has worked out. */
export class Block {
  readonly #columns = new Map<Dimension, Column>();
  readonly #rows = new Map<Condition, Int32Array>();
  /** Each trip's station at this end, or 0. */
  readonly #stations: Int32Array;
  readonly #allRows: Int32Array;

  constructor(
    private readonly trips: readonly Trip[],
    private readonly starts: readonly LocalTime[],
    private readonly side: "origin" | "destination" | null,
  ) {
    const stations = new Int32Array(trips.length);
    const rows = new Int32Array(trips.length);
    let count = 0;
    for (let i = 0; i < trips.length; i++) {
      const station = side === null ? 0 : side === "origin" ? trips[i]!.origin : trips[i]!.destination;
      if (station === null) continue;
      stations[i] = station;
      rows[count++] = i;
    }
    this.#stations = stations;
    this.#allRows = rows.subarray(0, count);
  }

  column(dimension: Dimension): Column {
    return entry(this.#columns, dimension, ({ of }) => {
      const { trips, starts } = this;
      const stations = this.#stations;
      const values = new Int32Array(trips.length);
      const end = { station: 0, arrives: this.side === "destination" };
      let least = 2 ** 31 - 1;
      let most = -(2 ** 31);
      for (let i = 0; i < trips.length; i++) {
        end.station = stations[i]!;
        const value = of(trips[i]!, starts[i]!, end) | 0;
        values[i] = value;
        if (value < least) least = value;
        if (value > most) most = value;
      }
      return { values, least, span: most - least + 1 };
    });
  }

  /** Without the trips that have no station at this end. */
  rowsWhere(condition: Condition | undefined): Int32Array {
    if (!condition) return this.#allRows;
    return entry(this.#rows, condition, () => {
      const { trips, starts } = this;
      const all = this.#allRows;
      const rows = new Int32Array(all.length);
      let count = 0;
      for (let i = 0; i < all.length; i++) if (condition(trips[all[i]!]!, starts[all[i]!]!)) rows[count++] = all[i]!;
      return rows.subarray(0, count);
    });
  }
}
