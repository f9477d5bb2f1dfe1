/** The second half of the transport through Kafka: it folds a pipeline's panes, and publishes the results. */

import { createHash } from "node:crypto";
import { hostname } from "node:os";
import { relative, resolve } from "node:path";
import { takeUntil, tap } from "rxjs";
import { entry } from "../../common/collections.ts";
import { aborted } from "../../common/tasks.ts";
import { holdsLiveSource, type Pipeline } from "../../control/pipeline.ts";
import { assertNothingMissing, standingOf } from "../../control/standing.ts";
import { dateText } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { type Choices, systemOf } from "../../domain/settings.ts";
import type { Catalogue } from "../../domain/station.ts";
import { isOfTables, type System } from "../../domain/system.ts";
import type { InputFile } from "../../producers/input/source.ts";
import type { ResultFolder } from "../../sinks/folder/result-folder.ts";
import { silenceOf } from "../../sinks/silence.ts";
import { ownOutlets } from "../../sinks/topics/outlets.ts";
import type { RegistryClient } from "../../sinks/topics/registry-client.ts";
import type { Outlet } from "../../sinks/topics/topic-sink.ts";
import type { PaneFold, Totals } from "../../state/totals.ts";
import type { Context } from "../context.ts";
import { catalogueFor } from "../options/counting.ts";
import { givenLevels, type LevelOptions, type StateOptions, stateFolderOf } from "../options/shared.ts";
import type { Outputs } from "../outputs/outputs.ts";
import { choiceReader, shareChoices } from "./choices.ts";
import { type CachePlace, cachedFolds } from "./folds.ts";
import { type FollowOptions, followPipeline } from "./follow-panes.ts";

export interface FoldingOptions extends LevelOptions, Partial<StateOptions> {
  readonly registry?: RegistryClient | undefined;
}

interface SinkWork extends Pick<FollowOptions, "lastReplay" | "replayAgain" | "published"> {
  readonly pipeline: Pipeline;
  readonly catalogue: Catalogue;
  /** The outlets for a Schema Registry, if the sink must publish to those too. */
  readonly registry?: readonly Outlet[] | undefined;
  /** The files of a replay that this process runs. Its fold then needs no store that outlasts it. */
  readonly files?: readonly InputFile[] | undefined;
  /** Is called when the last pane is folded. */
  onEnd?(): void;
}

/** Lets the outputs follow the fold. Returns null if the work was stopped before there were results. */
export async function foldPanes(context: Context, options: FoldingOptions, outputs: Outputs, work: SinkWork) {
  const { log, vitals, signal } = context;
  const { out = ".", state } = options;
  const { pipeline, catalogue, files } = work;
  const keepHistory = files ? undefined : await historyKeeper(await outputs.folder(), pipeline, { out, state }, signal);
  const place: CachePlace = {
    chosen: state,
    usual: stateFolderOf({ out }),
    spareIf: ["STORE_LOCKED", "STORE_UNWRITABLE"],
  };
  const folds = cachedFolds(context, pipeline, files ? null : place);
  await shareChoices(pipeline.control, { levels: givenLevels(options), catalogue, storedLevels: folds.levels }, log);

  let fold: PaneFold | undefined;
  const findTrouble = (totals: Totals) => vitals.delays.find(({ trouble }) => trouble)?.trouble ?? silenceOf(totals);
  const notifier = outputs.notifyFrom({ commit: () => fold?.checkpoint(), findTrouble });
  const changes = followPipeline(pipeline, {
    ...work,
    vitals,
    publishAs: { id: sinkId(out), outlets: [...ownOutlets(pipeline), ...(work.registry ?? [])] },
    readChoices: withSurveys(systemOf(pipeline.settings), files, choiceReader(pipeline.control, log)),
    async openFold(choices, why) {
      notifier?.letGo();
      fold = await folds.open(choices, why);
      return fold;
    },
  });
  const totals = await outputs.follow(
    changes.pipe(tap<PaneFold>({ next: keepHistory, complete: work.onEnd }), takeUntil(aborted(signal))),
  );

  // This checkpoint comes after the last files and the last publication, so the next start repeats no work.
  totals?.checkpoint();
  if (!signal.aborted && (files || !totals?.clock.complete)) assertNothingMissing(await standingOf(pipeline));
  return totals;
}

/** Identifies a sink by its host and result folder, so a sink that is started again has the same id. */
const sinkId = (out: string): string =>
  createHash("sha256")
    .update(`${hostname()}:${resolve(out)}`)
    .digest("hex")
    .slice(0, 12);

/** Adds the stations that a replay's own tables describe to the pipeline's catalogue, as an embedded run does. */
function withSurveys(system: System, sources: SinkWork["files"], read: () => Promise<Choices>): typeof read {
  if (!sources || !isOfTables(system)) return read;
  const made = new Map<Choices, Choices>();
  return async () =>
    entry(made, await read(), ({ levels, catalogue }) => ({
      levels,
      catalogue: catalogueFor({ system, sources }, catalogue),
    }));
}

/**
 * Throws if this pipeline's results may not replace what the folder holds. Returns a function to call with the totals
 * before they are written. For a live pipeline, it marks the folder, so that no other command replaces the history:
 * after a `reset`, that is the last copy.
 */
async function historyKeeper(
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
