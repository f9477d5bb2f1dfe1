/** Where the fleet keeps what must outlast the process. It is apart from the totals' store, which may be a mere cache. */
export interface Keeper {
  read(key: string): Kept | null;
  /** Is on disk when this returns. */
  write(key: string, kept: Kept): void;
}

export interface Kept {
  /** Anything that JSON can hold. */
  readonly data: unknown;
  readonly blocks: readonly Uint8Array[];
}
