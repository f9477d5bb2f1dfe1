import { existsSync, mkdirSync, mkdtempSync, renameSync, rm, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { BicistreamError } from "../../domain/errors.ts";
import { Database, LOG_ENDINGS, storeFailure } from "./database.ts";
import { SqliteStore } from "./sqlite-store.ts";

/** A folder for data that must last, and that belongs to no result folder. */
export function userStateFolder(...names: string[]): string {
  const { XDG_STATE_HOME, APPDATA } = process.env;
  const usual = join(homedir(), process.platform === "darwin" ? "Library/Application Support" : ".local/state");
  return join(XDG_STATE_HOME || APPDATA || usual, "bicistream", ...names);
}

export const storePath = (folder: string): string => join(folder, "store.db");
/** A copy has this name until it is whole and on disk. */
export const unfinishedPath = (folder: string): string => join(folder, "unfinished-copy");

/** The folder for stores that have been replaced, and are still read. */
const RETIRED = "retired";
const RETIRED_KEPT_MS = 3_600_000;

/** On Windows, a virus scanner may hold a file for a moment. */
const remove = (path: string) => rmSync(path, { recursive: true, force: true, maxRetries: 5 });

/**
 * The folder of a durable store. Only one process can use it at a time.
 *
 * The lock is an open transaction on a second, empty database. The operating system releases it when the process ends,
 * even after a crash, so the next process never has to wait. A lock on the store itself would also block backups.
 */
export class StoreFolder {
  readonly #lock: Database;
  readonly #stores: SqliteStore[] = [];

  constructor(readonly path: string) {
    if (existsSync(unfinishedPath(path)) && !existsSync(storePath(path))) {
      const message = `${path} holds a backup that was interrupted, and no store; put a finished backup in its place.`;
      throw new BicistreamError("STORE_DAMAGED", message);
    }
    let lock: Database | undefined;
    try {
      mkdirSync(path, { recursive: true, mode: 0o700 });
      lock = this.#lock = new Database(join(path, "lock"));
      lock.exec("PRAGMA file.journal_mode = MEMORY; BEGIN EXCLUSIVE");
      removeUnfinished(path);
      remove(join(path, RETIRED));
    } catch (error) {
      lock?.close();
      throw storeFailure(path, `Remove ${join(path, "lock")}, and run the same command again.`, error);
    }
  }

  /** Opens the store, and creates it if needed. `remedy` tells the user what to do if it is damaged. */
  open(remedy: string): SqliteStore {
    this.#stores.push(new SqliteStore(storePath(this.path), remedy));
    return this.#stores.at(-1)!;
  }

  /** The write-ahead log is removed first, because a new store would mistake an old log for its own. */
  removeStore(): void {
    for (const ending of [...LOG_ENDINGS, ""]) remove(storePath(this.path) + ending);
  }

  /** Makes way for a new store. This one stays open for a while, in another place, and its pending writes are committed. */
  protected retire(store: SqliteStore): void {
    store.relocate(() => {
      mkdirSync(join(this.path, RETIRED), { recursive: true });
      const folder = mkdtempSync(join(this.path, RETIRED, "store-"));
      // There is a log only while a backup reads the store.
      for (const ending of ["", "-wal"].filter((ending) => existsSync(storePath(this.path) + ending)))
        renameSync(storePath(this.path) + ending, storePath(folder) + ending);
      setTimeout(() => {
        store.close();
        rm(folder, { recursive: true, force: true }, () => {});
      }, RETIRED_KEPT_MS).unref();
      return storePath(folder);
    });
  }

  /** For a constructor. If it throws, nobody else could close the folder. */
  protected orClose<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Closes every store that was opened, and releases the lock. */
  close(): void {
    for (const store of this.#stores) store.close();
    try {
      remove(join(this.path, RETIRED));
    } finally {
      this.#lock.close();
    }
  }
}

export function requireStore(folder: string): void {
  if (existsSync(storePath(folder))) return;
  throw new BicistreamError("STORE_MISSING", `There is no store in ${folder}; check --out and --state.`);
}

export function removeUnfinished(folder: string): void {
  for (const ending of ["-journal", ""]) rmSync(unfinishedPath(folder) + ending, { force: true });
}
