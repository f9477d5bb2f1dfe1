/** The two kinds of durable store: a live history, which is the only copy, and a cache of a pipeline's panes. */
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Log } from "../../common/log.ts";
import { BicistreamError, codeOf } from "../../domain/errors.ts";
import type { System } from "../../domain/system.ts";
import { readHead } from "../head.ts";
import type { SqliteStore } from "./sqlite-store.ts";
import type { Store } from "./store.ts";
import { StoreFolder } from "./store-folder.ts";

/** Whose data a store holds. It is saved in the unit `owner`. */
type Owner = { readonly history: System } | { readonly cacheOf: string } | { readonly retired: true };
const OWNER = "owner";

const ownerOf = (store: Store) => store.read(OWNER)?.data as Owner | undefined;

const mismatch = (path: string, what: string) =>
  new BicistreamError("STORE_MISMATCH", `The store ${path} ${what}; use another --out or --state.`);

function setOwner(store: Store, owner: Owner): void {
  store.write(OWNER, { data: owner, blocks: [] }, { compress: false });
}

/** The store of a watcher that has no broker. It is the only copy of the history, so this class never deletes it. */
export class HistoryStore extends StoreFolder {
  readonly store = this.orClose(() => {
    const { path } = this;
    const store = this.open(
      `It is left as it is. Move ${path} away, and put a backup in its place if you have one; watch then takes the rest from the result files.`,
    );
    const owner = ownerOf(store);
    if (!owner || "history" in owner) return store;
    throw mismatch(path, "belongs to a sink or monitor");
  });

  /** Null for a new store. */
  get system(): System | null {
    const owner = ownerOf(this.store);
    return owner && "history" in owner ? owner.history : null;
  }

  /** Ties the store to this system, from the next checkpoint on. */
  claimFor(system: System): void {
    setOwner(this.store, { history: system });
  }
}

/**
 * The store of a sink or a monitor. Its data is normally also in the panes topic, so an unusable store can be rebuilt.
 * The live history of another pipeline cannot, and is refused.
 */
export class CacheStore extends StoreFolder {
  store: SqliteStore;

  constructor(
    path: string,
    private readonly pipelineId: string,
    private readonly log: Log,
  ) {
    super(path);
    this.store = this.orClose(() => this.#openOwn());
  }

  /** Whether an earlier process came upon damage, which may lie in any unit. */
  get wasDamaged(): boolean {
    return existsSync(this.#damageMark);
  }

  get #damageMark(): string {
    return join(this.path, "damaged");
  }

  /** `why` completes the sentence "The store …". */
  rebuild(why: string): void {
    // The outputs show the old totals until the new ones are ready, so the old store stays open if it can.
    try {
      // Its units are of no single instant any more. If we crash before it has moved, the next start must not use it.
      setOwner(this.store, { retired: true });
      this.retire(this.store);
    } catch (error) {
      if (codeOf(error) !== "STORE_DAMAGED") throw error;
      this.store.close();
    }
    this.store = this.#makeAnew(why);
  }

  override close(): void {
    if (this.store?.failure?.code === "STORE_DAMAGED") writeFileSync(this.#damageMark, "", { mode: 0o600 });
    super.close();
  }

  /** A store that is too damaged to name its owner could be a live history, so it is never removed here. */
  #openOwn(): SqliteStore {
    const store = this.#open();
    const owner = ownerOf(store);
    if (owner && "cacheOf" in owner && owner.cacheOf === this.pipelineId) return store;
    const held = lastCopyIn(store, owner);
    if (held) throw mismatch(this.path, `holds ${held}`);
    store.close();
    return this.#makeAnew(
      owner && "cacheOf" in owner ? "belongs to another pipeline, or to this one before a reset" : null,
    );
  }

  #makeAnew(why: string | null): SqliteStore {
    if (why) this.log.warn(`The store ${this.path} ${why}, so it is built again from the topic.`);
    else this.log.info(`There is no store in ${this.path} yet, so all panes are read from the topic.`);
    this.removeStore();
    rmSync(this.#damageMark, { force: true });
    const store = this.#open();
    setOwner(store, { cacheOf: this.pipelineId });
    store.checkpoint();
    return store;
  }

  #open(): SqliteStore {
    return this.open(
      `A sink or monitor can rebuild its store from the topic: remove ${this.path}, and run the same command again.`,
    );
  }
}

/** What the store of somebody else holds, unless it could be made again. */
function lastCopyIn(store: SqliteStore, owner: Owner | undefined): string | null {
  if (!owner) return store.isEmpty ? null : "other data, such as that of vans";
  if ("retired" in owner) return null;
  if ("history" in owner) return `the live history of ${owner.history.name}`;
  const isLive = readHead(store)?.clock.ticks.some(([, { replay }]) => replay === null);
  return isLive
    ? "the live history of another pipeline, or of this one before a reset, and may be its last copy"
    : null;
}
