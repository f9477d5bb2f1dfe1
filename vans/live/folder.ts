/** The folder in which the vans' positions and loads are kept. */
import { join } from "node:path";
import { BicistreamError } from "../../domain/errors.ts";
import { StoreFolder, userStateFolder } from "../../state/store/store-folder.ts";

/** Stores the fleet's state across restarts. It is separate from the totals' store, which may be only a cache. */
export interface VanStore {
  read(key: string): StoredValue | null;
  /** The value is on disk when this returns. */
  write(key: string, stored: StoredValue): void;
}

export interface StoredValue {
  /** Anything that JSON can hold. */
  readonly data: unknown;
  readonly blocks: readonly Uint8Array[];
}

/**
 * The vans' folder is never inside `--state` or the user's cache. Users may remove those two folders, and the vans'
 * state cannot be rebuilt from anything else.
 */
export function vanFolderOf({
  vanState,
  out,
  name = "bicimad",
}: {
  vanState?: string;
  out?: string;
  name?: string;
}): string {
  if (vanState !== undefined) return vanState;
  if (out !== undefined) return join(out, ".vans");
  return userStateFolder("vans", name);
}

export function openVanStore(context: { defer(cleanUp: () => unknown): void }, path: string): VanStore {
  const folder = holdFolder(path);
  context.defer(() => folder.close());
  const store = folder.open(`It is left as it is. Move ${path} away, and the vans start again, empty, at the depot.`);
  return {
    read: (key) => store.read(key),
    write(key, stored) {
      store.write(key, stored, { compress: false });
      store.checkpoint();
    },
  };
}

function holdFolder(path: string): StoreFolder {
  try {
    return new StoreFolder(path);
  } catch (cause) {
    if (!(cause instanceof BicistreamError) || cause.code === "STORE_DAMAGED") throw cause;
    const why = cause.code === "STORE_LOCKED" ? "is in use by another bicistream" : "cannot be written";
    throw new BicistreamError(cause.code, `The vans' folder ${path} ${why}; choose another with --van-state.`, {
      cause,
    });
  }
}
