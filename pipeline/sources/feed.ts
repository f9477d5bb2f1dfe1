import { concat, defer, filter, firstValueFrom, takeUntil } from "rxjs";
import { aborted, task } from "../../common/tasks.ts";
import { Calendar } from "../../domain/calendar.ts";
import { usage } from "../../domain/errors.ts";
import type { Trouble } from "../../domain/vitals.ts";
import { type Batch, type Batches, live } from "../../producers/batches.ts";
import { checkSameFeed, earlierBatches, stampOf } from "../../producers/follow/earlier-readings.ts";
import { type OpenFeed, openFeed } from "../../producers/gbfs/open-feed.ts";
import type { FileOptions } from "../../producers/input/input.ts";
import type { Context } from "../context.ts";
import { assumedCounting, type CountingOptions, checkCounting, countingFor } from "../options/counting.ts";
import { givenFilters } from "../options/shared.ts";
import type { LiveStart, Source } from "../run.ts";
import { openFiles } from "./files.ts";

export interface FeedSourceOptions extends CountingOptions, FileOptions {
  readonly header?: readonly string[];
  /** In seconds. */
  readonly interval?: number;
  readonly history?: readonly string[];
}

/** The GBFS feed at an address, after the earlier readings of `--history`. */
export function feedSource(context: Context, options: FeedSourceOptions, address: string): Source {
  const { log, signal } = context;
  const { system, credit, header: headers, interval } = options;
  checkCounting(options);
  if (options.district) throw usage("A feed has its own station ids, so give the district's as --area.");
  if (givenFilters(options).some((name) => name !== "area"))
    throw usage("Filters choose among trips, and a feed has none. Only --area applies to it.");
  if (options.analysis?.length) throw usage("--analysis makes tables of trips, and a feed has none.");

  return {
    kind: "feed",
    async open(held, onWait) {
      const assumed = await assumedCounting(options, held.catalogue, log);
      // A known system keeps its zone by itself. The calendar spells a given zone as pipelines store it.
      const fixedZone = held.system ? undefined : (held.timeZone ?? undefined);
      const timeZone = options.timeZone === undefined ? fixedZone : assumed.calendar.timeZone;
      let trouble = (): Trouble | null => null;
      context.vitals.alsoCheck(() => trouble());
      const feed = await openFeed(address, {
        system,
        credit,
        headers,
        known: held.system ?? undefined,
        timeZone,
        leastIntervalMs: interval && interval * 1000,
        log,
        signal,
        onWait(why) {
          trouble = why;
          return onWait();
        },
      });
      trouble = feed.trouble;
      return {
        ...countingFor({ system: feed.system, sources: [] }, assumed, options),
        kind: "feed",
        batches: (start) => afterHistory(context, options, feed, start),
      };
    },
  };
}

/** The position says which histories were read completely, so that a restart does not read them again. */
function afterHistory(context: Context, options: FeedSourceOptions, feed: OpenFeed, start: LiveStart): Batches {
  const { log } = context;
  const { system, news } = feed;
  const { history: paths = [] } = options;
  // A station of the history that the feed no longer has is retired by the first poll.
  const stations = new Set(start.stations);

  return (publish) => {
    const earlier = task<Batch>(async (signal, emit) => {
      if (paths.length === 0) return;
      const stamp = stampOf(paths, options);
      if (stamp && start.position.get(`history/${stamp}`)) return log.info("This history was taken in before.");
      const { timeZone } = system;
      const reading = { ...options, timeZone, system: undefined, credit: undefined };
      const input = await openFiles(context, paths, new Calendar(timeZone), reading);
      const polls = news().pipe(filter((rows) => rows.some(({ kind }) => kind === "reading" || kind === "station")));
      await checkSameFeed(input, system, await firstValueFrom(polls.pipe(takeUntil(aborted(signal)))));
      log.info("Taking in the history. The feed is followed after that.");
      for await (const batch of earlierBatches(input.sources, stations, log)) {
        signal.throwIfAborted();
        await publish(batch);
        emit(batch);
      }
      if (stamp) start.position.set(`history/${stamp}`, true);
    });
    return concat(
      earlier,
      defer(() => live(news(stations))(publish)),
    );
  };
}
