/** The sink of a live pipeline keeps a history too. After a `reset`, its folder holds the last copy. */
import { relative } from "node:path";
import { holdsLiveSource, type Pipeline } from "../../../control/pipeline.ts";
import { dateText } from "../../../domain/calendar.ts";
import { BicistreamError } from "../../../domain/errors.ts";
import { systemOf } from "../../../domain/settings.ts";
import type { ResultFolder } from "../../../sinks/folder/result-folder.ts";
import type { Totals } from "../../../state/totals.ts";
import { type StateOptions, stateFolderOf } from "../../options/shared.ts";

/**
 * Throws if this pipeline's results may not replace what the folder holds. Returns a function to call with the totals
 * before they are written. For a live pipeline, it marks the folder, so that no other command replaces the history.
 */
export async function historyKeeper(
  folder: ResultFolder,
  pipeline: Pipeline,
  options: StateOptions,
  signal: AbortSignal,
): Promise<(totals: Totals) => void> {
  if (!(await holdsLiveSource(pipeline.input, signal))) {
    folder.checkReplaceable();
    return () => {};
  }
  const { name, record, settings } = pipeline;
  const refusal = (what: string) =>
    new BicistreamError(
      "FOLDER_TAKEN",
      `The folder ${folder.path} holds ${what}. That may be the last copy, so it is left as it is. Use another --out, or move that folder.`,
    );
  if (folder.historyMark && folder.historyMark.pipeline !== record.id)
    throw refusal(`the live history of another pipeline, or of ${name} before a reset`);
  folder.checkFreeForHistory();

  return ({ trips, stock }) => {
    if (folder.keepsHistory) return;
    // A folder that has no mark yet does not name its pipeline, and a topic may have been emptied.
    const [earliest] = folder
      .namesIn("results")
      .flatMap((file) => /^st\w+-hours\/(.*)\.csv$/.exec(file)?.[1] ?? [])
      .sort();
    const days = [...trips.days, ...stock.days].map(({ day }) => dateText(day));
    if (earliest && !days.some((day) => day <= earliest))
      throw refusal(`a live history from ${earliest} on, and the pipeline ${name} does not reach back so far`);
    const state = relative(folder.path, stateFolderOf(options));
    folder.markHistory({ system: systemOf(settings), state, pipeline: record.id });
  };
}
