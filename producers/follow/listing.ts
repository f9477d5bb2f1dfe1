/** What files there are, and whether they have changed. It runs several times a second, so it opens none. */
import { readdirSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { isLitter, RESULTS_MARK } from "../input/containers/signatures.ts";

export interface Listed {
  readonly path: string;
  readonly stats: Stats;
  /** Changes whenever the file does, and stays the same when it is renamed. */
  readonly stamp: string;
}

/** Undefined for what is gone, or out of reach. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

export const listedAs = (path: string, stats: Stats): Listed => ({
  path,
  stats,
  stamp: [stats.ino, stats.size, stats.mtimeMs, stats.mode].join(),
});

/** The file at a path, or those below a folder, by name. It leaves out inner folders that hold results. */
export function listed(path: string, leavesOut: (path: string, name: string) => boolean = () => false): Listed[] {
  const files: Listed[] = [];
  const visited = new Set<string>();
  const visit = (path: string): void => {
    const stats = statOf(path);
    if (stats?.isFile()) files.push(listedAs(path, stats));
    if (!stats?.isDirectory() || visited.has(`${stats.dev}/${stats.ino}`)) return;
    const names = namesIn(path);
    if (visited.size > 0 && names.includes(RESULTS_MARK)) return;
    visited.add(`${stats.dev}/${stats.ino}`);
    for (const name of names) if (!isLitter(name) && !leavesOut(join(path, name), name)) visit(join(path, name));
  };
  visit(path);
  return files;
}
