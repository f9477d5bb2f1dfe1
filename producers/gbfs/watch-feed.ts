import { defer, filter, finalize, type Observable, repeat, timer } from "rxjs";
import type { Calendar } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Log } from "../../domain/log.ts";
import { httpUrl } from "./download.ts";
import { type FeedRow, Poller } from "./poller.ts";

export interface WatchOptions {
  readonly calendar: Calendar;
  readonly log: Log;
  /** The floor under the feed's `ttl`. */
  readonly leastIntervalMs?: number;
}

const LIMITS = { timeoutMs: 15_000, mostBytes: 16_000_000 };

/**
 * Polls the GBFS feed whose discovery file is at `url` until unsubscribed, one batch per poll that has news.
 * Nothing that the feed does ends it: failures are logged and backed off from.
 */
export function watchFeed(
  url: string,
  { calendar, log, leastIntervalMs = 10_000 }: WatchOptions,
): Observable<FeedRow[]> {
  const discovery = httpUrl(url);
  // The address is not quoted, since it may hold a key.
  if (!discovery) throw new BicistreamError("USAGE", "Give the http:// or https:// address of the feed's gbfs.json.");

  return defer(() => {
    const stop = new AbortController();
    const surroundings = { ...LIMITS, log, leastIntervalMs, nowMs: Date.now, random: Math.random };
    const poller = new Poller(discovery, calendar, surroundings);
    return defer(() => poller.poll(stop.signal)).pipe(
      repeat({ delay: () => timer(poller.pauseMs) }),
      filter((rows) => rows.length > 0),
      finalize(() => stop.abort()),
    );
  });
}
