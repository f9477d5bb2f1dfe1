/** Stores the fleet's state across restarts. It is separate from the totals' store, which may be only a cache. */
export interface Keeper {
  read(key: string): Kept | null;
  /** The value is on disk when this returns. */
  write(key: string, kept: Kept): void;
}

export interface Kept {
  /** Anything that JSON can hold. */
  readonly data: unknown;
  readonly blocks: readonly Uint8Array[];
}
