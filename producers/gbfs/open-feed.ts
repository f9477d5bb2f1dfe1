import { setTimeout as sleep } from "node:timers/promises";
import type { Observable } from "rxjs";
import type { Log } from "../../common/log.ts";
import { printable } from "../../common/safe-text.ts";
import { task } from "../../common/tasks.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { creditLine, isSameSystem, type System } from "../../domain/system.ts";
import type { Trouble } from "../../domain/vitals.ts";
import { Access } from "./download.ts";
import { FeedFailure } from "./failure.ts";
import { type IdentityOptions, identify, wantedBy, withGiven } from "./identify.ts";
import { Poller } from "./poller.ts";
import type { FeedRow } from "./read/feed-reader.ts";
import { Schedule } from "./schedule.ts";

export interface FeedOptions extends IdentityOptions {
  readonly log: Log;
  readonly signal: AbortSignal;
  /** Each header is written `Name: value`. */
  readonly headers?: readonly string[] | undefined;
  /** The shortest time between polls, even if the feed's `ttl` is shorter. */
  readonly leastIntervalMs?: number;
  /**
   * Called each time that `openFeed` has to wait for the feed's server. Its argument is a function that gives the
   * reason.
   */
  readonly onWait?: (trouble: OpenFeed["trouble"]) => unknown;
}

export interface OpenFeed {
  readonly system: System;
  /**
   * Polls until unsubscribed, and emits one batch for each poll that has changes. After a failure, it logs the reason
   * and waits longer. `present` names the stations that were in the feed when it was last read. Any of them that is no
   * longer listed is marked as retired.
   */
  news(present?: Iterable<string>): Observable<FeedRow[]>;
  /** Why the feed gives nothing current, as when it is down or frozen. Null while all is well. */
  trouble(): Trouble | null;
}

const PATIENT_TRIES = 2;
const LIMITS = { timeoutMs: 15_000, mostBytes: 16_000_000 };

/**
 * Finds the GBFS feed at an address, and its system. If the address leads to no feed, this fails at once, unless a
 * system is `known`. In that case the address has worked before, and a watcher that starts at boot must wait until the
 * feed is back.
 */
export async function openFeed(address: string, options: FeedOptions): Promise<OpenFeed> {
  const { log, headers, known, signal, onWait, leastIntervalMs = 10_000 } = options;
  const access = new Access(address, headers);
  const context = { ...LIMITS, access, log, leastIntervalMs, nowMs: Date.now, random: Math.random };
  const label = `the feed at ${access.home.host}`;
  const schedule = new Schedule(label, { leastMs: 0, mostMs: 0 }, context);
  const down = (): Trouble | null => {
    if (!schedule.failures) return null;
    const { reason } = schedule.failures;
    const text = `The feed is down. Could not read ${label}: ${reason}.`;
    return { kind: "feed_never_answered", detail: `${access.home.host}: ${reason}`, text };
  };

  /** Tries once to identify the feed. Null means that it should be tried again. */
  const ask = async (stop: AbortSignal): Promise<System | null> => {
    if (schedule.failures) await sleep(schedule.pauseMs, undefined, { signal: stop });
    try {
      const system = await identify(options, context, (schedule.failures?.count ?? 0) < PATIENT_TRIES, stop);
      schedule.succeeded(0);
      return system;
    } catch (error) {
      stop.throwIfAborted();
      if (!(error instanceof FeedFailure)) throw error;
      // If the address once gave a temporary error, it was typed correctly, even if its server then disappears.
      if (!known && !error.temporary && !schedule.failures) {
        throw new BicistreamError("FEED", `Could not read ${label}: ${error.message}. Check the address.`);
      }
      schedule.failed(error);
      return null;
    }
  };

  let found = await ask(signal);
  let system = found ?? (known && withGiven(known, options));
  while (!system) {
    await onWait?.(down);
    found = await ask(signal);
    system = found;
  }
  const opened = system;
  log.info(printable(`Watching ${system.name}, in the time zone ${system.timeZone}. ${creditLine(system)}.`));

  /**
   * If the feed was down at the start, its system was assumed. This checks it, so that another city's stations cannot
   * get into the stored history.
   */
  const confirm = async (stop: AbortSignal): Promise<void> => {
    while (!found) found = await ask(stop);
    if (isSameSystem(opened, found)) return;
    const message = `This feed belongs to the system "${found.id}", but the data kept so far belongs to "${opened.id}".`;
    throw new BicistreamError("PIPELINE_MISMATCH", `${printable(message)} Give it an --out or a --name of its own.`);
  };

  let poller: Poller | null = null;
  return {
    system,
    trouble: () => down() ?? poller?.trouble ?? null,
    news: (present = []) =>
      task<FeedRow[]>(async (stop, emit) => {
        await confirm(stop);
        poller = new Poller({ timeZone: opened.timeZone, wanted: wantedBy(options), present }, context);
        for (;;) {
          const rows = await poller.poll(stop);
          if (rows.length > 0) emit(rows);
          await sleep(poller.pauseMs, undefined, { signal: stop });
        }
      }),
  };
}
