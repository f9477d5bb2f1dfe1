/**
 * Puts a result folder's files in place, and removes them. Windows can do neither while another program, such as Excel
 * or a virus scanner, has the file open. The file is then *blocked*.
 */
import { lstatSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, statSync } from "node:fs";
import { rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BicistreamError, codeOf } from "../../domain/errors.ts";

const TRY_EVERY_MS = 100;
const LARGE_FILE_BYTES = 2 ** 22;
const BLOCKING_CODES = process.platform === "win32" ? ["EBUSY", "EPERM", "EACCES"] : ["EBUSY"];

export const isBlocked = (error: unknown): boolean => BLOCKING_CODES.includes(String(codeOf(error)));

/** The replacement or the removal of one file. */
export interface FileChange {
  readonly name: string;
  /** Other changes go past a blocked one. This one passes none, and none passes it. */
  readonly keepsOrder?: boolean | undefined;
  make(): void | Promise<void>;
}

/** Renaming a large file can wait most of a second for the disk, so it is asynchronous and polls go on meanwhile. */
export function replaceFile(staged: string, path: string): Promise<void> | void {
  mkdirSync(dirname(path), { recursive: true });
  return statSync(staged).size > LARGE_FILE_BYTES ? rename(staged, path) : renameSync(staged, path);
}

/** Also removes the inner folders that this leaves empty. */
export function removeFile(folder: string, name: string): void {
  rmSync(join(folder, name), { force: true });
  for (let inner = dirname(name); inner !== "."; inner = dirname(inner)) {
    const path = join(folder, inner);
    if (lstatSync(path, { throwIfNoEntry: false })?.isDirectory() && readdirSync(path).length === 0) rmdirSync(path);
  }
}

export class BlockedFiles extends BicistreamError {
  constructor(
    folder: string,
    readonly blocked: readonly string[],
    /** The blocked files, and those that must wait for them. */
    readonly unchanged: readonly string[],
  ) {
    const cause = `another program has ${blocked.join(", ")} open, or it is read-only`;
    super("FOLDER_UNWRITABLE", `Cannot write results to ${folder}: ${cause}. Close it, and run this again.`);
  }
}

/** Makes the changes. It tries the blocked ones again for as long as `mayWait` says, and then throws `BlockedFiles`. */
export async function makeChanges(
  folder: string,
  changes: readonly FileChange[],
  mayWait: (blocked: readonly string[], waitedMs: number) => boolean,
): Promise<void> {
  for (let left = changes, waitedMs = 0; ; waitedMs += TRY_EVERY_MS) {
    const blocked: FileChange[] = [];
    let next = 0;
    for (const change of left) {
      if (blocked.length > 0 && (change.keepsOrder || blocked[0]!.keepsOrder)) break;
      next++;
      try {
        // Only a large file is awaited, so that no reader in this process sees half of the changes.
        const making = change.make();
        if (making) await making;
      } catch (error) {
        if (!isBlocked(error)) throw error;
        blocked.push(change);
      }
    }
    if (blocked.length === 0) return;
    left = [...blocked, ...left.slice(next)];
    if (!mayWait(namesOf(blocked), waitedMs)) throw new BlockedFiles(folder, namesOf(blocked), namesOf(left));
    await sleep(TRY_EVERY_MS);
  }
}

const namesOf = (changes: readonly FileChange[]) => changes.map(({ name }) => name);
