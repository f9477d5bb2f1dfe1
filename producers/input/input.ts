import type { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Warning } from "../../domain/warning.ts";
import { type Content, NotData, verify } from "./containers/content.ts";
import { Globs } from "./containers/globs.ts";
import { Skips } from "./containers/skip.ts";
import { Spool } from "./containers/spool.ts";
import { unpack } from "./containers/unpack.ts";
import { filesAt } from "./containers/walk.ts";
import { openSource, type Source } from "./source.ts";

export type { Source } from "./source.ts";

export interface Input {
  readonly sources: readonly Source[];
  /** One for each file or member that may be data and was not read. */
  readonly warnings: readonly Warning[];
  /** Frees the temporary copies of pipes and inner archives. */
  close(): Promise<void>;
}

/** What the user says of the files. It is plain data, because the reader thread needs it too. */
export interface FileOptions {
  /** Globs of files, folders and archive members to leave out. */
  readonly skip?: readonly string[];
}

export interface InputOptions extends FileOptions {
  readonly calendar: Calendar;
  /** For what is worth a line in the log and casts no doubt on the results. */
  note(message: string): void;
}

/** Finds the trips and stock readings in files, folders, archives and `-`, reading only the start of each. */
export async function openInput(paths: readonly string[], options: InputOptions): Promise<Input> {
  const spool = new Spool();
  const globs = await Globs.of(options.skip ?? []);
  const skips = new Skips(globs, options.note);
  try {
    const sources: Source[] = [];
    for (const path of paths) {
      for await (const file of filesAt(path, spool, skips)) {
        const before = { sources: sources.length, leftOut: skips.leftOut, warnings: skips.warnings.length };
        for await (const source of sourcesIn(file, spool, skips, options)) sources.push(source);
        const useless = sources.length === before.sources && skips.leftOut === before.leftOut;
        if (file.named && useless) throw nothingIn(file.name, skips.warnings[before.warnings]);
      }
    }
    for (const glob of globs.unused) options.note(`--skip ${glob} matches no file.`);
    if (sources.length === 0) throw nothingIn(paths.join(", ") || "the input", skips.warnings[0]);
    return { sources, warnings: skips.warnings, close: () => spool.close() };
  } catch (error) {
    await spool.close();
    throw error;
  }
}

async function* sourcesIn(file: Content, spool: Spool, skips: Skips, options: InputOptions): AsyncGenerator<Source> {
  for await (const content of unpack(file, spool, skips)) {
    try {
      yield await openSource(content, options.calendar);
    } catch (error) {
      if (!(error instanceof NotData)) throw error;
      // Damage can make data look like something else, and must not pass for a file to skip.
      await verify(content);
      if (content.named) throw new BicistreamError(error.code, `${content.name} ${error.message}.`);
      skips.notData(content.name, error.message);
    }
  }
}

const nothingIn = (name: string, skipped?: Warning) =>
  new BicistreamError("INPUT_EMPTY", `No trip or stock reading is in ${name}. ${skipped?.message ?? ""}`.trimEnd());
