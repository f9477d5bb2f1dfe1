/** Windows cannot replace or remove a file while another program, such as Excel or a virus scanner, has it open. */
import { setTimeout as sleep } from "node:timers/promises";
import { BicistreamError, codeOf } from "../../domain/errors.ts";

const TRY_EVERY_MS = 100;
const BLOCKING_CODES = process.platform === "win32" ? ["EBUSY", "EPERM", "EACCES"] : ["EBUSY"];

export const isBlocked = (error: unknown): boolean => BLOCKING_CODES.includes(String(codeOf(error)));

/** The replacement or the removal of one file. */
export interface FileChange {
  readonly name: string;
  /** Other changes go past a blocked one. This one passes none, and none passes it. */
  readonly keepsOrder?: boolean | undefined;
  make(): void | Promise<void>;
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
