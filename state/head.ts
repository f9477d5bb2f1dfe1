import type { SavedRejections } from "./rejections.ts";
import type { NamedStation } from "./station-names.ts";
import type { SavedStock } from "./stock/stock-history.ts";
import type { Store } from "./store/store.ts";
import type { SavedClock } from "./stream-clock.ts";
import type { SavedTrips } from "./trips/trip-history.ts";
import type { SavedWindows } from "./windows/window-history.ts";

/** The version of what the head and its units hold. A head of version 1 has no such field. */
export const HEAD_FORMAT = 2;

/** The only unit that is always in memory. It has a summary of each day and station, and so lists the other units. */
export interface Head {
  readonly format: number;
  readonly version: number;
  readonly rows: { counted: number; filtered: number; duplicates: number; open?: number };
  readonly finished: [partition: number, offset: number][];
  readonly clock: SavedClock;
  readonly names: NamedStation[];
  /** The text ids whose keys appear in the other units. */
  readonly textIds?: string[];
  readonly trips: SavedTrips;
  readonly windows?: SavedWindows;
  readonly stock: SavedStock;
  readonly rejections: SavedRejections;
  readonly bookmarks: Record<string, unknown>;
}

const KEY = "head";

export const readHead = (store: Store) => store.read(KEY)?.data as Head | undefined;

export const writeHead = (store: Store, head: Head): void =>
  store.write(KEY, { data: head, blocks: [] }, { compress: true });
