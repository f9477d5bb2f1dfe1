import { createReadStream } from "node:fs";
import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { isMainThread } from "node:worker_threads";
import { printable } from "../../../common/safe-text.ts";
import { why } from "../../../messages/warnings/index.ts";
import type { Content } from "./content.ts";
import { contentOf, diskFile, failureAt, type Spool } from "./disk.ts";
import { IN_MEMORY, type InMemory } from "./in-memory.ts";
import { isLitter, RESULTS_MARK } from "./signatures.ts";
import type { Skips } from "./skip.ts";

const STANDARD_INPUT = "standard input";

export type InputPath = string | InMemory;

/** Unlike a file's name, these stand for other data each time. */
export const isNameless = (name: string): boolean => name === STANDARD_INPUT || name === IN_MEMORY;

/** Hidden folders, and Spark's unfinished output, hold stale copies more often than data. */
const SET_ASIDE = /^(?:\.|_temporary$)/;

/** The file, pipe or standard input at a path, or every file below a folder, sorted by name. */
export async function* filesAt(path: InputPath, spool: Spool, skips: Skips): AsyncGenerator<Content> {
  if (typeof path !== "string") return yield contentOf(await spool.keep(IN_MEMORY, path.stream()), true);
  const name = path === "-" ? STANDARD_INPUT : printable(path);
  if (path !== "-" && skips.leavesOut(name.replace(/(?<=.)\/+$/, ""))) return;
  const stats = path === "-" ? null : await stat(path).catch(failureAt(name));
  if (stats?.isDirectory()) yield* filesBelow(path, new Set(), skips);
  else if (stats?.isFile()) yield contentOf(diskFile(path, name), true);
  else yield contentOf(await spool.keep(name, piped(path, name)), true);
}

async function* piped(path: string, name: string): AsyncGenerator<Buffer> {
  try {
    if (path !== "-") yield* createReadStream(path);
    // In a worker thread, `process.stdin` is not the standard input of the process, so descriptor 0 is read.
    else yield* isMainThread ? process.stdin : createReadStream("", { fd: 0, autoClose: false });
  } catch (error) {
    failureAt(name)(error);
  }
}

async function* filesBelow(folder: string, visited: Set<string>, skips: Skips): AsyncGenerator<Content> {
  const entries = await readdir(folder).catch(failureAt(printable(folder)));
  const real = await realpath(folder);
  if (visited.has(real)) return skips.harmless(printable(folder), "leads to a folder already read");
  if (visited.size > 0 && entries.includes(RESULTS_MARK))
    return skips.harmless(printable(folder), "holds results of bicistream");
  visited.add(real);
  // Results may be written among the data. Their `stock-hours/` must not come back as input in the next run.
  const results = entries.includes(RESULTS_MARK) ? await resultsIn(folder) : [];
  if (results.length > 0) skips.harmless(`what bicistream wrote in ${printable(folder)}`, "is read only when named");

  for (const entry of entries.filter((entry) => !isLitter(entry) && !results.includes(entry)).sort()) {
    const path = join(folder, entry);
    const name = printable(path);
    if (skips.leavesOut(name)) continue;
    const stats = await stat(path).catch(() => null);
    if (!stats) skips.unreadData(name, why("unopened"));
    else if (stats.isFile()) yield contentOf(diskFile(path, name), false);
    else if (!stats.isDirectory()) skips.notData(name, why("other", "is not a regular file"));
    else if (SET_ASIDE.test(entry)) skips.harmless(name, "is a hidden or temporary folder");
    else yield* filesBelow(path, visited, skips);
  }
}

/** The names of the files and folders directly inside a result folder that `RESULTS_MARK` lists, and its own name. */
async function resultsIn(folder: string): Promise<string[]> {
  try {
    const { files }: { files: Record<string, string[]> } = JSON.parse(
      await readFile(join(folder, RESULTS_MARK), "utf8"),
    );
    return [RESULTS_MARK, ...Object.values(files).flatMap((paths) => paths.map((path) => path.replace(/\/.*/, "")))];
  } catch {
    // If the file is damaged, the command that next writes results to this folder reports that.
    return [];
  }
}
