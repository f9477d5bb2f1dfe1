import { connect, endWith, ignoreElements, interval, merge, type Observable, takeUntil, tap } from "rxjs";
import type { Log } from "../../domain/log.ts";
import type { Vitals } from "../../domain/vitals.ts";
import type { Totals } from "../../state/totals.ts";
import type { ResultFolder } from "../folder/result-folder.ts";
import { keepFresh } from "../keep-fresh.ts";
import type { ReportPlan } from "../report/input.ts";
import { rejectedFile, summaryFile } from "./ledger-files.ts";
import { tableFiles } from "./table-files.ts";
import { windowFiles } from "./window-files.ts";

const WINDOWS_PAUSE_MS = 500;
const TABLES_PAUSE_MS = 1000;

/** Writes the totals to a result folder: only the files that changed, each whole. */
export class FileSink {
  readonly #folder: ResultFolder;
  readonly #log: Log;
  readonly #vitals: Vitals;
  /** The version of the totals that each kind of file shows. */
  #windowsVersion = 0;
  #tablesVersion = 0;
  #rejections = -1;
  #saysComplete: boolean;
  #totals: Totals | undefined;

  constructor(folder: ResultFolder, { log, vitals }: { log: Log; vitals: Vitals }) {
    this.#folder = folder;
    this.#log = log;
    this.#vitals = vitals;
    this.#saysComplete = folder.holds("results");
  }

  /** Keeps the files in step. Tables and report cost more than windows, so they have a slower rhythm of their own. */
  follow(changes: Observable<Totals>): Observable<never> {
    const isUrgent = (totals: Totals) => totals.clock.complete;
    let queue: Promise<unknown> = Promise.resolve();
    const inTurn = <Result>(write: () => Promise<Result>) => {
      const turn = queue.then(write);
      queue = turn;
      return turn;
    };
    return changes.pipe(
      connect((shared) =>
        merge(
          keepFresh(shared, { leastPauseMs: TABLES_PAUSE_MS, isUrgent, inTurn }, (totals) => this.writeAll(totals)),
          keepFresh(shared, { leastPauseMs: WINDOWS_PAUSE_MS, isUrgent, inTurn }, (totals) =>
            this.#write(totals, this.#windowsVersion === 0, null),
          ),
          interval(1000).pipe(
            tap(() => this.#folder.checkHeld()),
            takeUntil(shared.pipe(ignoreElements(), endWith(0))),
            ignoreElements(),
          ),
        ),
      ),
    );
  }

  /** `plan` is for the report's map and sheets. */
  writeAll(totals: Totals, plan: ReportPlan | null = null): Promise<void> {
    return this.#write(totals, true, plan);
  }

  async #write(totals: Totals, withTables: boolean, plan: ReportPlan | null): Promise<void> {
    // A fold that had to start over has other totals, whose versions say nothing of these files.
    if (totals !== this.#totals)
      [this.#totals, this.#windowsVersion, this.#tablesVersion, this.#rejections] = [totals, 0, 0, -1];
    const { version, rejections } = totals;
    if (version === (withTables ? this.#tablesVersion : this.#windowsVersion)) return;
    const first = this.#windowsVersion === 0;
    const complete = withTables && totals.clock.complete;
    const rejectionCount = rejections.length;
    if (first && this.#saysComplete) this.#log.info(`Replacing the earlier results in ${this.#folder.path}.`);
    const files = [
      // A crash half way must not leave old and new files under a summary that says they are complete.
      ...(this.#saysComplete ? [summaryFile(totals, () => false)] : []),
      ...windowFiles(totals, this.#windowsVersion),
      ...(withTables ? tableFiles(totals, plan) : []),
      ...(rejectionCount === this.#rejections ? [] : [rejectedFile(totals)]),
      summaryFile(totals, () => complete && totals.version === version),
    ];
    await this.#folder.write("results", files, { exclusive: first });
    this.#vitals.commits++;
    this.#windowsVersion = version;
    this.#rejections = rejectionCount;
    this.#saysComplete = complete;
    if (withTables) this.#tablesVersion = version;
  }
}
