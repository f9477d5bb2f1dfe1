/** Live trips from a file that grows, or from a folder in which files arrive and grow. */

import { setTimeout as sleep } from "node:timers/promises";
import { entry } from "../../common/collections.ts";
import { printable } from "../../common/safe-text.ts";
import { DAY_MS } from "../../domain/calendar.ts";
import type { Trouble } from "../../domain/vitals.ts";
import type { Globs } from "../input/containers/skip.ts";
import { CURSORS, type Cursor } from "./cursor.ts";
import { FollowedFile } from "./followed-file.ts";
import { HeldRows } from "./held-rows.ts";
import { type Candidate, candidatesAt, statOf } from "./listing.ts";
import { type LiveSource, type Position, QUIET, type ReadOptions, SINCE, type Step, unreadable } from "./step.ts";

/** We poll, because the operating system's notifications do not work on every file system, such as shared ones. */
const LOOK_EVERY_MS = 100;
/** The largest share of the time that is spent on listing files. A folder with thousands is listed less often. */
const LOOKING_SHARE = 0.05;
/** A file that has not changed for this long will not settle its open questions. A quiet night is shorter. */
const ENDED_AFTER_MS = DAY_MS;
const MOST_OPEN = 64;

export class LiveFiles implements LiveSource {
  trouble: Trouble | null = null;
  /** By device and inode. */
  readonly #files = new Map<string, FollowedFile>();

  constructor(
    private readonly path: string,
    private readonly options: ReadOptions & { readonly globs: Globs },
  ) {}

  async *steps(position: Position, signal: AbortSignal): AsyncGenerator<Step> {
    const cursors = position.startingWith<Cursor>(CURSORS);
    const finished = new Set(cursors.map(([, { stamp }]) => stamp));
    const sinceMs = position.get<number>(SINCE)!;
    const held = new HeldRows(position, this.options);
    const { globs } = this.options;
    let isFirst = cursors.length === 0;
    const newFile = (listed: Candidate) => {
      const file = new FollowedFile(listed, position, held, globs);
      // An earlier release saved no header, and a rotated file may be the only one that has it.
      const isNeeded = listed.role === "named" || (listed.isRotated && !held.interpretationOf(listed.scope));
      if (!isNeeded && finished.has(listed.stamp)) file.stamp = listed.stamp;
      file.mustWork = isFirst && listed.role === "named";
      return file;
    };
    try {
      for (; ; isFirst = false) {
        const beganMs = performance.now();
        const candidates = candidatesAt(this.path, globs, sinceMs);
        const pauseMs = Math.max(LOOK_EVERY_MS, (performance.now() - beganMs) / LOOKING_SHARE);
        const present = new Set(candidates.map(({ identity }) => identity));
        for (const [key, file] of this.#files) {
          if (present.has(key) || (yield* file.lookAfterRemoval())) continue;
          this.#files.delete(key);
          await file.close();
        }
        for (const listed of candidates) {
          const file = entry(this.#files, listed.identity, () => newFile(listed));
          file.listed = listed;
          if (!file.isOpen && file.stamp !== listed.stamp) await this.#makeRoom();
          yield* file.look();
        }
        for (const scope of held.scopes) {
          const last = candidates.find((candidate) => candidate.scope === scope && !candidate.isRotated);
          yield held.release(scope, last && Date.now() - last.modifiedMs >= ENDED_AFTER_MS);
        }
        this.trouble = this.#troubleAmong(candidates) ?? held.trouble;
        yield QUIET;
        await sleep(pauseMs, undefined, { signal });
      }
    } finally {
      for (const file of this.#files.values()) await file.close();
    }
  }

  /** Closes the oldest file if too many are open. The only cost is that it is read from its start if it grows again. */
  async #makeRoom(): Promise<void> {
    const open = [...this.#files.values()].filter(({ isOpen }) => isOpen);
    if (open.length < MOST_OPEN) return;
    const byAge = open.sort((a, b) => a.listed.modifiedMs - b.listed.modifiedMs);
    await byAge.find(({ hasRest, listed }) => !hasRest && listed.role !== "named")?.close();
  }

  #troubleAmong(candidates: readonly Candidate[]): Trouble | null {
    const named = candidates.find(({ role }) => role === "named");
    const problem = named && this.#files.get(named.identity)?.problem;
    if (problem) return unreadable(problem);
    if (named || statOf(this.path)) return null;
    const detail = printable(this.path);
    return { kind: "file_missing", detail, text: `${detail} does not exist. It is read as soon as it does.` };
  }
}
