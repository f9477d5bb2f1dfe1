/** Lists files and notices their changes. This runs several times a second, so it does not open any file. */
import { readdirSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import { isLitter, RESULTS_MARK } from "../input/containers/signatures.ts";

export interface Listed {
  readonly path: string;
  readonly stats: Stats;
  /** Changes whenever the file does, and stays the same when it is renamed. */
  readonly stamp: string;
}

/** Undefined if the path does not exist or cannot be accessed. */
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

/** The file at a path, or the files below a folder, sorted by name. Inner folders that hold results are left out. */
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
