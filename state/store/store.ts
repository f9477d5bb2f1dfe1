/** What the fold needs from a database. `sqlite-store.ts` implements it. */

/** A unit is a piece of the state that is loaded and saved whole, such as one day's readings. */
export interface StoredUnit<Data = unknown> {
  /** Anything that JSON can hold. */
  readonly data: Data;
  /** The bulk of the data, such as columns of numbers. */
  readonly blocks: readonly Uint8Array[];
}

/**
 * Holds units by key.
 *
 * Reads see a write at once, but the write survives a crash only after the next checkpoint. So the units on disk always
 * belong to one instant, however many units the cache has written since. After any failure, every call fails.
 */
export interface Store {
  /** False for a store that is deleted when its process ends. */
  readonly isDurable: boolean;
  has(key: string): boolean;
  read(key: string): StoredUnit | null;
  write(key: string, unit: StoredUnit, options: { readonly compress: boolean }): void;
  remove(key: string): void;
  /** Commits all pending writes, and empties the journal if there is one, in one transaction. */
  checkpoint(): void;
  /** Drops pending writes. */
  close(): void;
}
