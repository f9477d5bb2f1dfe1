import { pino } from "pino";
import { connect, EMPTY, lastValueFrom, merge, tap } from "rxjs";
import { placesIn } from "../domain/station.ts";
import { Vitals } from "../domain/vitals.ts";
import type { Consumer } from "../pipeline/job.ts";
import { assumedCounting, countingFor } from "../pipeline/options/counting.ts";
import { givenLevels, levelsOf } from "../pipeline/options/levels.ts";
import { embeddedReplay } from "../pipeline/transports/embedded.ts";
import { openInput } from "../producers/input/input.ts";
import { FileSink } from "../sinks/files/file-sink.ts";
import { ResultFolder } from "../sinks/folder/result-folder.ts";
import { TemporaryStore } from "../state/store/temporary-store.ts";
import type { Totals } from "../state/totals.ts";
import { checkOptions } from "./check-options.ts";
import type { Replay, ReplayOptions } from "./types.ts";
import { type Ending, endingOf, withUpdates } from "./updates.ts";

/** Starts the whole pipeline on these files and folders. Expected failures are `BicistreamError`s. */
export function replay(paths: readonly string[], options: ReplayOptions = {}): Replay {
  return withUpdates(options ?? {}, (emit) => run(paths, options, emit));
}

async function run(
  givenPaths: readonly string[],
  given: ReplayOptions,
  emit: (totals: Totals) => void,
): Promise<Ending> {
  const options = checkOptions(givenPaths, given);
  const { paths, speed, kafka, out, log = pino({ enabled: false }), signal = new AbortController().signal } = options;
  const levels = kafka ? givenLevels(options) : levelsOf(options);
  const savedCatalogue =
    kafka && (await (await import("./in-process.ts")).savedCatalogueIn(kafka, options, log, signal));
  const counting = await assumedCounting({ ...options, savedCatalogue }, log);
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
      simulated: input.simulated,
      vitals: new Vitals(),
      log,
      signal,
      onBatch() {},
    };
    const files = folder && new FileSink(folder, job, options);
    // At full speed the files are written once. A replay that fails then leaves the earlier results as they were.
    const rolling = speed === Infinity ? undefined : files;
    const consume: Consumer<Totals> = (changes) =>
      lastValueFrom(changes.pipe(connect((shared) => merge(shared.pipe(tap(emit)), rolling?.follow(shared) ?? EMPTY))));
    const running = kafka
      ? (await import("./in-process.ts")).inProcess(job, kafka, consume)
      : consume(embeddedReplay(job));
    const totals = await running.finally(() => signal.throwIfAborted());
    if (!rolling) await files?.writeAll(totals);
    const ending = endingOf(totals);
    for (const { code, message } of ending.warnings) log.warn({ code }, message);
    return ending;
  } finally {
    folder?.close();
    store.close();
    await input.close();
  }
}
