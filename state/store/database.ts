import { chmodSync, existsSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import type Libsql from "libsql";
import { entry } from "../../common/collections.ts";
import { BicistreamError, codeOf, messageOf } from "../../domain/errors.ts";

type Parameter = string | number | Buffer;

/** SQLite's write-ahead log and its index are files beside the database, whose names end like this. */
export const LOG_ENDINGS = ["-wal", "-shm"];

export const quoted = (path: string): string => `'${resolve(path).replaceAll("'", "''")}'`;

/**
 * One SQLite file, which SQL knows as `file`. It is attached to an empty database in memory, because detaching closes
 * it at once. libsql's `close` leaves that to the garbage collector, and Windows cannot remove or rename an open file.
 */
export class Database {
  readonly #connection = new (loadLibsql())(":memory:");
  readonly #statements = new Map<string, Libsql.Statement>();

  /** With no path, SQLite makes a private file that the system removes, even after `kill -9`. */
  constructor(path: string | null) {
    if (path !== null) makePrivate(path);
    // On macOS, only `fullfsync` makes the disk write what it has been given.
    this.exec("PRAGMA fullfsync = ON");
    this.exec(path === null ? "PRAGMA temp_store = FILE; ATTACH '' AS file" : `ATTACH ${quoted(path)} AS file`);
  }

  get inTransaction(): boolean {
    return this.#connection.inTransaction;
  }

  exec(sql: string): void {
    this.#connection.exec(sql);
  }

  run(sql: string, parameters: readonly Parameter[]): void {
    this.#prepared(sql).run(parameters);
  }

  /** The first column of every row. We avoid libsql's `get`, because it reports a failure as if there were no row. */
  select(sql: string, ...parameters: Parameter[]): unknown[] {
    const rows = this.#prepared(sql).raw().all(parameters);
    return rows.map((row) => (row as unknown[])[0]);
  }

  /** Drops what is not committed. It may be called again. */
  close(): void {
    if (!this.#connection.open) return;
    try {
      this.exec(`${this.inTransaction ? "ROLLBACK;" : ""} DETACH file`);
    } catch {
      // Everything committed is in the file or its write-ahead log, where the next process will find it.
    }
    this.#statements.clear();
    this.#connection.close();
  }

  #prepared(sql: string): Libsql.Statement {
    return entry(this.#statements, sql, () => this.#connection.prepare(sql));
  }
}

/** The library is loaded only here, so that a run which never needs its store does not wait for it. */
function loadLibsql(): typeof Libsql {
  try {
    return createRequire(import.meta.url)("libsql");
  } catch (cause) {
    const problem = `The store needs the package libsql, which cannot be loaded on ${process.platform}-${process.arch} (${messageOf(cause).split("\n")[0]}).`;
    const remedy =
      "Install bicistream again on this machine, without --omit=optional. libsql has builds for Linux and macOS, and for Windows with the x64 build of Node.js.";
    throw new BicistreamError("STORE_UNAVAILABLE", `${problem} ${remedy}`, { cause });
  }
}

/**
 * A store holds riders' codes, so only its owner may read it. This creates the file if it is missing, because SQLite
 * would let everyone read it. SQLite then gives a new log the file's mode.
 */
export function makePrivate(path: string): void {
  // A file that exists must not be opened here, since closing it would release this process's locks on it.
  if (!existsSync(path)) writeFileSync(path, "", { flag: "a", mode: 0o600 });
  for (const ending of ["", ...LOG_ENDINGS]) {
    try {
      chmodSync(path + ending, 0o600);
    } catch {
      // There is no log, the file is another user's, or the file system has no modes.
    }
  }
}

const DAMAGE = /^(SQLITE_CORRUPT|SQLITE_NOTADB|Z_)/;
const REASONS: [code: RegExp, reason: string][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT)/, "the disk is full"],
  [/^SQLITE_IOERR/, "the disk is full or failing"],
  [/^(SQLITE_READONLY|SQLITE_PERM|SQLITE_CANTOPEN|EACCES|EPERM|EROFS)/, "it may not be written to"],
  [/^(EEXIST|ENOTDIR)/, "a file stands where a folder has to be"],
];

export const damagedStore = (path: string, remedy: string, cause?: unknown): BicistreamError =>
  new BicistreamError("STORE_DAMAGED", `The store ${path} is damaged. ${remedy}`, { cause });

export const newerStore = (path: string): BicistreamError =>
  new BicistreamError(
    "STORE_MISMATCH",
    `The store ${path} was written by a newer bicistream, and is left as it is; upgrade this one.`,
  );

const lockedStore = (path: string): BicistreamError =>
  new BicistreamError(
    "STORE_LOCKED",
    `The store ${path} is in use by another bicistream; stop that one, or use another --state.`,
  );

/** A failure of the database or the disk, as a sentence for the user. `remedy` says what to do about damage. */
export function storeFailure(path: string, remedy: string, cause: unknown): BicistreamError {
  if (cause instanceof BicistreamError) return cause;
  const code = String(codeOf(cause));
  if (DAMAGE.test(code)) return damagedStore(path, remedy, cause);
  if (code.startsWith("SQLITE_BUSY")) return lockedStore(path);
  const reason = REASONS.find(([pattern]) => pattern.test(code))?.[1] ?? messageOf(cause);
  const message = `Cannot use the store ${path}: ${reason}. Its data is intact. Fix the cause, and run the same command again.`;
  return new BicistreamError("STORE_UNWRITABLE", message, { cause });
}
