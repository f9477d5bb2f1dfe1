import { createReadStream } from "node:fs";
import { printable } from "../../common/safe-text.ts";
import { Calendar } from "../../domain/calendar.ts";
import { BicistreamError, usage } from "../../domain/errors.ts";
import {
  BICIMAD,
  isBicimad,
  isOfTables,
  type System,
  type SystemOptions,
  tableSystem,
  withOptions,
} from "../../domain/system.ts";
import type { Link } from "../../kafka/link.ts";
import { LiveFiles } from "../../producers/follow/files.ts";
import { follow } from "../../producers/follow/follow.ts";
import { statOf } from "../../producers/follow/listing.ts";
import { livePipe } from "../../producers/follow/pipe.ts";
import type { LiveSource, ReadOptions } from "../../producers/follow/step.ts";
import { liveTopic } from "../../producers/follow/topic.ts";
import { IN_MEMORY } from "../../producers/input/containers/in-memory.ts";
import { Globs } from "../../producers/input/containers/skip.ts";
import type { InputPath } from "../../producers/input/containers/walk.ts";
import type { FileOptions } from "../../producers/input/input.ts";
import { layoutsWith } from "../../producers/input/layouts/list.ts";
import type { Context } from "../context.ts";
import { assumedCounting, type CountingOptions, checkCounting, countingFor } from "../options/counting.ts";
import type { Held, Source } from "../run.ts";

export interface TripSourceOptions extends CountingOptions, FileOptions {}

/** A growing file, a folder, a pipe or a program's trips; or somebody's topic, with the way to its cluster. */
export type TripOrigin = { readonly path: InputPath } | { readonly topic: string; readonly link: Link };

/** Live trips. */
export function tripSource(context: Context, options: TripSourceOptions, from: TripOrigin): Source {
  const { log } = context;
  checkCounting(options);
  const layouts = layoutsWith(options.columns);
  const isInMemory = "path" in from && typeof from.path !== "string";

  return {
    kind: "trips",
    async open(held) {
      // The file of a watcher that has run before may be missing for a moment, while it is rotated.
      if (!held.system && "path" in from) requirePath(from.path);
      const system = systemOfTrips(options, held, isInMemory ? tableSystem(undefined, BICIMAD.timeZone) : BICIMAD);
      const counting = countingFor(
        { system, sources: [] },
        await assumedCounting(options, held.catalogue, log),
        options,
      );
      const onlyEmt = isBicimad(system) && !options.system;
      const { encoding, dateOrder, durationUnit } = options;
      const reading = { calendar: counting.calendar, onlyEmt, layouts, encoding, dateOrder, durationUnit, log };
      const records =
        "path" in from
          ? await recordsAt(from.path, reading, options.skip)
          : await liveTopic(from.link, from.topic, reading);
      context.vitals.alsoCheck(() => records.trouble);
      return { ...counting, kind: "trips", batches: (start) => follow(records, start.position, start) };
    },
  };
}

/** The system must be known before the first trip arrives, so it comes from the options or from an earlier run. */
function systemOfTrips(options: SystemOptions, held: Held, usual: System): System {
  const named = options.system === undefined ? null : tableSystem(options.system, BICIMAD.timeZone);
  const system = named ?? (held.system && isOfTables(held.system) ? held.system : usual);
  const timeZone = options.timeZone ?? held.timeZone ?? (isBicimad(system) ? system.timeZone : null);
  if (timeZone === null) throw usage("Live trips of a system other than BiciMAD need --time-zone.");
  return withOptions(system, { ...options, timeZone: new Calendar(timeZone).timeZone });
}

function requirePath(path: InputPath): void {
  if (typeof path !== "string" || path === "-" || statOf(path)) return;
  const hint = "The address of a GBFS feed begins with http:// or https://.";
  throw new BicistreamError("INPUT_MISSING", `${printable(path)} does not exist. ${hint}`);
}

async function recordsAt(path: InputPath, reading: ReadOptions, skip: readonly string[] = []): Promise<LiveSource> {
  if (typeof path !== "string") return livePipe(IN_MEMORY, path.stream, reading);
  const name = path === "-" ? "standard input" : printable(path);
  reading.log.info(`Following the trips in ${name}, in the time zone ${reading.calendar.timeZone}.`);
  if (path === "-") return livePipe(name, () => process.stdin, reading);
  const stats = statOf(path);
  if (stats && !stats.isFile() && !stats.isDirectory()) return livePipe(name, () => createReadStream(path), reading);
  return new LiveFiles(path, { ...reading, globs: await Globs.of(skip) });
}
