/** The folds of a pipeline's panes, and the stores that they keep. */
import { homedir } from "node:os";
import { join } from "node:path";
import type { Pipeline } from "../../control/pipeline.ts";
import type { AlertLevels } from "../../domain/alert.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError, codeOf } from "../../domain/errors.ts";
import type { Choices } from "../../domain/settings.ts";
import { partitionsOf, startOffset } from "../../kafka/offsets.ts";
import { Fold } from "../../state/fold.ts";
import { CacheStore } from "../../state/store/open.ts";
import type { Store } from "../../state/store/store.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";
import type { Context } from "../context.ts";

function foldOf({ settings, panes }: Pipeline, { levels, catalogue }: Choices, store: Store): Fold {
  const calendar = new Calendar(settings.timeZone);
  return new Fold({ settings, calendar, levels, catalogue, partitions: panes.partitions, store });
}

/** A folder in the user's cache, for a stage that has no result folder. */
export function cacheFolderOf(name: string): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === "darwin" ? join(homedir(), "Library/Caches") : join(homedir(), ".cache");
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, "bicistream", "monitor", name);
}

export interface CachePlace {
  readonly chosen: string | undefined;
  readonly usual: string;
  /** Why the stage may work without the usual folder. With a folder that the user chose, these too are errors. */
  readonly spareIf: readonly (keyof typeof OBSTACLES)[];
}

const OBSTACLES = {
  STORE_LOCKED: "is in use by another bicistream",
  STORE_UNWRITABLE: "cannot be written",
  STORE_MISMATCH: "holds other data, which may be the last copy",
};

export interface CachedFolds {
  /** The alert levels with which the store was last used. */
  readonly levels: AlertLevels | undefined;
  /** The `openFold` that `followPipeline` needs. */
  open(choices: Choices, why: string | null): Promise<Fold>;
}

/** Opens the store of a sink or a monitor until the work ends. With no place, each fold has a temporary store. */
export function cachedFolds(context: Context, pipeline: Pipeline, where: CachePlace | null): CachedFolds {
  const cache = where && openCache(context, pipeline, where);
  return {
    levels: cache ? unlessDamaged(() => Fold.levelsIn(cache.store)) : undefined,
    async open(choices, given) {
      if (!cache) {
        const store = new TemporaryStore();
        context.defer(() => store.close());
        return foldOf(pipeline, choices, store);
      }
      const kept = given || cache.wasDamaged ? undefined : unlessDamaged(() => foldOf(pipeline, choices, cache.store));
      if (kept) return kept;
      const why = given ?? "is damaged";
      await refuseIfTrimmed(pipeline, `The store ${cache.path} ${why}`);
      cache.rebuild(why);
      return foldOf(pipeline, choices, cache.store);
    },
  };
}

function unlessDamaged<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === "STORE_DAMAGED") return undefined;
    throw error;
  }
}

/** Once retention has dropped panes, the store is no longer a cache: it holds the only copy of them. */
async function refuseIfTrimmed({ link, panes }: Pipeline, trouble: string): Promise<void> {
  const starts = await Promise.all(partitionsOf(panes).map((partition) => startOffset(link, panes.name, partition)));
  if (starts.every((start) => start === 0)) return;
  const message = `${trouble}, and cannot be built again, because the oldest records of ${panes.name} are gone (lost to retention, or deleted). The store and the files are left as they are. Go on with another --name and --out.`;
  throw new BicistreamError("PIPELINE_DAMAGED", message);
}

/** Returns null if the stage may work without its store, as when two monitors share a machine. */
function openCache(context: Context, { record }: Pipeline, { chosen, usual, spareIf }: CachePlace) {
  try {
    const cache = new CacheStore(chosen ?? usual, record.id, context.log);
    context.defer(() => cache.close());
    return cache;
  } catch (error) {
    const obstacle = spareIf.find((code) => code === codeOf(error));
    if (chosen !== undefined || !obstacle) throw error;
    context.log.warn(
      `The store ${usual} ${OBSTACLES[obstacle]}, so all panes are read at each start. Give this one a --state of its own.`,
    );
    return null;
  }
}
