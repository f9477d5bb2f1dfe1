import { lastValueFrom, takeUntil } from "rxjs";
import { aborted } from "../domain/tasks.ts";
import { openFeed } from "../producers/gbfs/open-feed.ts";
import { live } from "../producers/live.ts";
import type { Context } from "./context.ts";
import { type CountingOptions, countingOf, levelsOf } from "./counting.ts";
import { embedded } from "./embedded.ts";
import type { KafkaOptions, LevelOptions, ServerOptions } from "./options.ts";
import { openDashboard, openFiles, present } from "./outputs.ts";

export interface WatchOptions extends CountingOptions, LevelOptions, ServerOptions, Omit<KafkaOptions, "brokers"> {
  readonly brokers?: string[];
  readonly interval: number;
  readonly out: string;
}

/** Follows a live feed until the signal aborts: embedded, with files and the dashboard, or into Kafka. */
export async function runWatch(context: Context, options: WatchOptions, url: string): Promise<void> {
  const { log, vitals, signal } = context;
  const { brokers, name, partitions } = options;
  const levels = levelsOf(options);
  const counting = await countingOf(options, log);
  const { timeZone } = counting.calendar;
  const opened = await openFeed(url, { timeZone, log, signal, leastIntervalMs: options.interval * 1000 });
  const feed = live(opened.news());

  if (!brokers) {
    vitals.findTrouble = opened.trouble;
    const files = await openFiles(context, options.out);
    const dashboard = await openDashboard(context, options, null);
    const changes = embedded(feed, { ...counting, levels, simulated: false, onBatch: () => {}, log, vitals, signal });
    await present(context, changes, { files, dashboard, tellsAlerts: true });
    return;
  }
  const [{ connect }, { openPipelineInput }, { publishLive }] = await Promise.all([
    import("./connection.ts"),
    import("../control/open.ts"),
    import("../producers/kafka/publish-live.ts"),
  ]);
  const link = connect(context, { ...options, brokers });
  const input = await openPipelineInput(link, { name, partitions, timeZone: counting.calendar.timeZone });
  log.info(`Publishing the feed to ${input.movements.name}.`);
  await lastValueFrom(publishLive(input, feed).pipe(takeUntil(aborted(signal))), { defaultValue: null });
}
