import type { LevelOptions } from "../cli/options/groups.ts";
import type { Session } from "../cli/session.ts";
import { showProgress } from "../cli/terminal/progress.ts";
import type { Calendar } from "../domain/calendar.ts";
import { openInput, type Source } from "../producers/input/input.ts";
import { type CountingOptions, countingOf, levelsOf } from "./counting.ts";
import type { Job } from "./job.ts";

/** The data in the files that a command was given. It stays open until the command ends. */
export async function openSources(
  session: Session,
  paths: readonly string[],
  calendar: Calendar,
): Promise<readonly Source[]> {
  const input = await openInput(paths, { calendar, note: (note) => session.log.warn(note) });
  session.defer(() => input.close());
  return input.sources;
}

export interface JobOptions extends CountingOptions, LevelOptions {
  readonly speed?: number;
  readonly simulated?: boolean;
}

/** The replay that a command's options and files describe, with its progress shown. */
export async function jobOf(session: Session, options: JobOptions, paths: readonly string[]): Promise<Job> {
  const { log, vitals, signal } = session;
  const levels = levelsOf(options);
  const counting = await countingOf(options, log);
  const sources = await openSources(session, paths, counting.calendar);
  const pace = { speed: options.speed ?? Infinity, paused: false };
  const onBatch = showProgress(session, counting.calendar);
  return { ...counting, sources, levels, pace, simulated: options.simulated ?? false, onBatch, log, vitals, signal };
}
