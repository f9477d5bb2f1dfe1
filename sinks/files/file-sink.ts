import { setImmediate as breathe } from "node:timers/promises";
import {
  concat,
  connect,
  filter,
  ignoreElements,
  interval,
  merge,
  type Observable,
  takeUntil,
  tap,
  withLatestFrom,
} from "rxjs";
import type { Log } from "../../common/log.ts";
import { completed, task } from "../../common/tasks.ts";
import { DEFAULT_LANGUAGE, type Language } from "../../domain/language.ts";
import type { Vitals } from "../../domain/vitals.ts";
import type { Totals } from "../../state/totals.ts";
import { BlockedFiles } from "../folder/changes.ts";
import type { ResultFolder } from "../folder/result-folder.ts";
import { keepFresh } from "../keep-fresh.ts";
import type { ReportPlan } from "../report/input.ts";
import { rejectedFile, summaryFile, tableFiles } from "./table-files.ts";
import { alertFiles, dayFiles } from "./window-files.ts";
import { WrittenFiles } from "./written-files.ts";

/**
 * Each kind of file is refreshed at its own pace. The cost of a day's file does not depend on the length of the
 * history, so it is written often. The lists of alerts grow with the history, so the pause between their writes grows
 * too. The Parquet files also have long pauses, because one change rewrites the file of a whole month.
 */
const PACES = {
  days: { leastPauseMs: 500 },
  alerts: { leastPauseMs: 500, share: 0.01, longestPauseMs: Infinity },
  tables: { leastPauseMs: 1000 },
  parquet: { leastPauseMs: 10_000, share: 0.01, longestPauseMs: 600_000 },
} as const;
type ResultKind = keyof typeof PACES;
const KINDS = Object.keys(PACES) as ResultKind[];

/** What the files show of one fold's totals. */
interface Shown {
  readonly totals: Totals;
  /** The version of the totals that each kind of file shows. It is 0 until the first write. */
  readonly versions: Record<ResultKind, number>;
  readonly written: WrittenFiles;
  rejectionCount: number;
}

/** The fields have the names of the command's options. */
export interface FileSinkOptions {
  readonly lang?: Language | undefined;
  readonly parquet?: boolean | undefined;
}

/** Writes the totals to a result folder. It writes only the files that changed, and replaces each one whole. */
export class FileSink {
  readonly #folder: ResultFolder;
  readonly #log: Log;
  readonly #vitals: Vitals;
  readonly #language: Language;
  readonly #kinds: readonly ResultKind[];
  #shown: Shown | undefined;
  #saysComplete: boolean;
  /** For each kind, the files that were blocked in its last write, and those that were in the write before too. */
  readonly #blocked = new Map<ResultKind, { readonly last: readonly string[]; readonly lasting: readonly string[] }>();

  constructor(folder: ResultFolder, { log, vitals }: { log: Log; vitals: Vitals }, options: FileSinkOptions = {}) {
    this.#folder = folder;
    this.#log = log;
    this.#vitals = vitals;
    this.#language = options.lang ?? DEFAULT_LANGUAGE;
    this.#kinds = KINDS.filter((kind) => kind !== "parquet" || options.parquet);
    this.#saysComplete = folder.holds("results");
  }

  /** Keeps the files up to date as the totals change. */
  follow(changes: Observable<Totals>): Observable<never> {
    const isUrgent = (totals: Totals) => totals.clock.complete;
    let queue: Promise<unknown> = Promise.resolve();
    const inTurn = <Result>(write: () => Promise<Result>) => {
      const turn = queue.then(write);
      queue = turn;
      return turn;
    };
    // The first write replaces the earlier results, so it must include every kind of file. The kinds subscribe in
    // reverse order, so that its cost lengthens the pause of the slowest kind.
    const refresh = (shared: Observable<Totals>, kind: ResultKind) => {
      const retries = everySecond(shared).pipe(
        withLatestFrom(shared, (_, totals) => totals),
        filter(() => this.#blocked.has(kind)),
      );
      return keepFresh(merge(shared, retries), { ...PACES[kind], isUrgent, inTurn }, (totals) =>
        this.#writeUnlessBlocked(totals, kind),
      );
    };
    const following = changes.pipe(
      connect((shared) =>
        merge(
          ...this.#kinds.toReversed().map((kind) => refresh(shared, kind)),
          everySecond(shared).pipe(tap(() => this.#folder.checkHeld())),
        ),
      ),
      ignoreElements(),
    );
    // A history's files are written at its next start. Those of a replay are waited for now.
    const lastWrite = task(async () => {
      if (this.#shown && this.#blocked.size > 0 && !this.#folder.keepsHistory) await this.writeAll(this.#shown.totals);
    });
    return concat(following, lastWrite);
  }

  /** `plan` is for the report's map and sheets. */
  writeAll(totals: Totals, plan: ReportPlan | null = null): Promise<void> {
    return this.#write(totals, this.#kinds, plan);
  }

  /** A fold that started over has new totals. Their versions cannot be compared with those of the written files. */
  #shownOf(totals: Totals): Shown {
    if (this.#shown?.totals === totals) return this.#shown;
    const written = new WrittenFiles(this.#folder, totals.bookmarks);
    this.#shown = { totals, versions: { days: 0, alerts: 0, tables: 0, parquet: 0 }, written, rejectionCount: -1 };
    return this.#shown;
  }

  /** It waits for no file, since that would lengthen the pause. A virus scanner's brief hold is not reported. */
  async #writeUnlessBlocked(totals: Totals, kind: ResultKind): Promise<void> {
    const kinds = this.#shownOf(totals).versions.days === 0 || totals.clock.complete ? this.#kinds : [kind];
    const allBlocked = () =>
      [...new Set([...this.#blocked.values()].flatMap(({ lasting }) => lasting))].sort().join(", ");
    const before = allBlocked();
    try {
      await this.#write(totals, kinds, null, 0);
      for (const written of kinds) this.#blocked.delete(written);
    } catch (error) {
      if (!(error instanceof BlockedFiles)) throw error;
      const lasting = error.blocked.filter((name) => this.#blocked.get(kind)?.last.includes(name));
      for (const unwritten of kinds) this.#blocked.set(unwritten, { last: error.blocked, lasting });
    }
    const detail = allBlocked();
    if (detail === before) return;
    const text = `Another program has ${detail} open. It is written as soon as it is closed.`;
    this.#vitals.setSetback("file_blocked", detail ? { detail, text } : null);
    if (detail) this.#log.warn(text);
    else this.#log.info(`Wrote ${before}, which was blocked.`);
  }

  async #write(totals: Totals, wanted: readonly ResultKind[], plan: ReportPlan | null, patienceMs?: number) {
    const library = wanted.includes("parquet") ? await import("../parquet/parquet-files.ts") : null;
    while (totals.workAhead()) await breathe();
    const { version } = totals;
    const shown = this.#shownOf(totals);
    const { versions, written } = shown;
    const kinds = wanted.filter((kind) => versions[kind] !== version);
    if (kinds.length === 0) return;
    const first = versions.days === 0;
    const marksIncomplete = this.#saysComplete && !this.#folder.keepsHistory;
    if (first && marksIncomplete && this.#blocked.size === 0) {
      const andPlan = this.#folder.holds("plan") ? ", and removing the plan that was made from them" : "";
      this.#log.info(`Replacing the earlier results in ${this.#folder.path}${andPlan}.`);
    }

    const complete = totals.clock.complete && wanted.length === this.#kinds.length;
    const rejectionCount = totals.rejections.count;
    const parquet = kinds.includes("parquet") ? library?.parquetFiles(totals) : undefined;
    const dated = [...(kinds.includes("days") ? dayFiles(totals, versions.days) : []), ...(parquet?.months ?? [])];
    const owed = dated.filter((file) => written.isOwed(file));
    const files = [
      // The summary is marked incomplete first. Otherwise a crash could leave a mix of old and new files under a
      // summary that says they are complete.
      ...(marksIncomplete ? [{ ...summaryFile(totals, () => false), keepsOrder: true }] : []),
      ...owed,
      ...(kinds.includes("alerts") ? alertFiles(totals, versions.alerts) : []),
      ...(kinds.includes("tables") ? tableFiles(totals, plan, this.#language) : []),
      ...(parquet?.tables ?? []),
      ...(rejectionCount === shown.rejectionCount ? [] : [rejectedFile(totals)]),
      { ...summaryFile(totals, () => complete && totals.version === version), keepsOrder: complete },
    ];
    const keeping = dated.map(({ name }) => name);
    await this.#folder.write("results", files, { exclusive: first, keeping, patienceMs }).catch((error: unknown) => {
      if (error instanceof BlockedFiles)
        for (const file of owed) if (!error.unchanged.includes(file.name)) written.note(file);
      throw error;
    });
    for (const file of owed) written.note(file);
    for (const kind of kinds) versions[kind] = version;
    this.#vitals.commits++;
    shown.rejectionCount = rejectionCount;
    this.#saysComplete = complete;
  }
}

const everySecond = (changes: Observable<Totals>) => interval(1000).pipe(takeUntil(completed(changes)));
