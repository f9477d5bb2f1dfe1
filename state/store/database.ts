import { createRequire } from "node:module";
import type Libsql from "libsql";

export type Database = Libsql.Database;

/** The library is loaded only here, so that a run which never needs its store does not wait for it. */
export function openDatabase(path: string): Database {
  const Sqlite: typeof Libsql = createRequire(import.meta.url)("libsql");
  return new Sqlite(path);
}

/** The first column of every row. We avoid libsql's `get`, because it reports a failure as if there were no row. */
export const valuesOf = (statement: Libsql.Statement, ...parameters: (string | number)[]): unknown[] =>
  statement
    .raw()
    .all(parameters)
    .map((row) => (row as unknown[])[0]);
