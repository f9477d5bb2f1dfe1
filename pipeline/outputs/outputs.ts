import assert from "node:assert";
import { connect, EMPTY, ignoreElements, lastValueFrom, merge, type Observable, skipWhile, tap } from "rxjs";
import { NOTICE_KINDS, type NoticeKind } from "../../domain/alert.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { BicistreamError, usage } from "../../domain/errors.ts";
import type { Pace, Steering } from "../../domain/event.ts";
import type { Warning } from "../../domain/warning.ts";
import type { InputFile } from "../../producers/input/source.ts";
import { FileSink, type FileSinkOptions } from "../../sinks/files/file-sink.ts";
import { saysComplete } from "../../sinks/folder/manifest.ts";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { type NoticeSource, Notifier } from "../../sinks/notices/notifier.ts";
import { Receiver } from "../../sinks/notices/receiver.ts";
import { warningsOf } from "../../sinks/warnings.ts";
import type { Totals } from "../../state/totals.ts";
import type { Context } from "../context.ts";
import { secretOf, textNamedBy } from "../options/secrets.ts";
import type { DashboardOptions, LanguageOptions } from "../options/shared.ts";
import { followAlerts } from "./alerts.ts";
import { type Dashboard, openDashboard, openHealth } from "./servers.ts";

export interface OutputOptions extends FileSinkOptions, DashboardOptions, NoticeOptions {
  /** Without it, no file is written. */
  readonly out?: string;
  /** Set by the demo, which may replace only simulated results. */
  readonly isDemo?: boolean;
  /** Whether the observer hears of each alert that opens or clears. */
  readonly tellsAlerts?: boolean;
}

interface Replayed {
  readonly pace: Pace;
  readonly files: readonly InputFile[];
  readonly warnings: readonly Warning[];
}

/** All that follows the fold: files, notices, the dashboard, and the context's observer. Making it opens nothing. */
export class Outputs {
  readonly #openNotifier: ReturnType<typeof noticesOf>;
  #folder: Promise<ResultFolder> | undefined;
  #server: Promise<Dashboard | undefined> | undefined;
  #files: FileSink | undefined;
  #notifier: Notifier | undefined;
  /** The pace of a replay that runs in this process. */
  #pace: Pace | null = null;
  /** Through Kafka, the transport replaces it once it has found the pipeline. */
  steering: Steering | null = null;
  #hasWritten = false;
  #hasWholeResults = false;

  constructor(
    private readonly context: Context,
    private readonly options: OutputOptions,
  ) {
    this.#openNotifier = noticesOf(context, options);
  }

  /** Whether anybody looks at the totals before the end. */
  get isWatched(): boolean {
    return Boolean(this.isServed || this.context.observer.changed) || !this.#isHurried;
  }

  get isServed(): boolean {
    return this.options.serve ?? false;
  }

  get #isHurried(): boolean {
    return this.#pace?.speed === Infinity;
  }

  /** The result folder. The first call creates it, and locks it until the work ends. */
  folder(): Promise<ResultFolder> {
    const { out } = this.options;
    assert(out !== undefined, "a live history needs a result folder");
    this.#folder ??= openFolder(this.context, out);
    return this.#folder;
  }

  /** The first call starts the dashboard, or else `/healthz` and `/metrics` if a port is given. */
  serve(): Promise<Dashboard | undefined> {
    const { context, options } = this;
    this.#server ??= options.serve
      ? openDashboard(context, options, () => this.steering)
      : openHealth(context, options);
    return this.#server;
  }

  /** A replay replaces the folder's results. This refuses a folder or a port that is taken, before anything is counted. */
  async prepareReplay({ pace, files, warnings }: Replayed): Promise<void> {
    const { out, isDemo, serve } = this.options;
    this.#pace = pace;
    this.steering = { pace, steer: async (changed) => void Object.assign(pace, changed) };
    const folder = out === undefined ? undefined : await this.folder();
    folder?.checkReplaceable();
    if (isDemo) folder?.checkFreeForDemo();
    this.#hasWholeResults = folder !== undefined && saysComplete(folder.path);
    this.#keepWholeResults(warnings);
    // A paced replay replaces files as it goes. So its input is read once before, to see that it will not fail.
    for (const file of this.#hasWholeResults && !this.#isHurried ? files : []) {
      for await (const { warning } of file.rows()) {
        this.context.signal.throwIfAborted();
        if (warning) this.#keepWholeResults([warning]);
      }
    }
    if (serve) await this.serve();
  }

  /** Notices are saved with the fold, so its transport says how. Returns undefined if none are wanted. */
  notifyFrom(source: NoticeSource): Notifier | undefined {
    this.#notifier = this.#openNotifier?.(source);
    this.context.vitals.countUnsentNotices = () => this.#notifier?.unsent ?? null;
    return this.#notifier;
  }

  /**
   * Passes each change of the totals to every output, and resolves with the last totals once all are done. Files are
   * kept up to date, except during a replay at full speed. So if that fails, the earlier results stay as they were.
   */
  async follow<Shown extends Totals>(changes: Observable<Shown>): Promise<Shown | null> {
    const { context, options } = this;
    const dashboard = options.serve ? await this.serve() : undefined;
    const files = options.out === undefined ? undefined : new FileSink(await this.folder(), context, options);
    this.#files = files;
    const toWrite = (shared: Observable<Shown>): Observable<Shown> =>
      shared.pipe(
        skipWhile(() => this.#isHurried),
        tap(() => (this.#hasWritten = true)),
      );
    const all = changes.pipe(
      connect((shared) =>
        merge(
          shared.pipe(tap<Shown>(dashboard)),
          shared.pipe(tap<Shown>(context.observer.changed), ignoreElements()),
          files?.follow(toWrite(shared)) ?? EMPTY,
          this.#notifier?.follow(shared) ?? EMPTY,
          options.serve || !this.#isHurried ? followAlerts(context, shared, options.tellsAlerts ?? false) : EMPTY,
        ),
      ),
    );
    return lastValueFrom(all, { defaultValue: null });
  }

  /** Writes the files of a replay at full speed, if it came to its end. Returns the totals that the files show. */
  async finish(totals: Totals | null): Promise<Totals | null> {
    if (!totals || this.#hasWritten) return totals;
    if (this.context.signal.aborted) return null;
    if (this.#hasWholeResults) this.#keepWholeResults(warningsOf(totals));
    await this.#files?.writeAll(totals);
    return totals;
  }

  /** Incomplete results are written only where they replace no complete ones. */
  #keepWholeResults(warnings: readonly Warning[]): void {
    const cause = this.#hasWholeResults && warnings.find(({ code }) => code === "INCOMPLETE");
    if (!cause) return;
    const kept = `The earlier results in ${this.options.out} are kept; another --out gets those of what can be read.`;
    throw new BicistreamError("INPUT_INCOMPLETE", `The input is incomplete. ${cause.message} ${kept}`);
  }
}

/** Locks the result folder until the work ends. */
export async function openFolder(context: Context, out: string): Promise<ResultFolder> {
  const folder = await ResultFolder.open(out, context);
  context.defer(() => folder.close());
  return folder;
}

/** Makes the notifier from the options. No message here quotes a value, since any value may be a secret. */
export interface NoticeOptions extends LanguageOptions {
  readonly notify?: string;
  readonly notifyFile?: string;
  /** In minutes. */
  readonly notifyAfter?: number;
  readonly notifyOn?: readonly NoticeKind[];
  readonly notifyKeyFile?: string;
}

type OpenNotifier = (source: NoticeSource) => Notifier;

/** Checks the options at once, before anything is opened. Undefined if no notices are wanted. */
function noticesOf(context: Context, options: NoticeOptions): OpenNotifier | undefined {
  const { notify, notifyFile, notifyAfter = 0, notifyOn = NOTICE_KINDS, notifyKeyFile } = options;
  if (notify !== undefined && notifyFile !== undefined) {
    throw usage("Give --notify or --notify-file, but not both.");
  }
  const address = notifyFile === undefined ? notify : textNamedBy("--notify-file", notifyFile);
  if (address === undefined) return undefined;
  const key = secretOf("notify-key", notifyKeyFile)?.trim() || null;
  const receiver = new Receiver(address.trim(), key);
  const rules = { afterMs: notifyAfter * MINUTE_MS, kinds: notifyOn, language: options.lang };
  return (source) => new Notifier(receiver, rules, source, context);
}
