import { chmodSync, existsSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import type Libsql from "libsql";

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
