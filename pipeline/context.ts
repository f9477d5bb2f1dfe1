import { setMaxListeners } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Log } from "../common/log.ts";
import type { Calendar } from "../domain/calendar.ts";
import type { Tick } from "../domain/event.ts";
import type { Preview } from "../domain/results.ts";
import { type MendKind, Vitals } from "../domain/vitals.ts";
import type { AlertResult } from "../schemas/outputs.ts";
import type { Totals } from "../state/totals.ts";

/** An alert that has just opened or cleared. */
export interface AlertNews {
  readonly alert: AlertResult;
  /** The station's name, or its id in words. */
  readonly label: string;
}

/** Receives news while the work runs. The command's observer shows the news in the terminal. */
export interface Observer {
  /** Returns a function to call after each batch of a replay, with the batch's tick and its number of records. */
  progress(calendar: Calendar): (tick: Tick, records: number) => void;
  dashboardOpened(url: string): void;
  /** `live` is false for a replay, which can raise more alerts than anyone could read. */
  alerts(news: readonly AlertNews[], live: boolean): void;
  /** Gets the result of a dry run. */
  previewed(preview: Preview): void;
  /** Gets the totals after each change, before the files are written. */
  changed?(totals: Totals): void;
}

/** What a caller gives to every piece of work in `pipeline/`. */
export interface Context {
  readonly log: Log;
  readonly vitals: Vitals;
  /** Ends the work early. */
  readonly signal: AbortSignal;
  readonly observer: Observer;
  /** Registers a function to run when the work ends, even if it fails. The last one registered runs first. */
  defer(cleanUp: () => unknown): void;
}

/** Makes a context. `cleanUp` runs what the work has deferred. */
export function openContext(
  given: Pick<Context, "log" | "signal" | "observer">,
  pipeline: string | undefined,
): Context & { cleanUp(): Promise<void> } {
  const cleanUps: (() => unknown)[] = [];
  setMaxListeners(0, given.signal);
  const vitals = new Vitals(pipeline);
  return {
    ...given,
    log: countingMends(given.log, vitals),
    vitals,
    defer: (cleanUp) => cleanUps.unshift(cleanUp),
    async cleanUp() {
      for (const cleanUp of cleanUps)
        await (async () => cleanUp())().catch((err) => given.log.debug({ err }, "A clean-up failed"));
    },
  };
}

/** Every mend is a warning with the field `mend`, wherever it is made. */
function countingMends(log: Log, { mends }: Vitals): Log {
  const warn = (...parts: Parameters<Log["warn"]>) => {
    const { mend } = Object(parts[0]) as { mend?: MendKind };
    if (mend) mends[mend]++;
    log.warn(...parts);
  };
  return {
    debug: log.debug.bind(log),
    info: log.info.bind(log),
    warn: warn as Log["warn"],
    error: log.error.bind(log),
  };
}

/** A new folder that is removed when the work ends. */
export async function temporaryFolder({ defer }: Context, purpose: string): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), `bicistream-${purpose}-`));
  defer(() => rm(folder, { recursive: true, force: true }));
  return folder;
}
