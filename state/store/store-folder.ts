import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { BicistreamError } from "../../domain/errors.ts";
import { type Database, openDatabase } from "./database.ts";
import { storeFailure } from "./failures.ts";
import { SqliteStore } from "./sqlite-store.ts";

export const storePath = (folder: string): string => join(folder, "store.db");

/**
 * The folder of a durable store. Only one process can use it at a time.
 *
 * The lock is an open transaction on a second, empty database. The operating system releases it when the process ends,
 * even after a crash, so the next process never has to wait. A lock on the store itself would also block backups.
 */
export class StoreFolder {
  readonly #lock: Database;

  constructor(readonly path: string) {
    try {
      // A store of trips holds user codes, so only the folder's owner may read it.
      mkdirSync(path, { recursive: true, mode: 0o700 });
      this.#lock = openDatabase(join(path, "lock"));
      this.#lock.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    } catch (error) {
      throw storeFailure(path, `Remove ${join(path, "lock")}, and run the same command again.`, error);
    }
  }

  /** Opens the store, and creates it if needed. `remedy` tells the user what to do if it is damaged. */
  open(remedy: string): SqliteStore {
    return new SqliteStore(storePath(this.path), { isDurable: true, remedy });
  }

  /** The write-ahead log is removed first, because a new store would mistake an old log for its own. */
  removeStore(): void {
    for (const ending of ["-wal", "-shm", ""]) rmSync(storePath(this.path) + ending, { force: true });
  }

  release(): void {
    this.#lock.exec("ROLLBACK");
    this.#lock.close();
  }
}

export function requireStore(folder: string): void {
  if (existsSync(storePath(folder))) return;
  throw new BicistreamError("STORE_MISSING", `There is no store in ${folder}; check --out and --state.`);
}

/** Copies the store, as of its last commit, into a new folder. The process that owns it may keep writing meanwhile. */
export function backUpStore(folder: string, target: string): void {
  requireStore(folder);
  if (existsSync(storePath(target))) {
    throw new BicistreamError("STORE_MISMATCH", `${target} holds a store already; name a new folder for the backup.`);
  }
  try {
    mkdirSync(target, { recursive: true, mode: 0o700 });
    const database = openDatabase(storePath(folder));
    database.prepare("VACUUM INTO ?").run([storePath(target)]);
    database.close();
  } catch (error) {
    if (existsSync(storePath(target))) rmSync(storePath(target));
    throw storeFailure(`${folder} or its copy ${target}`, "No backup was made.", error);
  }
}
