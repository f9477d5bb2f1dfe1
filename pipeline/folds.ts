/** The folds of a pipeline's panes, and the stores that they keep. */
import { homedir } from "node:os";
import { join } from "node:path";
import type { Pipeline } from "../control/pipeline.ts";
import type { AlertLevels } from "../domain/alert.ts";
import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { Catalogue } from "../domain/station.ts";
import { Fold } from "../state/fold.ts";
import { CacheStore } from "../state/store/open.ts";
import type { Store } from "../state/store/store.ts";
import { TemporaryStore } from "../state/store/temporary-store.ts";
import type { Context } from "./context.ts";

interface Judging {
  readonly levels: AlertLevels;
  readonly catalogue: Catalogue;
}

export function foldOf({ settings, panes }: Pipeline, { levels, catalogue }: Judging, store: Store): Fold {
  const calendar = new Calendar(settings.timeZone);
  return new Fold({ settings, calendar, levels, catalogue, partitions: panes.partitions, store });
}

/** A folder in the user's cache, for a stage that has no result folder. */
export function cacheFolderOf(name: string): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === "darwin" ? join(homedir(), "Library/Caches") : join(homedir(), ".cache");
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, "bicistream", "monitor", name);
}

/** Opens the store of a sink or a monitor until the work ends. Returns the `openFold` that `followPipeline` needs. */
export function cachedFolds(
  context: Context,
  pipeline: Pipeline,
  judging: Judging,
  where: { readonly chosen: string | undefined; readonly usual: string },
): (startingOver: boolean) => Fold {
  const cache = openCache(context, pipeline, where);
  return (startingOver) => {
    if (!cache) {
      const store = new TemporaryStore();
      context.defer(() => store.close());
      return foldOf(pipeline, judging, store);
    }
    if (startingOver) cache.rebuild("is ahead of the topic, or does not fit it");
    try {
      return foldOf(pipeline, judging, cache.store);
    } catch (error) {
      if (!(error instanceof BicistreamError && error.code === "STORE_DAMAGED")) throw error;
      cache.rebuild("is damaged");
      return foldOf(pipeline, judging, cache.store);
    }
  };
}

/**
 * Returns null if the default folder is locked or cannot be written, as when two monitors share a machine. For a folder
 * that the user chose, the same problem is an error.
 */
function openCache(context: Context, { record }: Pipeline, { chosen, usual }: { chosen?: string; usual: string }) {
  try {
    const cache = new CacheStore(chosen ?? usual, record.id, context.log);
    context.defer(() => cache.close());
    return cache;
  } catch (error) {
    const isOutOfReach = error instanceof BicistreamError && ["STORE_LOCKED", "STORE_UNWRITABLE"].includes(error.code);
    if (chosen !== undefined || !isOutOfReach) throw error;
    const why = error.code === "STORE_LOCKED" ? "is in use by another bicistream" : "cannot be written";
    context.log.warn(
      `The store ${usual} ${why}, so all panes are read at each start. Give this one a --state of its own.`,
    );
    return null;
  }
}
