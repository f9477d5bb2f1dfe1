import type { Calendar } from "../../domain/calendar.ts";
import { type Catalogue, placesIn } from "../../domain/station.ts";
import { type FileOptions, type Input, openInput } from "../../producers/input/input.ts";
import { TemporaryStore } from "../../state/store/temporary-store.ts";
import type { Context } from "../context.ts";
import type { Job } from "../job.ts";
import { assumedCounting, type CountingOptions, countingFor } from "../options/counting.ts";
import { givenLevels, levelsOf } from "../options/levels.ts";
import type { LevelOptions } from "../options/shared.ts";

/** Opens the files that a command was given. They stay open until the command ends. */
export async function openSources(
  context: Context,
  paths: readonly string[],
  calendar: Calendar,
  files: FileOptions,
  catalogue?: Catalogue,
): Promise<Omit<Input, "close">> {
  const listedPlaces = async () => (catalogue ? placesIn(catalogue) : []);
  const input = await openInput(paths, { ...files, calendar, listedPlaces, note: (note) => context.log.warn(note) });
  for (const { code, message } of input.warnings) context.log.warn({ code }, message);
  context.defer(() => input.close());
  return input;
}

export interface JobOptions extends CountingOptions, LevelOptions, FileOptions {
  /** With brokers, the levels that are not given are the pipeline's. */
  readonly brokers?: readonly string[];
  readonly speed?: number;
  readonly simulated?: boolean;
}

/** The replay that a command's options and files describe, with its progress shown. */
export async function jobOf(context: Context, options: JobOptions, paths: readonly string[]): Promise<Job> {
  const { log, vitals, signal } = context;
  const levels = options.brokers ? givenLevels(options) : levelsOf(options);
  const assumed = await assumedCounting(options, log);
  const { sources, warnings, system, simulated } = await openSources(
    context,
    paths,
    assumed.calendar,
    options,
    assumed.catalogue,
  );
  const counting = countingFor({ system, sources }, assumed, options);
  const store = new TemporaryStore();
  context.defer(() => store.close());
  const pace = { speed: options.speed ?? Infinity, paused: false };
  const progress = context.observer.progress(counting.calendar);
  const onBatch: Job["onBatch"] = ({ tick, facts }) => progress(tick, facts.length);
  return {
    ...counting,
    sources,
    warnings,
    store,
    levels,
    pace,
    simulated: options.simulated || simulated,
    onBatch,
    log,
    vitals,
    signal,
  };
}
