/** What the fold needs of a database. `sqlite-store.ts` is the one that we have. */

/** A unit is a piece of the state that is loaded and saved whole, such as one day's readings. */
export interface StoredUnit<Data = unknown> {
  /** Anything that JSON can hold. */
  readonly data: Data;
  /** The bulk, such as columns of numbers. */
  readonly blocks: readonly Uint8Array[];
}

/**
 * Units by key, and a journal of what has happened since they were saved.
 *
 * A write is seen by reads at once, but survives a crash only after the next checkpoint. So the units on disk always
 * belong to one instant, however many the cache had to write out in between. After any failure, every call fails.
 */
export interface Store {
  /** False for a store that ends with its process. */
  readonly isDurable: boolean;
  /** Whether anything was written or removed since the last checkpoint. */
  readonly hasPendingWrites: boolean;
  has(key: string): boolean;
  read(key: string): StoredUnit | null;
  write(key: string, unit: StoredUnit, options: { readonly compress: boolean }): void;
  remove(key: string): void;
  /** In one transaction: keeps all pending writes, and empties the journal. */
  checkpoint(): void;
  /** Is on disk when this returns. There must be no pending writes, since they would be kept with it. */
  appendToJournal(entry: StoredUnit): void;
  /** Oldest first. */
  readJournal(): StoredUnit[];
  /** Drops pending writes. */
  close(): void;
}
