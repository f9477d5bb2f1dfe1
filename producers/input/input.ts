import type { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { type Content, NotData, verify } from "./containers/content.ts";
import { Spool } from "./containers/spool.ts";
import { unpack } from "./containers/unpack.ts";
import { filesAt } from "./containers/walk.ts";
import { openSource, type Source } from "./source.ts";

export type { Source } from "./source.ts";

export interface Input {
  readonly sources: readonly Source[];
  /** Frees the temporary copies of pipes and inner archives. */
  close(): Promise<void>;
}

export interface InputOptions {
  readonly calendar: Calendar;
  note(message: string): void;
}

/** Finds the trips and stock readings in files, folders, archives and `-`, reading only the start of each. */
export async function openInput(paths: readonly string[], options: InputOptions): Promise<Input> {
  const spool = new Spool();
  try {
    const sources: Source[] = [];
    for (const path of paths) {
      for await (const file of filesAt(path, spool, options.note)) {
        const before = sources.length;
        for await (const source of sourcesIn(file, spool, options)) sources.push(source);
        if (file.named && sources.length === before) throw nothingIn(file.name);
      }
    }
    if (sources.length === 0) throw nothingIn(paths.join(", ") || "the input");
    return { sources, close: () => spool.close() };
  } catch (error) {
    await spool.close();
    throw error;
  }
}

async function* sourcesIn(file: Content, spool: Spool, { calendar, note }: InputOptions): AsyncGenerator<Source> {
  for await (const content of unpack(file, spool)) {
    try {
      yield await openSource(content, calendar);
    } catch (error) {
      if (!(error instanceof NotData)) throw error;
      // Damage can make data look like something else, and must not pass for a file to skip.
      await verify(content);
      if (content.named) throw new BicistreamError(error.code, `${content.name} ${error.message}.`);
      note(`Skipped ${content.name}, which ${error.message}.`);
    }
  }
}

const nothingIn = (name: string) => new BicistreamError("INPUT_EMPTY", `No trip or stock reading is in ${name}.`);
