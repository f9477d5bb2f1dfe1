/**
 * Copies of a store: a backup, and the smaller file that replaces a store after `forget`. SQLite writes a copy straight
 * to its file, so its size costs no memory. The copy gets the name of a store only when it is whole and on disk.
 */
import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statfsSync,
  statSync,
  truncateSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { BicistreamError } from "../../domain/errors.ts";
import { Database, LOG_ENDINGS, makePrivate, quoted, storeFailure } from "./database.ts";
import { removeUnfinished, requireStore, storePath, unfinishedPath } from "./store-folder.ts";

/** The folder within a backup that holds the vans' store. */
export const VANS = "vans";

/**
 * Copies the store, and the vans' store if one is given, each as of its last commit. The processes that own them may
 * keep writing meanwhile. A new folder too is written under another name, and renamed at the end.
 */
export function backUpStores(folder: string, vanFolder: string | null, target: string): void {
  for (const source of [folder, vanFolder ?? folder]) requireStore(source);
  const wasInterrupted = existsSync(unfinishedPath(target));
  if (existsSync(storePath(target)) || (existsSync(storePath(join(target, VANS))) && !wasInterrupted)) {
    throw new BicistreamError("STORE_MISMATCH", `${target} holds a store already; name a new folder for the backup.`);
  }
  const isNew = !existsSync(target);
  const staging = isNew ? `${resolve(target)}.unfinished` : target;
  try {
    startCopy(folder, staging);
    if (vanFolder !== null) {
      startCopy(vanFolder, join(staging, VANS));
      finishCopy(join(staging, VANS));
    }
    finishCopy(staging);
    if (isNew) renameDurably(staging, target);
  } catch (error) {
    if (isNew && existsSync(staging)) rmSync(staging, { recursive: true });
    // The empty file frees the disk, and still says that the folder is no backup.
    else if (existsSync(unfinishedPath(target))) truncateSync(unfinishedPath(target));
    throw storeFailure(`${folder} or its copy ${target}`, "No backup was made.", error);
  }
}

/**
 * Replaces a closed store with a copy that has no unused space, of about `usedBytes`. The caller must hold the folder.
 * Returns false, and changes nothing, if the disk has no room for the copy or another process is reading the store.
 */
export function shrinkStore(folder: string, usedBytes: number): boolean {
  const path = storePath(folder);
  const { bavail, bsize } = statfsSync(folder);
  // A log that is not empty belongs to the old file, and would damage the new one.
  if (bavail * bsize < 1.1 * usedBytes || statSync(`${path}-wal`, { throwIfNoEntry: false })?.size) return false;
  try {
    startCopy(folder, folder);
    for (const ending of LOG_ENDINGS) rmSync(path + ending, { force: true });
    finishCopy(folder);
    return true;
  } catch (error) {
    removeUnfinished(folder);
    throw storeFailure(path, "Restore a backup.", error);
  }
}

function startCopy(folder: string, target: string): void {
  mkdirSync(target, { recursive: true, mode: 0o700 });
  removeUnfinished(target);
  makePrivate(unfinishedPath(target));
  const database = new Database(storePath(folder));
  try {
    database.exec(`VACUUM file INTO ${quoted(unfinishedPath(target))}`);
  } finally {
    database.close();
  }
}

function finishCopy(target: string): void {
  sync(unfinishedPath(target), "r+");
  renameDurably(unfinishedPath(target), storePath(target));
}

function renameDurably(from: string, to: string): void {
  renameSync(from, to);
  // Windows cannot sync a folder.
  if (process.platform !== "win32") sync(dirname(resolve(to)), "r");
}

function sync(path: string, flags: string): void {
  const file = openSync(path, flags);
  try {
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}
