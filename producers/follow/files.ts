/** Live trips from a file that grows, or from a folder in which files arrive and grow. */

import { basename, dirname, join, relative } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { entry } from "../../common/maps.ts";
import { printable } from "../../common/safe-text.ts";
import { DAY_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Trouble } from "../../domain/trouble.ts";
import { NotData } from "../input/containers/content.ts";
import type { Globs } from "../input/containers/globs.ts";
import { CURSORS, type Cursor } from "./cursor.ts";
import { FollowedFile, type Whereabouts } from "./followed-file.ts";
import { HeldRows } from "./held-rows.ts";
import { type Listed, listed, listedAs, namesIn, statOf } from "./listing.ts";
import type { Position } from "./position.ts";
import { type LiveSource, QUIET, type ReadOptions, type Step, unreadable } from "./step.ts";

/**
 * We poll the files, because the operating system's notifications do not work on every file system, such as shared
 * ones.
 */
const LOOK_EVERY_MS = 100;
/**
 * The largest share of the time that is spent on listing files. A folder with thousands of files is listed less often.
 */
const LOOKING_SHARE = 0.05;
/** A file that has not changed for this long is taken to be finished. */
const FINISHED_AFTER_MS = MINUTE_MS;
/** A file that has not changed for this long will not settle its open questions. A quiet night is shorter. */
const ENDED_AFTER_MS = DAY_MS;
/** An unreadable file may be only half copied, so the warning waits until it has not changed for this long. */
const WARN_AFTER_MS = 3000;
const MOST_OPEN = 64;
/** Temporary names. Such a file gets its real name when it is complete. */
const UNFINISHED = /^\.|^_temporary$|\.(?:tmp|temp|part|partial|filepart|crdownload|swp)$|~$/i;
/** What log rotation adds to a name, as in `trips.csv.1` and `trips.csv-20240501.gz`. */
const ROTATION_SUFFIX = /(?<=\.[a-z]\w*)[._-]\d[\d._-]*(?:\.gz)?$/i;

/**
 * A file found in a folder, the file that the user named, or a file that log rotation may have made from the named
 * file.
 */
type Candidate = Listed & Whereabouts & { readonly role: "found" | "named" | "rotated" };

interface KnownFile {
  readonly file: FollowedFile;
  candidate: Candidate;
  /** The stamp that the file had when it was last read. */
  stamp: string | null;
  problem: string | null;
  warning: string | null;
}

export class LiveFiles implements LiveSource {
  trouble: Trouble | null = null;
  /** By device and inode. */
  readonly #known = new Map<string, KnownFile>();

  constructor(
    private readonly path: string,
    private readonly options: ReadOptions & { readonly globs: Globs },
  ) {}

  async *steps(position: Position, signal: AbortSignal): AsyncGenerator<Step> {
    const cursors = position.startingWith<Cursor>(CURSORS);
    const finished = new Set(cursors.map(([, { stamp }]) => stamp));
    const sinceMs = position.get<number>("since") ?? Date.now();
    position.set("since", sinceMs);
    const held = new HeldRows(position, this.options);
    try {
      for (let isFirst = cursors.length === 0; ; isFirst = false) {
        const beganMs = performance.now();
        const candidates = this.#candidates(sinceMs);
        const pauseMs = Math.max(LOOK_EVERY_MS, (performance.now() - beganMs) / LOOKING_SHARE);
        const present = new Set(candidates.map(keyOf));
        for (const [key, known] of this.#known) if (!present.has(key)) yield* this.#readGone(key, known, position);
        for (const candidate of candidates) {
          const known = entry(this.#known, keyOf(candidate), (): KnownFile => {
            // An earlier release saved no header, and a rotated file may be the only one that has it.
            const isNeeded =
              candidate.role === "named" || (candidate.isRotated && !held.interpretationOf(candidate.scope));
            const stamp = !isNeeded && finished.has(candidate.stamp) ? candidate.stamp : null;
            return {
              file: new FollowedFile({ position, held, globs: this.options.globs }),
              candidate,
              stamp,
              problem: null,
              warning: null,
            };
          });
          known.candidate = candidate;
          if (isDue(known)) yield* this.#read(known, position, isFirst && candidate.role === "named");
          if (known.file.hasRest && candidate.role !== "named" && isFinished(candidate))
            yield* this.#end(known, position);
          this.#warn(known);
        }
        for (const scope of held.scopes) {
          const last = candidates.find((candidate) => candidate.scope === scope && !candidate.isRotated);
          yield held.release(scope, last && Date.now() - last.stats.mtimeMs >= ENDED_AFTER_MS);
        }
        this.trouble = this.#troubleAmong(candidates) ?? held.trouble;
        yield QUIET;
        await sleep(pauseMs, undefined, { signal });
      }
    } finally {
      for (const { file } of this.#known.values()) await file.close();
    }
  }

  /**
   * Lists the files to read. A file beside the named file may be read as a new file only if log rotation made it after
   * watching began. Any other is read only if it continues a file that was read before.
   */
  #candidates(sinceMs: number): Candidate[] {
    const { path, options } = this;
    if (statOf(path)?.isDirectory()) {
      const files = listed(path, (path, name) => UNFINISHED.test(name) || options.globs.match(path));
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
      .filter((name) => !options.globs.match(join(folder, name)) && statOf(join(folder, name))?.isFile())
      .flatMap((name) => {
        const isNumbered = name.startsWith(own) && /^[._-]\d/.test(name.slice(own.length));
        const mayBeNew = ({ stats }: Listed) => isNumbered && stats.mtimeMs > sinceMs;
        return listed(join(folder, name)).map(
          (file): Candidate => ({ ...file, role: "rotated", scope: own, isRotated: true, mayBeNew: mayBeNew(file) }),
        );
      });
    const named = listed(path).map(
      (file): Candidate => ({ ...file, role: "named", scope: own, isRotated: false, mayBeNew: true }),
    );
    return [...rotated, ...named].sort(byRotation);
  }

  /** With `mustWork`, an unusable file is an error, because the user probably named it by mistake. */
  async *#read(known: KnownFile, position: Position, mustWork = false): AsyncGenerator<Step> {
    const { file, candidate } = known;
    if (!file.isOpen) await this.#makeRoom();
    known.stamp = candidate.stamp;
    known.problem = null;
    try {
      yield* file.read(candidate);
      if (!file.hasRest) markFinished(known, position);
      if (file.doubt) known.problem = `${printable(candidate.path)} ${file.doubt}.`;
    } catch (error) {
      if (!(error instanceof NotData || error instanceof BicistreamError)) throw error;
      known.problem = error instanceof NotData ? `${printable(candidate.path)} ${error.message}.` : error.message;
      if (mustWork) throw new BicistreamError(error.code, known.problem);
    }
  }

  *#end(known: KnownFile, position: Position): Generator<Step> {
    const rest = known.file.takeRest();
    if (!rest) known.problem = `${printable(known.candidate.path)} ends in the middle of a row, which is not counted.`;
    else {
      markFinished(known, position);
      yield rest;
    }
  }

  /** Reads on in a file that was removed or moved away. Its writer may still have it open, and may add more rows. */
  async *#readGone(key: string, known: KnownFile, position: Position): AsyncGenerator<Step> {
    const { file, candidate } = known;
    const stats = await file.stat();
    if (stats) {
      known.candidate = { ...candidate, ...listedAs(candidate.path, stats) };
      if (isDue(known)) yield* this.#read(known, position);
      if (!isFinished(known.candidate) || Date.now() - stats.ctimeMs < FINISHED_AFTER_MS) return;
      if (file.hasRest) yield* this.#end(known, position);
      this.#warn(known);
    }
    this.#known.delete(key);
    await file.close();
  }

  /** Closes the oldest file if too many are open. The only cost is that it is read from its start if it grows again. */
  async #makeRoom(): Promise<void> {
    const open = [...this.#known.values()].filter(({ file }) => file.isOpen);
    if (open.length < MOST_OPEN) return;
    const byAge = open.sort((a, b) => a.candidate.stats.mtimeMs - b.candidate.stats.mtimeMs);
    await byAge.find(({ file, candidate }) => !file.hasRest && candidate.role !== "named")?.file.close();
  }

  #warn(known: KnownFile): void {
    const { problem, warning, candidate } = known;
    if (problem === null || problem === warning || Date.now() - candidate.stats.mtimeMs < WARN_AFTER_MS) return;
    known.warning = problem;
    if (candidate.mayBeNew) this.options.log.warn({ code: "SKIPPED_FILE" }, problem);
  }

  #troubleAmong(candidates: readonly Candidate[]): Trouble | null {
    const named = candidates.find(({ role }) => role === "named");
    const problem = named && this.#known.get(keyOf(named))?.problem;
    if (problem) return unreadable(problem);
    if (named || statOf(this.path)) return null;
    const detail = printable(this.path);
    return { kind: "file_missing", detail, text: `${detail} does not exist. It is read as soon as it does.` };
  }
}

/** Rotated files come first, the oldest first, since a later one may lack their header. */
const byRotation = (a: Candidate, b: Candidate) =>
  a.isRotated && b.isRotated ? a.stats.mtimeMs - b.stats.mtimeMs : Number(b.isRotated) - Number(a.isRotated);
const isDue = ({ file, stamp, candidate }: KnownFile) => stamp !== candidate.stamp || file.isOverdue;
const keyOf = ({ stats }: Listed) => `${stats.dev}/${stats.ino}`;
const isFinished = ({ stats }: Listed) => Date.now() - stats.mtimeMs >= FINISHED_AFTER_MS;

/** Stores the file's stamp in its cursors, so that a restarted watcher need not open the file. */
function markFinished({ file, candidate: { stamp } }: KnownFile, position: Position): void {
  for (const name of file.cursors) {
    const cursor = position.get<Cursor>(name);
    if (cursor && cursor.stamp !== stamp) position.set(name, { ...cursor, stamp });
  }
}
