import type { TallyDefinition } from "../analyses/analysis.ts";
import { type Columns, Tally } from "../domain/tally.ts";
import { blockOf, numbersOf } from "./store/encoding.ts";
import type { Store } from "./store/store.ts";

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

  /** If the tally has grown since the last flush, replaces it by the part that is still needed. */
  prune({ name }: TallyDefinition, needed: (tally: Tally) => Tally): void {
    const tally = this.#held.get(name);
    if (tally && this.#changed.has(name)) this.#held.set(name, needed(tally));
  }

  flush(): void {
    for (const [name, tally] of this.#held) {
      if (!this.#changed.delete(name)) continue;
      const { key, trips, durationS } = tally.columns;
      this.store.write(
        keyOf(name),
        { data: null, blocks: [trips, durationS, ...key].map(blockOf) },
        { compress: true },
      );
    }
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
