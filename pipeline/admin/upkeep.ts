/** What an operator does to a live history: back it up, and drop its old months. */
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { DEFAULT_LEVELS } from "../../domain/alert.ts";
import type { Day } from "../../domain/calendar.ts";
import { Fold } from "../../state/fold.ts";
import { Journal } from "../../state/journal.ts";
import { backUpStores, shrinkStore, VANS } from "../../state/store/copies.ts";
import { HistoryStore } from "../../state/store/open.ts";
import { requireStore, storePath } from "../../state/store/store-folder.ts";
import { vanFolderOf } from "../../vans/live/folder.ts";
import type { Context } from "../context.ts";
import { countingOf } from "../options/counting.ts";
import { type StateOptions, stateFolderOf } from "../options/shared.ts";

export interface BackupOptions extends StateOptions {
  readonly vanState?: string;
}

/** Copies the store and the vans' folder, even while their watcher is running. */
export function backUp(options: BackupOptions, target: string): { bytes: number; hasVans: boolean } {
  const vanFolder = vanFolderOf(options);
  const hasVans = options.vanState !== undefined || existsSync(storePath(vanFolder));
  backUpStores(stateFolderOf(options), hasVans ? vanFolder : null, target);
  return { bytes: sizeOf(target) + (hasVans ? sizeOf(join(target, VANS)) : 0), hasVans };
}

const sizeOf = (folder: string) => statSync(storePath(folder)).size;

/** The days of a history that lie before a date, and the way to drop them. */
export interface OldDays {
  readonly days: readonly Day[];
  /** The size of the store, which is the most that shrinking it can need of the disk. */
  readonly bytes: number;
  /** Returns the size of the store afterwards, or null if the days are dropped but the file could not be shrunk. */
  drop(): number | null;
}

/** Locks the store until the work ends, so the watcher must be stopped first. */
export async function findOldDays(context: Context, options: StateOptions, firstKept: Day): Promise<OldDays> {
  const path = stateFolderOf(options);
  requireStore(path);
  const history = new HistoryStore(path);
  context.defer(() => history.close());
  const { store, system } = history;
  if (!system) return { days: [], bytes: 0, drop: () => 0 };
  const counting = await countingOf({ timeZone: system.timeZone }, undefined, context.log);
  const fold = new Fold({ ...counting, levels: Fold.levelsIn(store) ?? DEFAULT_LEVELS, partitions: 1, store });
  const journal = new Journal(fold, store);
  const days = new Set([...fold.stock.days, ...fold.trips.days].map(({ day }) => day));
  return {
    days: [...days].filter((day) => day < firstKept).sort((a, b) => a - b),
    bytes: sizeOf(path),
    drop() {
      fold.dropBefore(firstKept);
      journal.checkpoint();
      const { usedBytes } = store;
      store.close();
      return shrinkStore(path, usedBytes) ? sizeOf(path) : null;
    },
  };
}
