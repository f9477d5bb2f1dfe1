import type { Analysis, Condition, Dimension, Gathering } from "../analyses/analysis.ts";
import { duration } from "../analyses/dimensions.ts";
import type { LocalTime } from "../domain/calendar.ts";
import { entry } from "../domain/maps.ts";
import type { Pane } from "../domain/pane.ts";
import { Tally } from "../domain/tally.ts";
import type { Trip } from "../domain/trip.ts";

const BLOCK_TRIPS = 2048;

const isPerEnd = ({ key }: Gathering) => key.some((dimension) => dimension.perEnd);

/**
 * Adds trips to the analyses' tallies, a block at a time and column by column: a condition or dimension that several
 * analyses share is then worked out once, and each tally is visited once for the block instead of for every trip.
 */
export class Gatherer {
  readonly #gatherings: readonly Gathering[];
  readonly #tallies = new Map<Gathering, Tally>();
  #trips: Trip[] = [];
  #starts: LocalTime[] = [];

  constructor(analyses: readonly Analysis[]) {
    this.#gatherings = analyses.flatMap((analysis) => analysis.gatherings);
  }

  add(trip: Trip, start: LocalTime): void {
    this.#starts.push(start);
    if (this.#trips.push(trip) === BLOCK_TRIPS) this.#countBlock();
  }

  /** Hands over what was gathered, and starts afresh. */
  close(): Pane[] {
    if (this.#trips.length > 0) this.#countBlock();
    const tallies = [...this.#tallies].filter(([, tally]) => tally.size > 0);
    this.#tallies.clear();
    return tallies.map(([{ name }, tally]) => ({ kind: "tally", name, tally }));
  }

  #countBlock(): void {
    const whole = new Block(this.#trips, this.#starts, null);
    const ends = [new Block(this.#trips, this.#starts, "origin"), new Block(this.#trips, this.#starts, "destination")];
    const durationS = new Float64Array(whole.column(duration));
    for (const gathering of this.#gatherings) {
      const tally = entry(this.#tallies, gathering, ({ key }) => new Tally(key.length));
      for (const block of isPerEnd(gathering) ? ends : [whole]) {
        const key = gathering.key.map((dimension) => (dimension.perEnd ? block : whole).column(dimension));
        tally.add({ key, durationS }, block.rowsWhere(gathering.where));
      }
    }
    this.#trips = [];
    this.#starts = [];
  }
}

/** Some trips, seen whole or from one of their ends. It remembers what it has worked out. */
class Block {
  readonly #columns = new Map<Dimension, Int32Array>();
  readonly #rows = new Map<Condition | undefined, Int32Array>();

  constructor(
    private readonly trips: readonly Trip[],
    private readonly starts: readonly LocalTime[],
    private readonly side: "origin" | "destination" | null,
  ) {}

  column(dimension: Dimension): Int32Array {
    return entry(this.#columns, dimension, ({ of }) => {
      const { trips, starts } = this;
      const column = new Int32Array(trips.length);
      const end = { station: 0, arrives: this.side === "destination" };
      for (let i = 0; i < trips.length; i++) {
        end.station = this.#station(trips[i]!) ?? 0;
        column[i] = of(trips[i]!, starts[i]!, end);
      }
      return column;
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
