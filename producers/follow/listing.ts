/** Lists files and notices their changes. This runs several times a second, so it does not open any file. */
import { type BigIntStats, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { isLitter, RESULTS_MARK } from "../input/containers/signatures.ts";
import type { Globs } from "../input/containers/skip.ts";

/** Temporary names. Such a file gets its real name when it is complete. */
const UNFINISHED = /^\.|^_temporary$|\.(?:tmp|temp|part|partial|filepart|crdownload|swp)$|~$/i;
/** What log rotation adds to a name, as in `trips.csv.1` and `trips.csv-20240501.gz`. */
const ROTATION_SUFFIX = /(?<=\.[a-z]\w*)[._-]\d[\d._-]*(?:\.gz)?$/i;

interface Listed {
  readonly path: string;
  /** On NTFS, it is too large for a `number`. */
  readonly inode: bigint;
  /** Its device and inode. */
  readonly identity: string;
  readonly size: bigint;
  readonly modifiedMs: number;
  /** Changes whenever the file does, and stays the same when it is renamed. */
  readonly stamp: string;
}

export interface Candidate extends Listed {
  /** It was found in a folder, or the user named it, or log rotation may have made it from the named file. */
  readonly role: "found" | "named" | "rotated";
  /** See `held-rows.ts`. */
  readonly scope: string;
  /** Its writer has gone on to another file. */
  readonly isRotated: boolean;
  /** If not, it gives rows only if it was read before. */
  readonly mayBeNew: boolean;
}

/**
 * Lists the files to read. A file beside the named file may be read as a new file only if log rotation made it after
 * watching began. Any other is read only if it continues a file that was read before.
 */
export function candidatesAt(path: string, globs: Globs, sinceMs: number): Candidate[] {
  if (statOf(path)?.isDirectory()) {
    const files = listed(path, (path, name) => UNFINISHED.test(name) || globs.match(path));
    return files
      .map((file): Candidate => {
        const name = relative(path, file.path);
        const scope = name.replace(ROTATION_SUFFIX, "");
        return { ...file, role: "found", scope, isRotated: scope !== name, mayBeNew: true };
      })
      .sort(byRotation);
  }
  const [folder, own] = [dirname(path), basename(path)];
  const rotated = namesIn(folder)
    .filter((name) => name !== own && name.startsWith(own.replace(/(?<=.)\.[^.]*$/, "")) && !UNFINISHED.test(name))
    .filter((name) => !globs.match(join(folder, name)) && statOf(join(folder, name))?.isFile())
    .flatMap((name) => {
      const isNumbered = name.startsWith(own) && /^[._-]\d/.test(name.slice(own.length));
      const mayBeNew = ({ modifiedMs }: Listed) => isNumbered && modifiedMs > sinceMs;
      return listed(join(folder, name)).map(
        (file): Candidate => ({ ...file, role: "rotated", scope: own, isRotated: true, mayBeNew: mayBeNew(file) }),
      );
    });
  const named = listed(path).map(
    (file): Candidate => ({ ...file, role: "named", scope: own, isRotated: false, mayBeNew: true }),
  );
  return [...rotated, ...named].sort(byRotation);
}

/** Rotated files come first, the oldest first, since a later one may lack their header. */
const byRotation = (a: Candidate, b: Candidate) =>
  a.isRotated && b.isRotated ? a.modifiedMs - b.modifiedMs : Number(b.isRotated) - Number(a.isRotated);

/** Undefined if the path does not exist or cannot be accessed. */
export function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false, bigint: true });
  } catch {
    return undefined;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

const identityOf = ({ dev, ino }: BigIntStats): string => `${dev}/${ino}`;

export function listedAs(path: string, stats: BigIntStats): Listed {
  // Positions hold stamps, so the time is rounded just as Node.js rounds it for a plain `stat`.
  const modifiedMs = Number(stats.mtimeNs / 1_000_000_000n) * 1000 + Number(stats.mtimeNs % 1_000_000_000n) / 1e6;
  const stamp = [stats.ino, stats.size, modifiedMs, stats.mode].join();
  return { path, inode: stats.ino, identity: identityOf(stats), size: stats.size, modifiedMs, stamp };
}

/** The file at a path, or the files below a folder, sorted by name. Inner folders that hold results are left out. */
export function listed(path: string, leavesOut: (path: string, name: string) => boolean = () => false): Listed[] {
  const files: Listed[] = [];
  const visited = new Set<string>();
  const visit = (path: string): void => {
    const stats = statOf(path);
    if (stats?.isFile()) files.push(listedAs(path, stats));
    if (!stats?.isDirectory() || visited.has(identityOf(stats))) return;
    const names = namesIn(path);
    if (visited.size > 0 && names.includes(RESULTS_MARK)) return;
    visited.add(identityOf(stats));
    for (const name of names) if (!isLitter(name) && !leavesOut(join(path, name), name)) visit(join(path, name));
  };
  visit(path);
  return files;
}
