import type { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Place, Station } from "../../domain/station.ts";
import type { System, SystemOptions } from "../../domain/system.ts";
import type { Warning } from "../../domain/warning.ts";
import { Spool } from "./containers/disk.ts";
import { Globs, Skips } from "./containers/skip.ts";
import { unpack } from "./containers/unpack.ts";
import { filesAt, type InputPath } from "./containers/walk.ts";
import { Findings } from "./findings.ts";
import type { NamedColumns } from "./layouts/layout.ts";
import { layoutsWith } from "./layouts/list.ts";
import type { InputFile, Surveyed } from "./source.ts";
import type { InterpretationOptions } from "./values/interpretation.ts";

export type { InputFile } from "./source.ts";

export interface Input {
  readonly sources: readonly InputFile[];
  /** The system that the data belongs to, or null for BiciMAD. Its time zone replaces that of the given calendar. */
  readonly system: System | null;
  /** Whether the files say that they are simulated. Either all of them do, or none. */
  readonly simulated: boolean;
  /**
   * A `SKIPPED_FILE` for each file or archive member that may hold data and was not read, and an `INCOMPLETE` for each
   * loss that is known on opening. A file that is cut off says so later, in its last `RowBatch`.
   */
  readonly warnings: readonly Warning[];
  /** Frees the temporary copies of pipes and inner archives. */
  close(): Promise<void>;
}

/** The user's options about the files. They are plain data, because they are also sent to the reader thread. */
export interface FileOptions extends SystemOptions, InterpretationOptions {
  /** Globs of files, folders and archive members to leave out. */
  readonly skip?: readonly string[];
  readonly columns?: NamedColumns;
  /** The encoding of the text files, in any of iconv-lite's names. Without it, UTF-8, UTF-16 and Windows-1252 are read. */
  readonly encoding?: string | undefined;
  /** Set only if the user chose a time zone. It overrides the zone that a feed states. */
  readonly timeZone?: string;
}

export interface InputOptions extends FileOptions {
  readonly calendar: Calendar;
  /** The places in the `--stations` files. They give the time zone of a table that has no places of its own. */
  readonly listedPlaces?: () => Promise<readonly Place[]>;
  /** Gives the surveys that another thread has made, so that the reader thread need not make them again. */
  readonly surveyed?: Surveyed;
  /** Logs a message about something that does not affect the results. */
  note(message: string): void;
}

/** Finds the trips and stock readings in files, folders, archives and `-`, reading only the start of each. */
export async function openInput(paths: readonly InputPath[], options: InputOptions): Promise<Input> {
  const spool = new Spool();
  const globs = await Globs.of(options.skip ?? []);
  const skips = new Skips(globs, options.note);
  // The clock is read once, so that every reading of a file rejects the same rows.
  const findings = new Findings({ ...options, nowMs: Date.now(), layouts: layoutsWith(options.columns), spool, skips });
  try {
    for (const path of paths) {
      for await (const file of filesAt(path, spool, skips)) {
        const before = { used: findings.count + skips.leftOut, warnings: skips.warnings.length };
        for await (const content of unpack(file, spool, skips, skips.damaged)) {
          await findings.add({ ...content, encoding: options.encoding });
        }
        const useless = findings.count + skips.leftOut === before.used;
        if (file.named && useless) throw nothingIn(file.name, skips.warnings[before.warnings]);
      }
    }
    for (const glob of globs.unused) options.note(`--skip ${glob} matches no file.`);
    const { sources, system } = await findings.settle();
    if (sources.length === 0) throw nothingIn(paths.join(", ") || "the input", skips.warnings[0]);
    return { sources, system, simulated: areSimulated(sources), warnings: skips.warnings, close: () => spool.close() };
  } catch (error) {
    await spool.close();
    throw error;
  }
}

function areSimulated(sources: readonly InputFile[]): boolean {
  const simulated = sources.find((source) => source.simulated);
  const real = sources.find((source) => !source.simulated);
  if (!simulated || !real) return !real;
  const message = `${simulated.name} is simulated, and ${real.name} is not. Give each kind a run of its own.`;
  throw new BicistreamError("INPUT_MIXED", message);
}

const nothingIn = (name: string, skipped?: Warning) =>
  new BicistreamError(
    skipped?.code === "INCOMPLETE" ? "INPUT_UNREADABLE" : "INPUT_EMPTY",
    `No trip or stock reading is in ${name}. ${skipped?.message ?? ""}`.trimEnd(),
  );

/** The stations of the tables of trips, which are known before any trip is read. */
export const surveyedIn = (sources: readonly InputFile[]): Station[] =>
  sources.flatMap(({ survey }) => [...(survey?.stations.values() ?? [])]);
