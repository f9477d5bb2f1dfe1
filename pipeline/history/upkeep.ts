/** What an operator does to a live history: back it up, and drop its old months. */
import { statSync } from "node:fs";
import { DEFAULT_LEVELS } from "../../domain/alert.ts";
import type { Day } from "../../domain/calendar.ts";
import { Fold } from "../../state/fold.ts";
import { Journal } from "../../state/journal.ts";
import { HistoryStore } from "../../state/store/open.ts";
import { backUpStore, requireStore, storePath } from "../../state/store/store-folder.ts";
import type { Context } from "../context.ts";
import { countingOf } from "../counting.ts";
import { type StateOptions, stateFolderOf } from "../options.ts";

/** Copies the store, even while its watcher is running. Returns the size of the copy, in bytes. */
export function backUp(options: StateOptions, target: string): number {
  backUpStore(stateFolderOf(options), target);
  return statSync(storePath(target)).size;
}

/** The days of a history that lie before a date, and the way to drop them. */
export interface OldDays {
  readonly days: readonly Day[];
  /** Returns the size of the store afterwards, in bytes. */
  drop(): number;
}

/** Locks the store until the work ends, so the watcher must be stopped first. */
export async function findOldDays(context: Context, options: StateOptions, firstKept: Day): Promise<OldDays> {
  const path = stateFolderOf(options);
  requireStore(path);
  const history = new HistoryStore(path);
  context.defer(() => history.close());
  const { store, system } = history;
  if (!system) return { days: [], drop: () => 0 };
  const counting = await countingOf({ timeZone: system.timeZone }, context.log);
  const fold = new Fold({ ...counting, levels: Fold.levelsIn(store) ?? DEFAULT_LEVELS, partitions: 1, store });
  const journal = new Journal(fold, store);
  const days = new Set([...fold.stock.days, ...fold.trips.days].map(({ day }) => day));
  return {
    days: [...days].filter((day) => day < firstKept).sort((a, b) => a - b),
    drop() {
      fold.dropBefore(firstKept);
      journal.checkpoint();
      store.shrink();
      return statSync(storePath(path)).size;
    },
  };
}
