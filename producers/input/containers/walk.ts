import { createReadStream } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { isMainThread } from "node:worker_threads";
import { printable } from "../../../domain/text.ts";
import type { Content } from "./content.ts";
import { contentOf, diskFile, failureAt } from "./disk.ts";
import { isLitter } from "./signatures.ts";
import type { Spool } from "./spool.ts";

type Note = (message: string) => void;

const RESULTS_MARK = ".bicistream.json";
/** Hidden folders, and Spark's unfinished output, hold stale copies more often than data. */
const SET_ASIDE = /^(?:\.|_temporary$)/;

/** The file, pipe or standard input at a path, or every file below a folder, sorted by name. */
export async function* filesAt(path: string, spool: Spool, note: Note): AsyncGenerator<Content> {
  const name = path === "-" ? "standard input" : printable(path);
  const stats = path === "-" ? null : await stat(path).catch(failureAt(name));
  if (stats?.isDirectory()) yield* filesBelow(path, new Set(), note);
  else if (stats?.isFile()) yield contentOf(diskFile(path, name, stats.size), true);
  else yield contentOf(await spool.keep(name, piped(path, name)), true);
}

async function* piped(path: string, name: string): AsyncGenerator<Buffer> {
  try {
    if (path !== "-") yield* createReadStream(path);
    // A worker thread's `process.stdin` is not the process's.
    else yield* isMainThread ? process.stdin : createReadStream("", { fd: 0, autoClose: false });
  } catch (error) {
    failureAt(name)(error);
  }
}

async function* filesBelow(folder: string, visited: Set<string>, note: Note): AsyncGenerator<Content> {
  const skip = (path: string, why: string) => note(`Skipped ${printable(path)}, which ${why}.`);
  const entries = await readdir(folder).catch(failureAt(printable(folder)));
  const real = await realpath(folder);
  if (visited.has(real)) return skip(folder, "leads to a folder already read");
  if (visited.size > 0 && entries.includes(RESULTS_MARK)) return skip(folder, "holds results of bicistream");
  visited.add(real);

  for (const entry of entries.filter((entry) => !isLitter(entry)).sort()) {
    const path = join(folder, entry);
    const stats = await stat(path).catch(() => null);
    if (!stats) skip(path, "cannot be opened");
    else if (stats.isFile()) yield contentOf(diskFile(path, printable(path), stats.size), false);
    else if (!stats.isDirectory()) skip(path, "is not a regular file");
    else if (SET_ASIDE.test(entry)) skip(path, "is a hidden or temporary folder");
    else yield* filesBelow(path, visited, note);
  }
}
