import type { Coverage, TallyDefinition } from "../analyses/analysis.ts";
import { EARLY_TALLIES } from "../analyses/list.ts";
import { offDays } from "../analyses/subsets.ts";
import { type Columns, Tally } from "../domain/tally.ts";
import { blockOf, numbersOf, type Store } from "./store/store.ts";

const keyOf = (name: string) => `tally/${name}`;

/** The all-time tallies of the tables. They grow with the stations but hardly with time, so they are never evicted. */
export class Tallies {
  readonly #held = new Map<string, Tally>();
  readonly #changed = new Set<string>();

  constructor(private readonly store: Store) {}

  get({ name, key }: TallyDefinition): Tally {
    return this.#load(name) ?? new Tally(key.length);
  }

  add(name: string, columns: Columns): void {
    const tally = this.#load(name) ?? new Tally(columns.key.length);
    tally.add(columns);
    this.#held.set(name, tally);
    this.#changed.add(name);
  }

  /** Writes the changed tallies. Those of early trips first lose the dates that the coverage knows to be days. */
  flush(coverage: () => Coverage): void {
    for (const name of this.#changed) {
      if (EARLY_TALLIES.some((early) => early.name === name))
        this.#held.set(name, offDays(this.#held.get(name)!, coverage()));
      const { key, trips, durationS } = this.#held.get(name)!.columns;
      const blocks = [trips, durationS, ...key].map(blockOf);
      this.store.write(keyOf(name), { data: null, blocks }, { compress: true });
    }
    this.#changed.clear();
  }

  #load(name: string): Tally | undefined {
    const stored = this.#held.has(name) ? null : this.store.read(keyOf(name));
    if (stored) {
      const [trips, durationS, ...key] = stored.blocks;
      const tally = new Tally(key.length);
      tally.add({
        key: key.map((column) => numbersOf(Int32Array, column)),
        trips: numbersOf(Float64Array, trips),
        durationS: numbersOf(Float64Array, durationS),
      });
      this.#held.set(name, tally);
    }
    return this.#held.get(name);
  }
}
