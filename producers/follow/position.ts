/** Changed values by name. Each value must be valid as JSON. Null removes the name. */
export type PositionChanges = ReadonlyMap<string, unknown>;

/** The digests of trip ids in a watcher's store. */
export interface IdTable {
  hasId(digest: string): boolean;
  /** They are saved by the store's next commit. */
  addIds(digests: readonly string[]): void;
}

/**
 * The *position* is what a watcher must remember about its source, such as how far it has read each file. It is many
 * small named values, so that a commit contains only the values that changed. The code that commits a batch also
 * commits these changes, to the history's journal or to the backlog.
 */
export class Position {
  readonly #values: Map<string, unknown>;
  #changes = new Map<string, unknown>();
  readonly #newIds = new Set<string>();

  constructor(
    kept: Iterable<readonly [string, unknown]> = [],
    private readonly ids?: IdTable,
  ) {
    this.#values = new Map([...kept].filter(([, value]) => value !== null));
  }

  get<Value>(name: string): Value | undefined {
    return this.#values.get(name) as Value | undefined;
  }

  startingWith<Value>(prefix: string): [name: string, value: Value][] {
    return [...this.#values].filter(([name]) => name.startsWith(prefix)) as [string, Value][];
  }

  /** The value must not be changed afterwards. */
  set(name: string, value: unknown): void {
    if (value === null) this.#values.delete(name);
    else this.#values.set(name, value);
    this.#changes.set(name, value);
  }

  get hasChanges(): boolean {
    return this.#changes.size > 0;
  }

  hasId(digest: string): boolean {
    return this.#newIds.has(digest) || (this.ids?.hasId(digest) ?? false);
  }

  addId(digest: string): void {
    this.#newIds.add(digest);
  }

  /** This also hands the new ids to the store, so call it only when the batch that holds their trips is committed. */
  takeChanges(): PositionChanges {
    if (this.ids && this.#newIds.size > 0) {
      this.ids.addIds([...this.#newIds]);
      this.#newIds.clear();
    }
    const changes = this.#changes;
    this.#changes = new Map();
    return changes;
  }
}

/** The name in a position of the secret for the digests of riders. A watcher that began before format 3 has none. */
export const USER_KEY = "user-key";
