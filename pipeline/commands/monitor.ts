import { takeUntil, tap } from "rxjs";
import { aborted } from "../../common/tasks.ts";
import { awaitPipeline } from "../../control/open.ts";
import { silenceOf } from "../../sinks/silence.ts";
import type { Totals } from "../../state/totals.ts";
import type { Context } from "../context.ts";
import { connect } from "../options/connection.ts";
import { catalogueOf } from "../options/counting.ts";
import { givenLevels } from "../options/levels.ts";
import type { KafkaOptions, LevelOptions, ServerOptions } from "../options/shared.ts";
import { openDashboard, present } from "../outputs/outputs.ts";
import { choiceReader, shareChoices } from "../transports/choices.ts";
import { cachedFolds, cacheFolderOf } from "../transports/folds.ts";
import { followPipeline } from "../transports/follow-panes.ts";

export interface MonitorOptions extends KafkaOptions, LevelOptions, ServerOptions {
  readonly stations?: string[];
  readonly state?: string;
}

/** Serves the dashboard of a pipeline in Kafka until the signal aborts. */
export async function runMonitor(context: Context, options: MonitorOptions): Promise<void> {
  const { log, vitals, signal } = context;
  const levels = givenLevels(options);
  const catalogue = await catalogueOf(options, log);
  const link = connect(context, options);
  const dashboard = await openDashboard(context, options, null);
  const pipeline = await awaitPipeline(link, options.name, signal);
  const folds = cachedFolds(context, pipeline, {
    chosen: options.state,
    usual: cacheFolderOf(options.name),
    spareIf: ["STORE_LOCKED", "STORE_UNWRITABLE", "STORE_MISMATCH"],
  });
  await shareChoices(pipeline.control, { levels, catalogue }, log);
  let latest: Totals | undefined;
  vitals.findTrouble = () => link.client.trouble ?? (latest ? silenceOf(latest) : null);
  const changes = followPipeline(pipeline, {
    openFold: folds.open,
    readChoices: choiceReader(pipeline.control, log),
    vitals,
    publishAs: null,
    lastReplay: () => undefined,
  }).pipe(
    tap((totals) => (latest = totals)),
    takeUntil(aborted(signal)),
  );
  (await present(context, changes, { dashboard, tellsAlerts: true }))?.checkpoint();
}
