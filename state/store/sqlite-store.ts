import assert from "node:assert";
import type Libsql from "libsql";
import { entry } from "../../common/collections.ts";
import { DAY_MS } from "../../domain/calendar.ts";
import type { BicistreamError } from "../../domain/errors.ts";
import { type Database, damagedStore, newerStore, openDatabase, storeFailure, valuesOf } from "./database.ts";
import { decodeUnit, divided, encodeUnit, reunited, type Store, type StoredUnit } from "./store.ts";

/** The version of the SQL tables, the units' encoding and the units' contents. It is saved as `user_version`. */
const STORE_FORMAT = 2;

const SINCE_FORMAT_1 = `
  CREATE TABLE IF NOT EXISTS ids (digest TEXT PRIMARY KEY, day INTEGER NOT NULL) WITHOUT ROWID;
  PRAGMA user_version = ${STORE_FORMAT};`;
const TABLES = `
  CREATE TABLE units (key TEXT PRIMARY KEY, value BLOB NOT NULL);
  CREATE TABLE journal (id INTEGER PRIMARY KEY, value BLOB NOT NULL);
  ${SINCE_FORMAT_1}`;

/** A trip id is kept until ids have come on this many later days, so the days on which a watcher is off do not count. */
const ID_DAYS = 62;
const OLD_IDS = `DELETE FROM ids WHERE day < (SELECT DISTINCT day FROM ids ORDER BY day DESC LIMIT 1 OFFSET ${ID_DAYS})`;

/** Units are large, so large pages suit them. The write-ahead log lets a backup read while we write. */
const DURABLE = `PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
  PRAGMA journal_size_limit = ${32 * 2 ** 20};`;
const TEMPORARY = "PRAGMA page_size = 65536; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;";

export interface SqliteOptions {
  readonly isDurable: boolean;
  /** What the user should do if the file turns out to be damaged, as a sentence. */
  readonly remedy: string;
}

/** A store in one SQLite file. The caller must ensure that no other process writes to the file. */
export class SqliteStore implements Store {
  readonly isDurable: boolean;
  /** Whether a unit was written or removed since the last checkpoint. */
  hasPendingWrites = false;
  /** After a failure the database may have dropped pending writes, so every later read or write throws this error. */
  failure: BicistreamError | null = null;
  readonly #path: string;
  readonly #remedy: string;
  readonly #database: Database;
  readonly #statements = new Map<string, Libsql.Statement>();
  #isClosed = false;
  #isOlder = false;
  #idDay: number | undefined;

  constructor(path: string, { isDurable, remedy }: SqliteOptions) {
    this.isDurable = isDurable;
    this.#path = path;
    this.#remedy = remedy;
    this.#database = this.#attempt(() => openDatabase(path));
    this.#attempt(() => {
      const [format] = this.#select("PRAGMA user_version");
      if (Number(format) > STORE_FORMAT) throw newerStore(path);
      if (format === 0 && this.#select("SELECT name FROM sqlite_schema").length > 0) throw damagedStore(path, remedy);
      this.#isOlder = format !== 0 && format !== STORE_FORMAT;
      this.#database.exec(isDurable ? DURABLE : TEMPORARY);
      if (format === 0) this.#database.exec(`BEGIN; ${TABLES} COMMIT;`);
    });
  }

  has(key: string): boolean {
    return this.#attempt(() => this.#select("SELECT 1 FROM units WHERE key = ?", key).length > 0);
  }

  read(key: string): StoredUnit | null {
    return this.#attempt(() => {
      const rowAt = (name: string) => this.#select("SELECT value FROM units WHERE key = ?", name).map(decode)[0];
      const first = rowAt(key);
      if (!first) return null;
      return reunited(first, (index) => {
        const piece = rowAt(`${key}#${index}`);
        if (!piece) throw damagedStore(this.#path, this.#remedy);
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
    return this.#attempt(() => this.#select("SELECT key FROM units WHERE key GLOB ?", `${prefix}*`).map(String));
  }

  /** Whether the digest of a trip's id is known. */
  hasId(digest: string): boolean {
    return !this.#isOlder && this.#attempt(() => this.#select("SELECT 1 FROM ids WHERE digest = ?", digest).length > 0);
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
    return this.#attempt(() => this.#select("SELECT value FROM journal ORDER BY id").map(decode));
  }

  get isEmpty(): boolean {
    return this.#attempt(() => this.#select("SELECT 1 FROM units LIMIT 1").length === 0);
  }

  /** The size of the file without the space that removed units have left in it. */
  get usedBytes(): number {
    const pragma = (name: string) => Number(this.#select(`PRAGMA ${name}`)[0]);
    return this.#attempt(() => (pragma("page_count") - pragma("freelist_count")) * pragma("page_size"));
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    try {
      if (this.#database.inTransaction) this.#database.exec("ROLLBACK");
      // libsql closes the file only after its statements are garbage collected, so we merge the write-ahead log now.
      if (this.isDurable && !this.failure) this.#database.exec("PRAGMA wal_checkpoint(TRUNCATE)");
    } catch {
      // Everything committed is in the file or its write-ahead log, where the next process will find it.
    }
    this.#statements.clear();
    this.#database.close();
  }

  #change(sql: string, parameters: (string | Buffer)[]): void {
    this.#run(sql, parameters);
    this.hasPendingWrites = true;
  }

  #run(sql: string, parameters: (string | number | Buffer)[]): void {
    this.#attempt(() => {
      if (!this.#database.inTransaction) this.#database.exec("BEGIN IMMEDIATE");
      this.#raiseFormat();
      this.#prepared(sql).run(parameters);
    });
  }

  /** An older store is read as it is. With our first write, the release that made it must start to refuse it. */
  #raiseFormat(): void {
    if (this.#isOlder) this.#database.exec(SINCE_FORMAT_1);
    this.#isOlder = false;
  }

  #select(sql: string, ...parameters: string[]): unknown[] {
    return valuesOf(this.#prepared(sql), ...parameters);
  }

  #prepared(sql: string): Libsql.Statement {
    return entry(this.#statements, sql, () => this.#database.prepare(sql));
  }

  #attempt<Result>(work: () => Result): Result {
    if (this.failure) throw this.failure;
    try {
      return work();
    } catch (error) {
      this.failure = storeFailure(this.#path, this.#remedy, error);
      throw this.failure;
    }
  }
}

const decode = (value: unknown) =>
  decodeUnit(value instanceof Uint8Array ? value : new Uint8Array(value as ArrayBuffer));
