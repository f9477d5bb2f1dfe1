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
  readonly #rows = new Map<Condition | undefined, Int32Array>();

  constructor(
    private readonly trips: readonly Trip[],
    private readonly starts: readonly LocalTime[],
    private readonly side: "origin" | "destination" | null,
  ) {}

  column(dimension: Dimension): Column {
    return entry(this.#columns, dimension, ({ of }) => {
      const { trips, starts } = this;
      const values = new Int32Array(trips.length);
      const end = { station: 0, arrives: this.side === "destination" };
      let least = 2 ** 31 - 1;
      let most = -(2 ** 31);
      for (let i = 0; i < trips.length; i++) {
        end.station = this.#station(trips[i]!) ?? 0;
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
    return entry(this.#rows, condition, () => {
      const { trips, starts } = this;
      const rows = new Int32Array(trips.length);
      let count = 0;
      for (let i = 0; i < trips.length; i++) {
        if (this.#station(trips[i]!) !== null && (!condition || condition(trips[i]!, starts[i]!))) rows[count++] = i;
      }
      return rows.subarray(0, count);
    });
  }

  #station(trip: Trip): number | null {
    return this.side === null ? 0 : this.side === "origin" ? trip.origin : trip.destination;
  }
}
