import assert from "node:assert";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { storeFailure } from "./database.ts";
import { SqliteStore } from "./sqlite-store.ts";
import type { Store, StoredUnit } from "./store.ts";

const REMEDY = "Run the same command again.";

/**
 * Holds the units that do not fit in a run's cache. Its file is created at the first write, so a short run has none.
 */
export class TemporaryStore implements Store {
  readonly isDurable = false;
  #file: { readonly store: SqliteStore; readonly folder: string } | null = null;

  has(key: string): boolean {
    return this.#file?.store.has(key) ?? false;
  }

  read(key: string): StoredUnit | null {
    return this.#file?.store.read(key) ?? null;
  }

  write(key: string, unit: StoredUnit): void {
    this.#file ??= openFile();
    this.#file.store.write(key, unit, { compress: false });
  }

  remove(key: string): void {
    this.#file?.store.remove(key);
  }

  checkpoint(): void {
    assert.fail("nothing of a temporary store is kept");
  }

  close(): void {
    if (!this.#file) return;
    this.#file.store.close();
    removeIfPossible(this.#file.folder);
    this.#file = null;
  }
}

function openFile() {
  let folder: string;
  try {
    folder = mkdtempSync(join(tmpdir(), "bicistream-store-"));
  } catch (error) {
    throw storeFailure(`in ${tmpdir()}`, REMEDY, error);
  }
  const store = new SqliteStore(join(folder, "store.db"), { isDurable: false, remedy: REMEDY });
  // A deleted file stays usable while it is open. Deleting it now means that even `kill -9` leaves no user codes.
  removeIfPossible(folder);
  return { store, folder };
}

function removeIfPossible(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // Windows does not remove a file that is open.
  }
}
