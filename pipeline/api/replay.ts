import { pino } from "pino";
import { connect, EMPTY, lastValueFrom, merge, Subject, tap } from "rxjs";
import type { Ledger } from "../../domain/results.ts";
import { placesIn } from "../../domain/station.ts";
import { Vitals } from "../../domain/vitals.ts";
import type { Warning } from "../../domain/warning.ts";
import { openInput } from "../../producers/input/input.ts";
import type { Result } from "../../schemas/outputs.ts";
import { FileSink } from "../../sinks/files/file-sink.ts";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { alertResult, resultsSince } from "../../sinks/results.ts";
import { warningsOf } from "../../sinks/warnings.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";
import type { Totals } from "../../state/totals.ts";
import { assumedCounting, countingFor, levelsOf } from "../counting.ts";
import { embeddedReplay } from "../embedded.ts";
import type { Consumer } from "../job.ts";
import { failIfStrict } from "../strict.ts";
import { checkOptions } from "./check-options.ts";
import type { AlertUpdate, Replay, ReplayOptions } from "./types.ts";

/** Starts the whole pipeline on these files and folders. Expected failures are `BicistreamError`s. */
export function replay(paths: readonly string[], options: ReplayOptions = {}): Replay {
  const results = new Subject<Result>();
  const alerts = new Subject<AlertUpdate>();
  let version = 0;
  const emit = (totals: Totals) => {
    if (results.observed)
      for (const day of resultsSince(totals, version)) for (const result of day) results.next(result);
    for (const { alert, withdrawn } of alerts.observed ? [...totals.alertChangesSince(version)].flat() : []) {
      const result = alertResult(alert, totals.calendar);
      alerts.next(withdrawn ? { ...result, state: "withdrawn" } : result);
    }
    version = totals.version;
  };

  const ended = run(paths, options, emit);
  const done = ended.then((outcome) => {
    failIfStrict(options ?? {}, outcome.warnings);
    return outcome.ledger;
  });
  const warnings = ended.then((outcome) => outcome.warnings);
  // A caller who awaits only `done` must not be left with an unhandled rejection.
  warnings.catch(() => {});
  for (const subject of [results, alerts]) {
    done.then(
      () => subject.complete(),
      (error: unknown) => subject.error(error),
    );
  }
  return { results: results.asObservable(), alerts: alerts.asObservable(), warnings, done };
}

async function run(
  givenPaths: readonly string[],
  given: ReplayOptions,
  emit: (totals: Totals) => void,
): Promise<{ ledger: Ledger; warnings: Warning[] }> {
  const options = checkOptions(givenPaths, given);
  const { paths, speed, kafka, out, log = pino({ enabled: false }), signal = new AbortController().signal } = options;
  const levels = levelsOf(options);
  const counting = await assumedCounting(options, log);
  const input = await openInput(paths, {
    ...options,
    calendar: counting.calendar,
    listedPlaces: async () => placesIn(counting.catalogue),
    note: (note) => log.warn(note),
  });
  const store = new TemporaryStore();
  let folder: ResultFolder | undefined;
  try {
    folder = out === undefined ? undefined : await ResultFolder.open(out);
    folder?.checkReplaceable();
    const pace = { speed, paused: false };
    const job = {
      ...countingFor(input, counting, options),
      sources: input.sources,
      warnings: input.warnings,
      store,
      levels,
      pace,
      simulated: false,
      vitals: new Vitals(),
      log,
      signal,
      onBatch() {},
    };
    const files = folder && new FileSink(folder, job, options.lang);
    const consume: Consumer<Totals> = (changes) =>
      lastValueFrom(changes.pipe(connect((shared) => merge(shared.pipe(tap(emit)), files?.follow(shared) ?? EMPTY))));
    const running = kafka
      ? (await import("./in-process.ts")).inProcess(job, kafka, consume)
      : consume(embeddedReplay(job));
    const totals = await running.finally(() => signal.throwIfAborted());
    const warnings = warningsOf(totals);
    for (const { code, message } of warnings) log.warn({ code }, message);
    return { ledger: totals.ledger, warnings };
  } finally {
    folder?.close();
    store.close();
    await input.close();
  }
}
