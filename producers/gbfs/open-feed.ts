import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Observable } from "rxjs";
import { httpUrl, RequestFailure } from "../../common/http.ts";
import type { Log } from "../../common/log.ts";
import { printable } from "../../common/safe-text.ts";
import { task } from "../../common/tasks.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { isSameSystem, type System, type SystemOptions, withOptions } from "../../domain/system.ts";
import type { Trouble } from "../../domain/vitals.ts";
import { isSameZone } from "../../domain/zone.ts";
import { creditIn } from "../../messages/data/index.ts";
import { timeZoneAt } from "../time-zone.ts";
import { discover } from "./discovery.ts";
import { Access, download } from "./download.ts";
import { Poller } from "./poller.ts";
import { type Envelope, entriesOf, type FileName, NotGbfs } from "./read/documents.ts";
import type { FeedRow } from "./read/feed-reader.ts";
import { informationEntry, systemInformationOf } from "./read/information-entry.ts";
import { type PollContext, Schedule } from "./schedule.ts";
import { Spacing } from "./spacing.ts";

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

/** How often a watcher that has a system already waits for the feed to confirm it. */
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
  const context = {
    ...LIMITS,
    access,
    spacing: new Spacing(),
    log,
    leastIntervalMs,
    nowMs: Date.now,
    random: Math.random,
  };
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
      const mayAssume = known ? (schedule.failures?.count ?? 0) >= PATIENT_TRIES : isDescribed(options);
      const system = await identify(options, context, mayAssume, stop);
      schedule.succeeded(0);
      return system;
    } catch (error) {
      stop.throwIfAborted();
      if (!(error instanceof RequestFailure)) throw error;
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
  log.info(printable(`Watching ${system.name}, in the time zone ${system.timeZone}. ${creditIn("en", system)}.`));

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

export interface IdentityOptions extends SystemOptions {
  /** The system of the data that is kept already, if any. */
  readonly known?: System | null | undefined;
}

/** An id for a feed with no `system_id`. A path may hold a key, so only a digest of it is kept. */
function addressId({ host, pathname }: URL): string {
  const folder = pathname.replace(/\/([^/]*\.json)?$/, "");
  return `${host}/${createHash("sha256").update(folder).digest("hex").slice(0, 8)}`;
}

const isDescribed = ({ system, timeZone }: SystemOptions) => system !== undefined && timeZone !== undefined;

const wantedBy = ({ system, known }: IdentityOptions): string[] => [system ?? [], known?.id ?? []].flat();

/** Applies the user's options. If `--system` only chose an id from a manifest, the feed's own name is kept. */
const withGiven = (system: System, options: SystemOptions, id: string | null = system.id): System =>
  withOptions(system, { ...options, system: options.system === id ? undefined : options.system });

/**
 * Finds out which system a feed belongs to. Throws a `RequestFailure` if the feed cannot be reached, or if a file that
 * describes the system is out of order. We would have to guess an id or a time zone, and the guess would be stored for
 * good. With `mayAssume`, the stored system or the options stand in for that file.
 */
async function identify(
  options: IdentityOptions,
  context: PollContext,
  mayAssume: boolean,
  stop: AbortSignal,
): Promise<System> {
  const { access, log } = context;
  const { urls, dataset, guessed } = await discover(context, wantedBy(options), stop);

  let outOfOrder = false;
  const optional = async <Content>(name: FileName, read: (file: Envelope) => Content) => {
    const url = urls[name];
    let file: Envelope | undefined;
    try {
      file = url && (await download(url, context, stop)).envelope;
      return file ? read(file) : null;
    } catch (error) {
      if (!(error instanceof RequestFailure) || stop.aborted) throw error;
      // The feed lacks it if the server or the file says so, or if something else is at an address that we only guessed.
      if (!error.temporary && (error.reply || file || (guessed && error instanceof NotGbfs))) return null;
      outOfOrder = true;
      if (mayAssume) return null;
      const remedy = options.known ? "" : ". To start without that file, give --system and --time-zone";
      throw new RequestFailure(`${name}: ${error.message}${remedy}`, true, error.reply);
    }
  };

  const declared = await optional("system_information", systemInformationOf);
  if (outOfOrder && options.known) return withGiven(options.known, options);
  const id = declared?.id ?? dataset ?? addressId(access.home);
  // A feed that was first known by its address stays the same system when it starts to give an id.
  const isKnown = [id, addressId(access.home)].some((id) => options.known && isSameSystem(options.known, { id }));
  const known = isKnown ? options.known : null;

  // The stored days begin and end in the known time zone, so that zone is kept, whatever the feed says now.
  let timeZone = options.timeZone ?? known?.timeZone ?? declared?.timeZone ?? null;
  if (timeZone === null) {
    timeZone = await timeZoneAt((await optional("station_information", placesIn)) ?? []);
    const choice = timeZone === null ? "UTC is used" : `${timeZone} is used, where its stations are`;
    log.warn(`The feed names no time zone, so ${choice}. To choose another, give --time-zone.`);
  } else if (!options.timeZone && declared?.timeZone && !isSameZone(declared.timeZone, timeZone)) {
    log.warn(`The feed's time zone is ${declared.timeZone}, but the data kept so far is in ${timeZone}, which stays.`);
  }

  const terms = httpUrl(declared?.licence ?? "");
  const system = {
    id: known?.id || id,
    name: declared?.name ?? dataset ?? access.home.hostname,
    timeZone: timeZone ?? "UTC",
    credit: declared?.credit ?? null,
    licence: terms ? access.withoutKeys(terms) : (declared?.licence ?? null),
  };
  return withGiven(system, options, dataset);
}

const placesIn = (file: Envelope) =>
  entriesOf(file).flatMap((raw) => informationEntry.safeParse(raw).data?.station.place ?? []);
