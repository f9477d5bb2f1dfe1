import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SqliteStore } from "../../state/store/sqlite-store.ts";

/** Uses a file system in memory if there is one, since thousands of synced commits would take minutes on a disk. */
const PARENT = existsSync("/dev/shm") ? "/dev/shm" : tmpdir();

const newFolder = () => mkdtempSync(join(PARENT, "bicistream-test-"));

/** A real, durable store that outlives the processes which a test pretends to crash. */
export class Disk {
  #folder = newFolder();
  #store: SqliteStore | undefined;

  /** Ends the last user as a crash would: what it had not committed is gone. */
  open() {
    this.#store?.close();
    this.#store = new SqliteStore(join(this.#folder, "store.db"), "");
    return this.#store;
  }

  wipe() {
    this.remove();
    this.#folder = newFolder();
  }

  remove() {
    this.#store?.close();
    this.#store = undefined;
    rmSync(this.#folder, { recursive: true, force: true });
  }
}
