import { takeUntil, tap } from "rxjs";
import { aborted } from "../../common/tasks.ts";
import { awaitPipeline } from "../../control/open.ts";
import { withOwnTables } from "../../control/own-tables.ts";
import { assertNothingMissing, standingOf } from "../../control/standing.ts";
import { FileSink } from "../../sinks/files/file-sink.ts";
import { silenceOf } from "../../sinks/silence.ts";
import { registryOutlet } from "../../sinks/topics/outlets.ts";
import type { PaneFold } from "../../state/totals.ts";
import type { Context } from "../context.ts";
import { connect, sinkId } from "../options/connection.ts";
import { catalogueOf } from "../options/counting.ts";
import { givenLevels } from "../options/levels.ts";
import { type AnalysisOptions, loadOwnTables } from "../options/own-tables.ts";
import { type RegistryOptions, registryOf } from "../options/registry.ts";
import {
  type KafkaOptions,
  type LevelOptions,
  type ServerOptions,
  type StateOptions,
  stateFolderOf,
} from "../options/shared.ts";
import { type NoticeOptions, noticesOf } from "../outputs/notices.ts";
import { type Outcome, outcomeOf } from "../outputs/outcome.ts";
import { openFolder, openHealth, present } from "../outputs/outputs.ts";
import { choiceReader, shareChoices } from "../transports/choices.ts";
import { cachedFolds } from "../transports/folds.ts";
import { followPipeline } from "../transports/follow-panes.ts";
import { historyKeeper } from "../transports/history/of-sink.ts";

export interface SinkOptions
  extends AnalysisOptions,
    KafkaOptions,
    LevelOptions,
    NoticeOptions,
    RegistryOptions,
    ServerOptions,
    StateOptions {
  readonly stations?: string[];
  readonly parquet?: boolean;
  readonly untilDone?: boolean;
}

/** Writes a pipeline's results to files and topics. Returns null if it was stopped before there were results. */
export async function runSink(context: Context, options: SinkOptions): Promise<Outcome | null> {
  const { log, vitals, signal } = context;
  const { out, untilDone } = options;
  const levels = givenLevels(options);
  let fold: PaneFold | undefined;
  const notifier = noticesOf(context, options)?.({ commit: () => fold?.checkpoint(), findTrouble: silenceOf });
  const registry = registryOf(options);
  const catalogue = await catalogueOf(options, log);
  const ownTables = await loadOwnTables(options);
  const link = connect(context, options);
  const folder = await openFolder(context, out);
  // Whether any other folder may be used depends on the pipeline, which may not exist yet.
  if (folder.historyMark && !folder.historyMark.pipeline) folder.checkReplaceable();
  const files = new FileSink(folder, context, options);
  await openHealth(context, options);
  const pipeline = withOwnTables(await awaitPipeline(link, options.name, signal), ownTables, "sink");
  const keepHistory = await historyKeeper(folder, pipeline, options, signal);
  const folds = cachedFolds(context, pipeline, {
    chosen: options.state,
    usual: stateFolderOf({ out }),
    spareIf: ["STORE_LOCKED", "STORE_UNWRITABLE"],
  });
  await shareChoices(pipeline.control, { levels, catalogue, storedLevels: folds.levels }, log);
  const changes = followPipeline(pipeline, {
    vitals,
    readChoices: choiceReader(pipeline.control, log),
    async openFold(choices, startingOver) {
      notifier?.letGo();
      fold = await folds.open(choices, startingOver);
      return fold;
    },
    publishAs: sinkId(out),
    registry: registry && (await registryOutlet(pipeline, registry, signal)),
    lastReplay: (replays) => (untilDone ? replays.at(-1)?.id : undefined),
  });
  const totals = await present(context, changes.pipe(tap<PaneFold>(keepHistory), takeUntil(aborted(signal))), {
    files,
    notifier,
    tellsAlerts: false,
  });
  // This checkpoint comes after the last files and the last publication, so the next start repeats no work.
  totals?.checkpoint();
  if (!signal.aborted && !totals?.clock.complete) assertNothingMissing(await standingOf(pipeline));
  return totals && outcomeOf(totals);
}
