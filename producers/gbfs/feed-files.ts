import { RequestFailure } from "../../common/http.ts";
import { HOUR_MS } from "../../domain/calendar.ts";
import { discover, type Links } from "./discovery.ts";
import { type Download, download } from "./download.ts";
import { type Envelope, FILE_NAMES, type FileName } from "./read/documents.ts";
import { MOST_STATUS_AGE_MS } from "./read/reading-dater.ts";
import { type PollBounds, type PollContext, Schedule } from "./schedule.ts";
import { TOO_MANY_REQUESTS } from "./spacing.ts";

/**
 * Links and names seldom change, but many feeds give them a `ttl` of 0. So the shortest interval for those files is
 * this many times that for the status.
 */
const POLLS_PER_SLOW_FILE = 6;

interface PolledFile {
  readonly url: URL;
  readonly schedule: Schedule;
  /** The last copy that could be read. An unreadable copy is not kept, or a 304 reply would make it count as good. */
  known?: Download;
}

/**
 * The files of one feed: their addresses, and when each may be requested. If one file fails, the others are still read.
 */
export class FeedFiles {
  readonly #files = new Map<FileName, PolledFile>();
  readonly #discovery: Schedule;
  readonly #slowPace: PollBounds;
  #links: Links | null = null;

  /** `wanted` chooses among the systems of a manifest. */
  constructor(
    private readonly wanted: readonly string[],
    private readonly context: PollContext,
  ) {
    this.#slowPace = { leastMs: context.leastIntervalMs * POLLS_PER_SLOW_FILE, mostMs: HOUR_MS };
    this.#discovery = new Schedule(`the feed at ${context.access.home.host}`, this.#slowPace, context);
  }

  /** The schedule of `station_status` or, until its address is known, the schedule of the search for the files. */
  get schedule(): Schedule {
    return this.#files.get("station_status")?.schedule ?? this.#discovery;
  }

  expire(name: FileName): void {
    this.#files.get(name)?.schedule.expire();
  }

  /** Looks for the files when that is due. */
  async find(stop: AbortSignal): Promise<void> {
    const { failures } = this.schedule;
    // A server that wants fewer requests gets none that can wait.
    if (this.#links && failures?.status === TOO_MANY_REQUESTS) return;
    // A file that fails may have moved.
    if (failures) this.#discovery.expire();
    else if (this.#links?.guessed) return;
    if (this.#links && !this.#discovery.due) return;
    try {
      this.#follow(await discover(this.context, this.wanted, stop));
    } catch (error) {
      if (!stop.aborted) this.#discovery.failed(error);
    }
  }

  /** What `read` makes of the file, or null when the file is not there, is not due or could not be read. */
  async fetch<Content>(
    name: FileName,
    read: (envelope: Envelope, label: string) => Content,
    stop: AbortSignal,
  ): Promise<Content | null> {
    const file = this.#files.get(name);
    // The caller already waits between polls, so `station_status` is always due.
    if (!file || (name !== "station_status" && !file.schedule.due)) return null;
    try {
      const fresh = await download(file.url, this.context, stop, file.known);
      const content = read(fresh.envelope, file.schedule.label);
      file.known = fresh;
      file.schedule.succeeded(fresh.envelope.ttlMs);
      return content;
    } catch (error) {
      if (stop.aborted) return null;
      const isWrongGuess = this.#links?.guessed && !file.known && error instanceof RequestFailure && !error.temporary;
      if (name === "vehicle_types" && isWrongGuess) this.#files.delete(name);
      else file.schedule.failed(error);
      return null;
    }
  }

  #follow(links: Links): void {
    this.#links = links;
    this.#discovery.succeeded(links.ttlMs);
    const statusPace = { leastMs: this.context.leastIntervalMs, mostMs: MOST_STATUS_AGE_MS };
    for (const name of FILE_NAMES) {
      const [url, before] = [links.urls[name], this.#files.get(name)];
      if (!url) this.#files.delete(name);
      if (!url || url.href === before?.url.href) continue;
      const pace = name === "station_status" ? statusPace : this.#slowPace;
      // Some feeds sign their links anew each time. A fresh schedule would forget that the file keeps failing.
      const isSameHost = url.host === before?.url.host;
      const schedule = isSameHost ? before.schedule : new Schedule(`${name} at ${url.host}`, pace, this.context);
      this.#files.set(name, { url, schedule });
    }
  }
}
