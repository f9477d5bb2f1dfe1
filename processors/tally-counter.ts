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

/** Trip objects are turned into columns after this many, because short-lived objects are cheap to collect. */
const PART_TRIPS = 1024;

/**
 * Adds trips to the analyses' tallies, one block at a time and column by column. So a condition or dimension that
 * several analyses share is computed once, and each tally is visited once per block instead of once per trip.
 */
export class TallyCounter {
  readonly #definitions: readonly TallyDefinition[];
  readonly #tallies = new Map<TallyDefinition, Tally>();
  readonly #whole: Block;
  readonly #ends: readonly Block[];
  #trips: Trip[] = [];
  #starts: LocalTime[] = [];

  constructor(analyses: readonly Analysis[]) {
    this.#definitions = analyses.flatMap((analysis) => analysis.tallies);
    const dimensions = [duration, ...this.#definitions.flatMap(({ key }) => key)];
    const blockFor = (side: "origin" | "destination" | null) =>
      new Block(
        side,
        dimensions.filter(({ perEnd = false }) => perEnd === (side !== null)),
        this.#definitions.filter((definition) => isPerEnd(definition) === (side !== null)).map(({ where }) => where),
      );
    this.#whole = blockFor(null);
    this.#ends = [blockFor("origin"), blockFor("destination")];
  }

  add(trip: Trip, start: LocalTime): void {
    this.#starts.push(start);
    if (this.#trips.push(trip) < PART_TRIPS) return;
    this.#addToBlocks();
    if (this.#whole.length === BLOCK_TRIPS) this.#countBlocks();
  }

  /** Returns the tallies as panes, and starts again from zero. */
  close(): Pane[] {
    if (this.#trips.length > 0) this.#addToBlocks();
    if (this.#whole.length > 0) this.#countBlocks();
    const tallies = [...this.#tallies].filter(([, tally]) => tally.size > 0);
    this.#tallies.clear();
    return tallies.map(([{ name }, tally]) => ({ kind: "tally", name, columns: tally.columns }));
  }

  #addToBlocks(): void {
    for (const block of [this.#whole, ...this.#ends]) block.add(this.#trips, this.#starts);
    this.#trips = [];
    this.#starts = [];
  }

  #countBlocks(): void {
    const whole = this.#whole;
    const durationS = new Float64Array(whole.column(duration).values.subarray(0, whole.length));
    for (const definition of this.#definitions) {
      const tally = entry(this.#tallies, definition, ({ key }) => new Tally(key.length));
      for (const block of isPerEnd(definition) ? this.#ends : [whole]) {
        const key = definition.key.map((dimension) => (dimension.perEnd ? block : whole).column(dimension));
        addCondensed(tally, key, durationS, block.rowsWhere(definition.where));
      }
    }
    for (const block of [whole, ...this.#ends]) block.clear();
  }
}
