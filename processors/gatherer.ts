import type { Analysis, Gathering } from "../analyses/analysis.ts";
import { duration } from "../analyses/dimensions.ts";
import type { LocalTime } from "../domain/calendar.ts";
import { entry } from "../domain/maps.ts";
import type { Pane } from "../domain/pane.ts";
import { Tally } from "../domain/tally.ts";
import type { Trip } from "../domain/trip.ts";
import { Block } from "./block.ts";
import { addCondensed, BLOCK_TRIPS } from "./condense.ts";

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
    return tallies.map(([{ name }, tally]) => ({ kind: "tally", name, columns: tally.columns }));
  }

  #countBlock(): void {
    const whole = new Block(this.#trips, this.#starts, null);
    const ends = [new Block(this.#trips, this.#starts, "origin"), new Block(this.#trips, this.#starts, "destination")];
    const durationS = new Float64Array(whole.column(duration).values);
    for (const gathering of this.#gatherings) {
      const tally = entry(this.#tallies, gathering, ({ key }) => new Tally(key.length));
      for (const block of isPerEnd(gathering) ? ends : [whole]) {
        const key = gathering.key.map((dimension) => (dimension.perEnd ? block : whole).column(dimension));
        addCondensed(tally, key, durationS, block.rowsWhere(gathering.where));
      }
    }
    this.#trips = [];
    this.#starts = [];
  }
}
