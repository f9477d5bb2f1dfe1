import { concat, defer, filter, firstValueFrom, takeUntil } from "rxjs";
import { aborted, task } from "../common/tasks.ts";
import { Calendar } from "../domain/calendar.ts";
import type { Batch, Feed } from "../producers/feed.ts";
import { checkSameFeed, earlierBatches, stampOf } from "../producers/follow/earlier-readings.ts";
import type { OpenFeed } from "../producers/gbfs/open-feed.ts";
import type { FileOptions } from "../producers/input/input.ts";
import { live } from "../producers/live.ts";
import type { Context } from "./context.ts";
import { openSources } from "./sources/files.ts";

export interface HistoryOptions extends FileOptions {
  readonly history?: readonly string[];
}

/** Records which histories a watcher has read completely, so that a restart does not read them again. */
interface Receipts {
  has(name: string): boolean | Promise<boolean>;
  add(name: string): unknown;
}

/**
 * Publishes the earlier readings of `--history`, and then follows the GBFS feed. `present` names the stations that the
 * feed had when it was last polled.
 */
export function afterHistory(
  context: Context,
  options: HistoryOptions,
  { system, news }: OpenFeed,
  present: Iterable<string>,
  receipts: Receipts,
): Feed {
  const { log } = context;
  const { history: paths = [], columns, skip } = options;
  // A station of the history that the feed no longer has is retired by the first poll.
  const stations = new Set(present);

  return (publish) => {
    const earlier = task<Batch>(async (signal, emit) => {
      if (paths.length === 0) return;
      const stamp = stampOf(paths, options);
      if (stamp && (await receipts.has(`history/${stamp}`))) return log.info("This history was taken in before.");
      const { timeZone } = system;
      const input = await openSources(context, paths, new Calendar(timeZone), { columns, skip, timeZone });
      const polls = news().pipe(filter((rows) => rows.some(({ kind }) => kind === "reading" || kind === "station")));
      await checkSameFeed(input, system, await firstValueFrom(polls.pipe(takeUntil(aborted(signal)))));
      log.info("Taking in the history. The feed is followed after that.");
      for await (const batch of earlierBatches(input.sources, stations, log)) {
        signal.throwIfAborted();
        await publish(batch);
        emit(batch);
      }
      if (stamp) await receipts.add(`history/${stamp}`);
    });
    return concat(
      earlier,
      defer(() => live(news(stations))(publish)),
    );
  };
}
