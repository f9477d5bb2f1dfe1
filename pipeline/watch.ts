import { existsSync } from "node:fs";
import { concat, filter, of } from "rxjs";
import { Calendar } from "../domain/calendar.ts";
import { BicistreamError } from "../domain/errors.ts";
import { areSameFilters, type Filters, filterChange } from "../domain/filters.ts";
import type { SystemOptions } from "../domain/system.ts";
import type { Trouble } from "../domain/trouble.ts";
import type { Feed } from "../producers/feed.ts";
import { type FeedOptions, openFeed } from "../producers/gbfs/open-feed.ts";
import { FileSink, type FileSinkOptions } from "../sinks/files/file-sink.ts";
import type { Context } from "./context.ts";
import { type CountingOptions, countingOf } from "./options/counting.ts";
import { levelsOf } from "./options/levels.ts";
import {
  type KafkaOptions,
  type LevelOptions,
  type ServerOptions,
  type StateOptions,
  stateFolderOf,
} from "./options/shared.ts";
import { type NoticeOptions, noticesOf, watcherAsSource } from "./outputs/notices.ts";
import { type Outputs, openDashboard, present } from "./outputs/outputs.ts";
import { type Destination, embedded } from "./transports/embedded.ts";
import { History } from "./transports/history/history.ts";
import { afterHistory, type HistoryOptions } from "./watch-history.ts";

export interface WatchOptions
  extends Omit<CountingOptions, "timeZone">,
    SystemOptions,
    HistoryOptions,
    LevelOptions,
    NoticeOptions,
    ServerOptions,
    StateOptions,
    Omit<KafkaOptions, "brokers"> {
  readonly brokers?: string[];
  readonly header?: readonly string[];
  readonly interval: number;
  readonly parquet?: boolean;
}

/** Follows a live feed until the signal aborts: embedded, with files and the dashboard, or into Kafka. */
export async function runWatch(context: Context, options: WatchOptions, url: string): Promise<void> {
  const { log, vitals } = context;
  const { brokers } = options;
  const feedOptions = feedOptionsOf(context, options);
  if (brokers) {
    const { watchIntoKafka } = await import("./watch-into-kafka.ts");
    return watchIntoKafka(context, { ...options, brokers }, url, feedOptions);
  }

  const openNotifier = noticesOf(context, options);
  // Only an existing history is opened before the feed, so that a mistyped address leaves no folder behind.
  const kept = [options.out, stateFolderOf(options)].some(existsSync) ? await History.open(context, options) : null;
  const levels = levelsOf(options, kept?.levels);
  // If the feed is down, the dashboard starts early, so that it can show why we are waiting.
  let dashboard: ReturnType<typeof openDashboard> | undefined;
  const serve = (trouble: () => Trouble | null) => {
    vitals.findTrouble = trouble;
    dashboard ??= openDashboard(context, options, null);
    return dashboard;
  };
  const known = kept?.system ?? undefined;
  const timeZone = feedOptions.timeZone ?? kept?.timeZone ?? undefined;
  const feed = await openFeed(url, { ...feedOptions, known, timeZone, onWait: serve });
  const { system, trouble } = feed;
  const history = kept ?? (await History.open(context, options));
  const savedCatalogue = await history.savedCatalogue();
  const counting = await countingOf({ ...options, timeZone: system.timeZone, savedCatalogue }, log);
  const destination = history.resume(system, counting, levels);
  const { settings, stockArea } = destination.fold;
  const stored = { ...settings.filters, area: stockArea };
  if (!areSameFilters(stored, settings.filters)) throw otherFilters(options.out, stored, settings.filters);
  const listed = destination.fold.stock.stations.flatMap(({ station, absent }) =>
    absent === "retired" ? [] : [station],
  );
  const { bookmarks } = destination.fold;
  const batches = afterHistory(context, options, feed, listed, {
    has: (name) => bookmarks.startingWith(name).length > 0,
    add: (name) => bookmarks.put(name, true),
  });
  const notifier = openNotifier?.(watcherAsSource(context, destination));
  await keepHistory(context, history, destination, batches, { dashboard: await serve(trouble), notifier }, options);
}

export const otherFilters = (out: string, stored: Filters, given: Filters): BicistreamError =>
  new BicistreamError(
    "STORE_MISMATCH",
    `The history in ${out} was counted with other filters (${filterChange(stored, given)[0]}); give the same ones, or use another --out.`,
  );

/** Folds a live source into a history, and keeps its files and the dashboard up to date, until the signal aborts. */
export async function keepHistory(
  context: Context,
  { folder }: History,
  destination: Destination,
  feed: Feed,
  outputs: Pick<Outputs, "dashboard" | "notifier">,
  options: FileSinkOptions,
): Promise<void> {
  const { fold } = destination;
  // What the store holds is shown at once, without waiting for news.
  const stored = of(fold).pipe(filter(({ version }) => version > 0));
  const changes = concat(stored, embedded(feed, destination, { ...context, onBatch() {} }));
  await present(context, changes, { files: new FileSink(folder, context, options), ...outputs, tellsAlerts: true });
}

function feedOptionsOf({ log, signal }: Context, options: WatchOptions): FeedOptions {
  const { system, credit, header: headers, interval } = options;
  // The calendar refuses a mistyped zone before the feed is asked, and spells a good one as pipelines store it.
  const timeZone = options.timeZone === undefined ? undefined : new Calendar(options.timeZone).timeZone;
  return { system, credit, timeZone, headers, leastIntervalMs: interval * 1000, log, signal };
}
