import { closeSync, fsyncSync, lstatSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as breathe } from "node:timers/promises";
import type { Log } from "../../common/log.ts";
import { printable } from "../../common/safe-text.ts";
import { BicistreamError, codeOf, messageOf } from "../../domain/errors.ts";
import { type FileChange, isBlocked, makeChanges, removeFile, replaceFile } from "./changes.ts";
import { FolderLock } from "./lock.ts";
import {
  type HistoryMark,
  holdsUnmarkedHistory,
  MANIFEST,
  type Manifest,
  manifestText,
  readManifest,
  saysSimulated,
} from "./manifest.ts";

type ContentPart = string | Uint8Array;

export interface ResultFile {
  /** The path within the folder, with forward slashes. */
  readonly name: string;
  /** A file that grows with the history is generated in parts, so that other tasks can run between the parts. */
  readonly content: () => ContentPart | Generator<ContentPart>;
  /** Set if the file says something of the others, and so must keep its place among them while one is blocked. */
  readonly keepsOrder?: boolean;
}

/** Which command's files these are. A plan is made from the results. The other groups come from the input alone. */
export type FileGroup = "results" | "plan" | "forecasts" | "trial";

interface WriteOptions {
  /** The group's other files are removed just before the last one is put in place, except for those in `keeping`. */
  readonly exclusive?: boolean;
  readonly keeping?: readonly string[];
  /** How long to wait for a file that another program has open. */
  readonly patienceMs?: number;
}

/** Who is told of a wait for a blocked file, and may end it. */
interface Waiter {
  readonly log: Log;
  readonly signal: AbortSignal;
}

const PATIENCE_MS = 30_000;
/** A virus scanner lets go sooner than this. */
const BRIEF_BLOCK_MS = 500;
const REASONS: Record<string, string> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "a file would be larger than allowed",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  EEXIST: "a file stands where a folder has to be",
  ENOTDIR: "a file stands where a folder has to be",
};

/**
 * A result folder, locked for one writer. A write has three steps:
 *
 * 1. Write every file into a staging folder.
 * 2. Add the new names to the manifest.
 * 3. Rename the files into place, in order.
 *
 * A crash or a full disk in step 1 or 2 leaves the earlier results untouched. In step 3 it leaves each file whole, in
 * either its old or its new version.
 */
export class ResultFolder {
  readonly #staging: string;
  #manifest: Manifest;
  /** The manifest that the folder's file holds. It is behind only while that file is blocked. */
  #savedManifest: Manifest;
  /** Whether the folder keeps this process's live history. */
  keepsHistory = false;

  private constructor(
    readonly path: string,
    private readonly lock: FolderLock,
    private readonly waiter: Waiter | undefined,
  ) {
    this.#staging = join(path, ".bicistream.tmp");
    this.#manifest = this.#savedManifest = readManifest(path);
  }

  static async open(path: string, waiter?: Waiter): Promise<ResultFolder> {
    let lock: FolderLock | undefined;
    try {
      mkdirSync(path, { recursive: true });
      lock = await FolderLock.take(path);
      return new ResultFolder(path, lock, waiter);
    } catch (error) {
      lock?.release(() => {});
      throw unwritable(path, error);
    }
  }

  /** Whether an earlier run left files of this group here. */
  holds(group: FileGroup): boolean {
    return (this.#manifest.files[group]?.length ?? 0) > 0;
  }

  /** The names of the files that earlier runs left in this group. */
  namesIn(group: FileGroup): readonly string[] {
    return this.#manifest.files[group] ?? [];
  }

  /** The file's size and modification time, which change when it is written. Null if the file does not exist. */
  stampOf(name: string): string | null {
    const found = lstatSync(join(this.path, name), { throwIfNoEntry: false });
    return found ? `${found.size}/${found.mtimeMs}` : null;
  }

  get historyMark(): HistoryMark | null {
    return this.#manifest.history ?? null;
  }

  /** Says that the folder keeps this process's live history from now on, so that no other command replaces it. */
  markHistory(history: HistoryMark): void {
    this.#manifest = { ...this.#manifest, history };
    this.keepsHistory = true;
    try {
      mkdirSync(this.#staging, { recursive: true });
      this.#saveManifest();
    } catch (error) {
      if (!isBlocked(error)) throw unwritable(this.path, error);
    }
  }

  /** Throws if the folder holds a live history. */
  checkReplaceable(): void {
    const { history } = this.#manifest;
    if (!history && !holdsUnmarkedHistory(this.path)) return;
    const whose = history ? `the live history of ${printable(history.system.name)}` : "a live history";
    const message = `The folder ${this.path} holds ${whose}, which cannot be made again. Use another --out, or move or remove that folder.`;
    throw new BicistreamError("FOLDER_UNWRITABLE", message);
  }

  /** Throws if the folder holds the results of files, which a live history would replace. */
  checkFreeForHistory(): void {
    if (this.holds("results") && !this.historyMark && !holdsUnmarkedHistory(this.path))
      throw this.#taken("the results of files, which a live history would replace");
  }

  checkFreeForDemo(): void {
    if (this.holds("results") && !saysSimulated(this.path))
      throw this.#taken("real results, which the demo's simulated ones would replace");
  }

  /**
   * Replaces files, each atomically and in order; a name may come twice. A plan is removed before the first of the new
   * results is put in place. If some files stay blocked, it writes the others, and throws `BlockedFiles`.
   */
  async write(group: FileGroup, files: readonly ResultFile[], options: WriteOptions = {}): Promise<void> {
    const { exclusive = false, keeping = [], patienceMs = PATIENCE_MS } = options;
    const listing = (group: FileGroup, names: Iterable<string>): FileChange => ({
      name: MANIFEST,
      keepsOrder: true,
      make: () => this.#list(group, new Set(names)),
    });
    const removal = (name: string): FileChange => ({ name, make: () => removeFile(this.path, name) });
    try {
      const owned = new Set(this.namesIn(group));
      const names = new Set([...files.map(({ name }) => name), ...keeping]);
      for (const name of names) if (!owned.has(name)) this.#refuseIfForeign(name);
      await this.#stage(files);
      this.lock.renew();
      const replacements = files.map(
        ({ name, keepsOrder }, i): FileChange => ({
          name,
          keepsOrder,
          make: () => replaceFile(join(this.#staging, String(i)), join(this.path, name)),
        }),
      );
      const dropsPlan = exclusive && group === "results" && this.holds("plan");
      const changes = [
        ...(dropsPlan ? [...this.namesIn("plan").map(removal), listing("plan", [])] : []),
        listing(group, [...owned, ...names]),
        ...replacements.slice(0, -1),
        ...(exclusive ? [...owned].filter((name) => !names.has(name)).map(removal) : []),
        ...replacements.slice(-1),
        ...(exclusive ? [listing(group, names)] : []),
      ];
      await makeChanges(this.path, changes, (blocked, waitedMs) => {
        this.lock.renew();
        if (waitedMs >= patienceMs || (waitedMs >= BRIEF_BLOCK_MS && this.waiter?.signal.aborted)) return false;
        if (waitedMs === BRIEF_BLOCK_MS)
          this.waiter?.log.warn(`Waiting for another program to close ${blocked.join(", ")} in ${this.path}.`);
        return true;
      });
    } catch (error) {
      throw unwritable(this.path, error);
    }
  }

  /** Throws if another writer has taken the folder over. */
  checkHeld(): void {
    this.lock.renew();
  }

  close(): void {
    this.lock.release(() => rmSync(this.#staging, { recursive: true, force: true, maxRetries: 5 }));
  }

  async #stage(files: readonly ResultFile[]): Promise<void> {
    this.lock.renew();
    mkdirSync(this.#staging, { recursive: true });
    for (const [i, { content }] of files.entries()) {
      const made = content();
      this.lock.renew();
      const file = openSync(join(this.#staging, String(i)), "w");
      try {
        for (const part of typeof made === "string" || made instanceof Uint8Array ? [made] : made) {
          // Synchronous, so that a slow disk slows the whole stage instead of letting work pile up behind it.
          writeFileSync(file, part);
          await breathe();
        }
      } finally {
        closeSync(file);
      }
    }
  }

  #taken(what: string): BicistreamError {
    const message = `The folder ${this.path} holds ${what}. Use another --out, or move or remove that folder.`;
    return new BicistreamError("FOLDER_TAKEN", message);
  }

  #refuseIfForeign(name: string): void {
    const path = join(this.path, name);
    if (!lstatSync(path, { throwIfNoEntry: false })) return;
    const message = `${path} was not written by bicistream and will not be replaced; move it, or use another --out.`;
    throw new BicistreamError("FOLDER_UNWRITABLE", message);
  }

  /** `names` is always a subset or a superset of the listed names, so an equal size means that nothing changed. */
  #list(group: FileGroup, names: ReadonlySet<string>): void {
    if (names.size !== this.#manifest.files[group]?.length)
      this.#manifest = { ...this.#manifest, files: { ...this.#manifest.files, [group]: [...names] } };
    if (this.#manifest !== this.#savedManifest) this.#saveManifest();
  }

  /** A watcher's manifest is synced to disk. If a power cut left it empty, the watcher would refuse its own folder. */
  #saveManifest(): void {
    const manifest = this.#manifest;
    const file = openSync(join(this.#staging, MANIFEST), "w");
    try {
      writeFileSync(file, manifestText(manifest));
      if (manifest.history) fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(join(this.#staging, MANIFEST), join(this.path, MANIFEST));
    this.#savedManifest = manifest;
  }
}

function unwritable(path: string, error: unknown): unknown {
  const code = codeOf(error);
  if (error instanceof BicistreamError || typeof code !== "string") return error;
  const message = `Cannot write results to ${path}: ${REASONS[code] ?? messageOf(error)}.`;
  return new BicistreamError("FOLDER_UNWRITABLE", message, { cause: error });
}
