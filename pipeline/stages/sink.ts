import { takeUntil } from "rxjs";
import { awaitPipeline } from "../../control/open.ts";
import { assertNothingMissing, standingOf } from "../../control/standing.ts";
import { aborted } from "../../domain/tasks.ts";
import { followPipeline } from "../../sinks/topics/follow-pipeline.ts";
import { connect, sinkId } from "../connection.ts";
import type { Context } from "../context.ts";
import { catalogueOf, levelsOf } from "../counting.ts";
import type { KafkaOptions, LevelOptions, ServerOptions } from "../options.ts";
import { type Outcome, outcomeOf } from "../outcome.ts";
import { openFiles, openHealth, present } from "../outputs.ts";

export interface SinkOptions extends KafkaOptions, LevelOptions, ServerOptions {
  readonly out: string;
  readonly stations?: string[];
  readonly untilDone?: boolean;
}

/** Writes a pipeline's results to files and topics. Null if it was stopped before there were any. */
export async function runSink(context: Context, options: SinkOptions): Promise<Outcome | null> {
  const { log, vitals, signal } = context;
  const { out, untilDone } = options;
  const levels = levelsOf(options);
  const catalogue = await catalogueOf(options, log);
  const link = connect(context, options);
  const files = await openFiles(context, out);
  await openHealth(context, options);
  const pipeline = await awaitPipeline(link, options.name, signal);
  const changes = followPipeline(pipeline, {
    ...{ levels, catalogue, vitals },
    publishAs: sinkId(out),
    lastReplay: (replays) => (untilDone ? replays.at(-1)?.id : undefined),
  });
  const totals = await present(context, changes.pipe(takeUntil(aborted(signal))), { files, tellsAlerts: false });
  if (!signal.aborted && !totals?.clock.complete) assertNothingMissing(await standingOf(pipeline));
  return totals && outcomeOf(totals);
}
