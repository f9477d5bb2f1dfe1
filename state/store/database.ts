import { chmodSync, existsSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import type Libsql from "libsql";
import { BicistreamError, codeOf, messageOf } from "../../domain/errors.ts";

export type Database = Libsql.Database;

/** SQLite's write-ahead log and its index are files beside the database, whose names end like this. */
export const LOG_ENDINGS = ["-wal", "-shm"];

/** The library is loaded only here, so that a run which never needs its store does not wait for it. */
export function openDatabase(path: string): Database {
  const Sqlite: typeof Libsql = createRequire(import.meta.url)("libsql");
  makePrivate(path);
  return new Sqlite(path);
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

/** The first column of every row. We avoid libsql's `get`, because it reports a failure as if there were no row. */
export const valuesOf = (statement: Libsql.Statement, ...parameters: (string | number)[]): unknown[] =>
  statement
    .raw()
    .all(parameters)
    .map((row) => (row as unknown[])[0]);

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
