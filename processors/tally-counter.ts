import type { Analysis, TallyDefinition } from "../analyses/analysis.ts";
import { duration } from "../analyses/dimensions.ts";
import type { LocalTime } from "../domain/calendar.ts";
import { entry } from "../domain/maps.ts";
import type { Pane } from "../domain/pane.ts";
import { Tally } from "../domain/tally.ts";
import type { Trip } from "../domain/trip.ts";
import { Block } from "./block.ts";
import { addCondensed, BLOCK_TRIPS } from "./condense.ts";

const isPerEnd = ({ key }: TallyDefinition) => key.some((dimension) => dimension.perEnd);

/**
 * Adds trips to the analyses' tallies, a block at a time and column by column: a condition or dimension that several
 * analyses share is then worked out once, and each tally is visited once for the block instead of for every trip.
 */
export class TallyCounter {
  readonly #definitions: readonly TallyDefinition[];
  readonly #tallies = new Map<TallyDefinition, Tally>();
  #trips: Trip[] = [];
  #starts: LocalTime[] = [];

  constructor(analyses: readonly Analysis[]) {
    this.#definitions = analyses.flatMap((analysis) => analysis.tallies);
  }

  add(trip: Trip, start: LocalTime): void {
    this.#starts.push(start);
    if (this.#trips.push(trip) === BLOCK_TRIPS) this.#countBlock();
  }

  /** Hands over what was counted, and starts afresh. */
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
    for (const definition of this.#definitions) {
      const tally = entry(this.#tallies, definition, ({ key }) => new Tally(key.length));
      for (const block of isPerEnd(definition) ? ends : [whole]) {
        const key = definition.key.map((dimension) => (dimension.perEnd ? block : whole).column(dimension));
        addCondensed(tally, key, durationS, block.rowsWhere(definition.where));
      }
    }
    this.#trips = [];
    this.#starts = [];
  }
}
