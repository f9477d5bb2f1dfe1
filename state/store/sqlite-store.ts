import assert from "node:assert";
import { DAY_MS } from "../../domain/calendar.ts";
import type { BicistreamError } from "../../domain/errors.ts";
import { Database, damagedStore, newerStore, storeFailure } from "./database.ts";
import { decodeUnit, divided, encodeUnit, reunited, type Store, type StoredUnit } from "./store.ts";

/** The version of the SQL tables, the units' encoding and the units' contents. It is saved as `user_version`. */
const STORE_FORMAT = 2;

const SINCE_FORMAT_1 = `
  CREATE TABLE IF NOT EXISTS file.ids (digest TEXT PRIMARY KEY, day INTEGER NOT NULL) WITHOUT ROWID;
  PRAGMA file.user_version = ${STORE_FORMAT};`;
const TABLES = `
  CREATE TABLE file.units (key TEXT PRIMARY KEY, value BLOB NOT NULL);
  CREATE TABLE file.journal (id INTEGER PRIMARY KEY, value BLOB NOT NULL);
  ${SINCE_FORMAT_1}`;

/** A trip id is kept until ids have come on this many later days, so the days on which a watcher is off do not count. */
const ID_DAYS = 62;
const OLD_IDS = `DELETE FROM ids WHERE day < (SELECT DISTINCT day FROM ids ORDER BY day DESC LIMIT 1 OFFSET ${ID_DAYS})`;

/** Units are large, so large pages suit them. The write-ahead log lets a backup read while we write. */
const DURABLE = `PRAGMA file.page_size = 16384; PRAGMA file.journal_mode = WAL; PRAGMA file.synchronous = FULL;
  PRAGMA file.journal_size_limit = ${32 * 2 ** 20};`;
const TEMPORARY = "PRAGMA file.page_size = 65536; PRAGMA file.journal_mode = OFF; PRAGMA file.synchronous = OFF;";

/** A store in one SQLite file. The caller must ensure that no other process writes to the file. */
export class SqliteStore implements Store {
  readonly isDurable: boolean;
  /** Whether a unit was written or removed since the last checkpoint. */
  hasPendingWrites = false;
  /** After a failure the database may have dropped pending writes, so every later read or write throws this error. */
  failure: BicistreamError | null = null;
  /** What messages call it. */
  readonly #name: string;
  readonly #remedy: string;
  #database: Database;
  #isOlder = false;
  #idDay: number | undefined;

  /** With no path, the store is temporary. `remedy` is a sentence that says what to do if the file is damaged. */
  constructor(path: string | null, remedy: string) {
    this.isDurable = path !== null;
    this.#name = path ?? "in the temporary folder";
    this.#remedy = remedy;
    this.#database = this.#attempt(() => this.#open(path));
  }

  has(key: string): boolean {
    return this.#attempt(() => this.#database.select("SELECT 1 FROM units WHERE key = ?", key).length > 0);
  }

  read(key: string): StoredUnit | null {
    return this.#attempt(() => {
      const rowAt = (name: string) =>
        this.#database.select("SELECT value FROM units WHERE key = ?", name).map(decode)[0];
      const first = rowAt(key);
      if (!first) return null;
      return reunited(first, (index) => {
        const piece = rowAt(`${key}#${index}`);
        if (!piece) throw damagedStore(this.#name, this.#remedy);
        return piece;
      });
    });
  }

  write(key: string, unit: StoredUnit, { compress }: { compress: boolean }): void {
    // A temporary store is deleted when the process ends, so compressing it would only cost time.
    const insert = (name: string, row: StoredUnit) =>
      this.#change("INSERT INTO units VALUES (?, ?)", [name, encodeUnit(row, compress && this.isDurable)]);
    const { first, pieces } = divided(unit);
    this.remove(key);
    insert(key, first);
    for (const [index, piece] of pieces.entries()) insert(`${key}#${index}`, piece);
  }

  remove(key: string): void {
    // The range holds the unit's pieces, since `$` is the character after `#`.
    this.#change("DELETE FROM units WHERE key = ? OR (key > ? AND key < ?)", [key, `${key}#`, `${key}$`]);
  }

  /** The keys that begin with this prefix, which must hold no wildcard. */
  keys(prefix: string): string[] {
    return this.#attempt(() =>
      this.#database.select("SELECT key FROM units WHERE key GLOB ?", `${prefix}*`).map(String),
    );
  }

  /** Whether the digest of a trip's id is known. */
  hasId(digest: string): boolean {
    return (
      !this.#isOlder &&
      this.#attempt(() => this.#database.select("SELECT 1 FROM ids WHERE digest = ?", digest).length > 0)
    );
  }

  /** The next checkpoint or journal entry commits the ids. */
  addIds(digests: readonly string[], day = Math.floor(Date.now() / DAY_MS)): void {
    this.#run("INSERT OR REPLACE INTO ids SELECT value, ? FROM json_each(?)", [day, JSON.stringify(digests)]);
    if (day !== this.#idDay) this.#run(OLD_IDS, []);
    this.#idDay = day;
  }

  removeIds(): void {
    this.#change("DELETE FROM ids", []);
  }

  checkpoint(): void {
    this.#change("DELETE FROM journal", []);
    this.#attempt(() => this.#database.exec("COMMIT"));
    this.hasPendingWrites = false;
  }

  /** The entry is on disk when this returns. There must be no pending writes, since they would be committed with it. */
  appendToJournal(unit: StoredUnit): void {
    assert(!this.hasPendingWrites, "a journal entry would commit units of a later instant than the checkpoint's");
    this.#run("INSERT INTO journal (value) VALUES (?)", [encodeUnit(unit, true)]);
    this.#attempt(() => this.#database.exec("COMMIT"));
  }

  /** Oldest first. */
  readJournal(): StoredUnit[] {
    return this.#attempt(() => this.#database.select("SELECT value FROM journal ORDER BY id").map(decode));
  }

  get isEmpty(): boolean {
    return this.#attempt(() => this.#database.select("SELECT 1 FROM units LIMIT 1").length === 0);
  }

  /** The size of the file without the space that removed units have left in it. */
  get usedBytes(): number {
    const pragma = (name: string) => Number(this.#database.select(`PRAGMA file.${name}`)[0]);
    return this.#attempt(() => (pragma("page_count") - pragma("freelist_count")) * pragma("page_size"));
  }

  /** Commits the pending writes, closes the file for `move`, and goes on at the path which that returns. */
  relocate(move: () => string): void {
    this.checkpoint();
    this.#database.close();
    this.#database = this.#attempt(() => this.#open(move()));
  }

  close(): void {
    this.#database.close();
    this.failure ??= storeFailure(this.#name, this.#remedy, "it is closed");
  }

  #open(path: string | null): Database {
    const database = new Database(path);
    try {
      const [format] = database.select("PRAGMA file.user_version");
      if (Number(format) > STORE_FORMAT) throw newerStore(this.#name);
      const isForeign = format === 0 && database.select("SELECT name FROM file.sqlite_schema").length > 0;
      if (isForeign) throw damagedStore(this.#name, this.#remedy);
      this.#isOlder = format !== 0 && format !== STORE_FORMAT;
      database.exec(this.isDurable ? DURABLE : TEMPORARY);
      if (format === 0) database.exec(`BEGIN; ${TABLES} COMMIT;`);
      return database;
    } catch (error) {
      database.close();
      throw error;
    }
  }

  #change(sql: string, parameters: (string | Buffer)[]): void {
    this.#run(sql, parameters);
    this.hasPendingWrites = true;
  }

  #run(sql: string, parameters: (string | number | Buffer)[]): void {
    this.#attempt(() => {
      if (!this.#database.inTransaction) this.#database.exec("BEGIN IMMEDIATE");
      this.#raiseFormat();
      this.#database.run(sql, parameters);
    });
  }

  /** An older store is read as it is. With our first write, the release that made it must start to refuse it. */
  #raiseFormat(): void {
    if (this.#isOlder) this.#database.exec(SINCE_FORMAT_1);
    this.#isOlder = false;
  }

  #attempt<Result>(work: () => Result): Result {
    if (this.failure) throw this.failure;
    try {
      return work();
    } catch (error) {
      this.failure = storeFailure(this.#name, this.#remedy, error);
      throw this.failure;
    }
  }
}

const decode = (value: unknown) =>
  decodeUnit(value instanceof Uint8Array ? value : new Uint8Array(value as ArrayBuffer));
