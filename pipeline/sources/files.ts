import { type Calendar, DAY_MS } from "../../domain/calendar.ts";
import { type Catalogue, placesIn } from "../../domain/station.ts";
import type { InputPath } from "../../producers/input/containers/walk.ts";
import { type FileOptions, type Input, openInput } from "../../producers/input/input.ts";
import type { FileReading } from "../../producers/replay/timeline.ts";
import type { Context } from "../context.ts";
import { assumedCounting, type CountingOptions, checkCounting, countingFor } from "../options/counting.ts";
import type { Held, OpenFiles, Source } from "../run.ts";

export interface ReplaySourceOptions extends CountingOptions, FileOptions {
  readonly speed?: number;
  /** A local date and time, as milliseconds since 1970 on a local clock. */
  readonly startAt?: number;
  readonly simulated?: boolean;
}

/** A replay of files. `reading` is given if another thread has begun to read them. */
export function fileSource(
  context: Context,
  options: ReplaySourceOptions,
  paths: readonly InputPath[],
  reading: FileReading | null = null,
) {
  checkCounting(options);
  return {
    kind: "files",
    async open(held: Held): Promise<OpenFiles> {
      const assumed = await assumedCounting(options, held.catalogue, context.log);
      const input = await openFiles(context, paths, assumed.calendar, options, assumed.catalogue);
      const counting = countingFor(input, assumed, options);
      const progress = context.observer.progress(counting.calendar);
      const {
        columns,
        durationUnit,
        dateOrder,
        encoding,
        from,
        startAt = from === undefined ? undefined : from * DAY_MS,
      } = options;
      return {
        ...counting,
        kind: "files",
        files: input.sources,
        warnings: input.warnings,
        simulated: options.simulated || input.simulated,
        pace: { speed: options.speed ?? Infinity, paused: false },
        startAtMs: startAt === undefined ? undefined : counting.calendar.instantOf(startAt),
        readWith: JSON.stringify({
          columns: columns && Object.entries(columns).sort(),
          durationUnit,
          dateOrder,
          encoding,
        }),
        reading,
        onBatch: ({ tick, facts }) => progress(tick, facts.length),
      };
    },
  } satisfies Source;
}

/** Opens the files that the user named. They stay open until the work ends. */
export async function openFiles(
  context: Context,
  paths: readonly InputPath[],
  calendar: Calendar,
  options: FileOptions,
  catalogue?: Catalogue,
): Promise<Omit<Input, "close">> {
  const listedPlaces = async () => (catalogue ? placesIn(catalogue) : []);
  const input = await openInput(paths, { ...options, calendar, listedPlaces, note: (note) => context.log.warn(note) });
  for (const { code, message } of input.warnings) context.log.warn({ code }, message);
  context.defer(() => input.close());
  return input;
}
