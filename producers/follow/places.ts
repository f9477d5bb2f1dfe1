/** Some named values, each of which JSON can hold. Null removes one. */
export type PlaceChanges = ReadonlyMap<string, unknown>;

/**
 * What a watcher must remember of its source, under many small names, so that a commit carries only those that changed.
 * Whoever commits a batch takes the changes with it: in the store's journal, or in the control topic.
 */
export class Places {
  readonly #values: Map<string, unknown>;
  #changes = new Map<string, unknown>();

  constructor(kept: Iterable<readonly [string, unknown]> = []) {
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

  takeChanges(): PlaceChanges {
    const changes = this.#changes;
    this.#changes = new Map();
    return changes;
  }
}
