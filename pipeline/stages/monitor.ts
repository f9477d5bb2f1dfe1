import { takeUntil } from "rxjs";
import { awaitPipeline } from "../../control/open.ts";
import { aborted } from "../../domain/tasks.ts";
import { followPipeline } from "../../sinks/topics/follow-pipeline.ts";
import { connect } from "../connection.ts";
import type { Context } from "../context.ts";
import { catalogueOf, levelsOf } from "../counting.ts";
import type { KafkaOptions, LevelOptions, ServerOptions } from "../options.ts";
import { openDashboard, present } from "../outputs.ts";

export interface MonitorOptions extends KafkaOptions, LevelOptions, ServerOptions {
  readonly stations?: string[];
}

/** Serves the dashboard of a pipeline in Kafka until the signal aborts. */
export async function runMonitor(context: Context, options: MonitorOptions): Promise<void> {
  const { log, vitals, signal } = context;
  const levels = levelsOf(options);
  const catalogue = await catalogueOf(options, log);
  const link = connect(context, options);
  const dashboard = await openDashboard(context, options, null);
  const pipeline = await awaitPipeline(link, options.name, signal);
  const changes = followPipeline(pipeline, { levels, catalogue, vitals, publishAs: null, lastReplay: () => undefined });
  await present(context, changes.pipe(takeUntil(aborted(signal))), { dashboard, tellsAlerts: true });
}
