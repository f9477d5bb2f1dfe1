import { pino } from "pino";
import { connect, EMPTY, lastValueFrom, merge, Subject, tap } from "rxjs";
import { DEFAULT_LEVELS } from "../../domain/alert.ts";
import { DEFAULT_TIME_ZONE, parseDate } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Ledger } from "../../domain/results.ts";
import { Vitals } from "../../domain/vitals.ts";
import type { Warning } from "../../domain/warning.ts";
import { openInput } from "../../producers/input/input.ts";
import type { Result } from "../../schemas/outputs.ts";
import { FileSink } from "../../sinks/files/file-sink.ts";
import { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { AlertChanges } from "../../state/alert-changes.ts";
import { alertResult, resultsSince } from "../../state/results.ts";
import type { Totals } from "../../state/totals.ts";
import { warningsOf } from "../../state/warnings.ts";
import { type CountingOptions, countingOf, levelsOf } from "../counting.ts";
import { embeddedReplay } from "../embedded.ts";
import type { Consumer } from "../job.ts";
import type { AlertUpdate, Replay, ReplayOptions } from "./types.ts";

/** Starts the whole pipeline on these files and folders. Expected failures are `BicistreamError`s. */
export function replay(paths: readonly string[], options: ReplayOptions = {}): Replay {
  const results = new Subject<Result>();
  const alerts = new Subject<AlertUpdate>();
  const alertChanges = new AlertChanges();
  let version = 0;
  const emit = (totals: Totals) => {
    if (results.observed)
      for (const day of resultsSince(totals, version)) for (const result of day) results.next(result);
    version = totals.version;
    for (const { before, after } of alertChanges.take(totals)) {
      const alert = alertResult((after ?? before)!, totals.calendar);
      alerts.next(after ? alert : { ...alert, state: "withdrawn" });
    }
  };

  const ended = run(paths, options, emit);
  const done = ended.then(({ ledger }) => ledger);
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
  paths: readonly string[],
  options: ReplayOptions,
  emit: (totals: Totals) => void,
): Promise<{ ledger: Ledger; warnings: Warning[] }> {
  const { speed = "max", kafka, out, log = pino({ enabled: false }), signal = new AbortController().signal } = options;
  if (speed !== "max" && !(speed > 0)) throw new BicistreamError("USAGE", 'The speed must be above 0, or "max".');
  const levels = levelsOf({ ...DEFAULT_LEVELS, ...options.levels });
  const counting = await countingOf(countingOptions(options), log);
  const input = await openInput(paths, { ...options, calendar: counting.calendar, note: (note) => log.warn(note) });
  let folder: ResultFolder | undefined;
  try {
    folder = out === undefined ? undefined : await ResultFolder.open(out);
    const pace = { speed: speed === "max" ? Infinity : speed, paused: false };
    const job = {
      ...counting,
      sources: input.sources,
      warnings: input.warnings,
      levels,
      pace,
      simulated: false,
      vitals: new Vitals(),
      log,
      signal,
      onBatch() {},
    };
    const files = folder && new FileSink(folder, job);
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
    await input.close();
  }
}

function countingOptions({ filters = {}, stations, timeZone = DEFAULT_TIME_ZONE }: ReplayOptions): CountingOptions {
  const codes = (list?: readonly number[]) => list && [...new Set(list)].sort((a, b) => a - b);
  const day = (text?: string) => {
    const parsed = text === undefined ? undefined : parseDate(text);
    if (parsed === null) throw new BicistreamError("USAGE", `"${text}" is not a date such as 2020-04-22.`);
    return parsed;
  };
  return {
    timeZone,
    stations,
    userType: codes(filters.userTypes),
    age: codes(filters.ageRanges),
    origin: codes(filters.origins),
    district: filters.districts && [...filters.districts],
    season: filters.season,
    from: day(filters.from),
    to: day(filters.to),
    maxStation: filters.maxStation,
    minDuration: filters.minDurationS,
    maxDuration: filters.maxDurationS,
  };
}
