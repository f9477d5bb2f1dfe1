import { Calendar } from "../domain/calendar.ts";
import type { SystemOptions } from "../domain/system.ts";
import { type FeedOptions, openFeed } from "../producers/gbfs/open-feed.ts";
import { live } from "../producers/live.ts";
import type { Context } from "./context.ts";
import { type CountingOptions, countingOf, levelsOf } from "./counting.ts";
import { embedded } from "./embedded.ts";
import type { KafkaOptions, LevelOptions, ServerOptions } from "./options.ts";
import { openDashboard, openFiles, present } from "./outputs.ts";

export interface WatchOptions
  extends Omit<CountingOptions, "timeZone">,
    SystemOptions,
    LevelOptions,
    ServerOptions,
    Omit<KafkaOptions, "brokers"> {
  readonly brokers?: string[];
  readonly header?: readonly string[];
  readonly interval: number;
  readonly out: string;
}

/** Follows a live feed until the signal aborts: embedded, with files and the dashboard, or into Kafka. */
export async function runWatch(context: Context, options: WatchOptions, url: string): Promise<void> {
  const { log, vitals, signal } = context;
  const { brokers } = options;
  const levels = levelsOf(options);
  const feedOptions = feedOptionsOf(context, options);
  if (brokers) {
    const { watchIntoKafka } = await import("./watch-into-kafka.ts");
    return watchIntoKafka(context, { ...options, brokers }, url, feedOptions);
  }

  // Nothing is opened until the feed has said whose it is, except that the page tells why we are waiting for that.
  let dashboard: ReturnType<typeof openDashboard> | undefined;
  const serve = (trouble: () => string | null) => {
    vitals.findTrouble = trouble;
    dashboard ??= openDashboard(context, options, null);
    return dashboard;
  };
  const { system, news, trouble } = await openFeed(url, { ...feedOptions, onWait: serve });
  const counting = await countingOf({ ...options, timeZone: system.timeZone }, log);
  const files = await openFiles(context, options.out);
  const job = { ...counting, settings: { ...counting.settings, system }, levels, simulated: false, onBatch: () => {} };
  const changes = embedded(live(news()), { ...job, log, vitals, signal });
  await present(context, changes, { files, dashboard: await serve(trouble), tellsAlerts: true });
}

function feedOptionsOf({ log, signal }: Context, options: WatchOptions): FeedOptions {
  const { system, credit, header: headers, interval } = options;
  // The calendar refuses a mistyped zone before the feed is asked, and spells a good one as pipelines store it.
  const timeZone = options.timeZone === undefined ? undefined : new Calendar(options.timeZone).timeZone;
  return { system, credit, timeZone, headers, leastIntervalMs: interval * 1000, log, signal };
}
