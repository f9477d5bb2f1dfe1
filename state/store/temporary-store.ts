import assert from "node:assert";
import { SqliteStore } from "./sqlite-store.ts";
import type { Store, StoredUnit } from "./store.ts";

/**
 * Holds the units that do not fit in a run's cache. Its file is created at the first write, so a short run has none.
 */
export class TemporaryStore implements Store {
  readonly isDurable = false;
  #file: SqliteStore | null = null;

  has(key: string): boolean {
    return this.#file?.has(key) ?? false;
  }

  read(key: string): StoredUnit | null {
    return this.#file?.read(key) ?? null;
  }

  write(key: string, unit: StoredUnit): void {
    this.#file ??= new SqliteStore(null, "Run the same command again.");
    this.#file.write(key, unit, { compress: false });
  }

  remove(key: string): void {
    this.#file?.remove(key);
  }

  checkpoint(): void {
    assert.fail("nothing of a temporary store is kept");
  }

  close(): void {
    this.#file?.close();
    this.#file = null;
  }
}
