import { HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import type { Log } from "../../domain/log.ts";
import { type Envelope, envelopeOf } from "./documents.ts";
import { type Download, download, FeedFailure, type Limits } from "./download.ts";

export interface Surroundings extends Limits {
  readonly log: Log;
  readonly leastIntervalMs: number;
  readonly nowMs: () => number;
  /** From 0 up to 1. */
  readonly random: () => number;
}

/** The bounds within which a file's `ttl` is obeyed. Where they cross, the lower wins. */
export interface Pace {
  readonly leastMs: number;
  readonly mostMs: number;
}

const MOST_BACK_OFF_MS = 5 * MINUTE_MS;
const MOST_RETRY_AFTER_MS = HOUR_MS;

/** One file of a feed: fetches it when asked, and knows how long to leave it alone afterwards. */
export class FeedFile {
  /** Safe to log: keys travel in paths and queries as well as before the `@`. */
  readonly label: string;
  #conditions: Download["conditions"] = {};
  #ttlMs = 0;
  #failures = 0;
  #askedMs = Number.NEGATIVE_INFINITY;
  #pauseMs = 0;

  constructor(
    name: string,
    readonly url: URL,
    private readonly pace: Pace,
    private readonly surroundings: Surroundings,
  ) {
    this.label = `${name} at ${url.host}`;
  }

  get failing(): boolean {
    return this.#failures > 0;
  }

  /** From the end of the last request to the next. */
  get pauseMs(): number {
    return this.#pauseMs;
  }

  get due(): boolean {
    // The size, because a clock that was set back must not put the file off.
    return Math.abs(this.surroundings.nowMs() - this.#askedMs) >= this.#pauseMs;
  }

  /** Cuts the `ttl` short, but never a back-off. */
  expire(): void {
    if (!this.failing) this.#pauseMs = 0;
  }

  /** What `read` makes of the file, or null when it is unchanged or could not be had. */
  async fetch<Content>(read: (envelope: Envelope) => Content, stop: AbortSignal): Promise<Content | null> {
    try {
      const fresh = await download(this.url, this.#conditions, this.surroundings, stop);
      const envelope = fresh && envelopeOf(fresh.text);
      const content = envelope && read(envelope);
      // Only now, or a 304 would vouch for a file that could not be read.
      if (fresh) this.#conditions = fresh.conditions;
      if (envelope) this.#ttlMs = envelope.ttl * 1000;
      this.#succeed();
      return content;
    } catch (error) {
      if (!stop.aborted) this.#backOff(error instanceof FeedFailure ? error : new FeedFailure("unreadable"));
      return null;
    } finally {
      this.#askedMs = this.surroundings.nowMs();
    }
  }

  #succeed(): void {
    if (this.failing) this.surroundings.log.info(`${this.label} answers again.`);
    this.#failures = 0;
    this.#pauseMs = Math.max(this.pace.leastMs, Math.min(this.#ttlMs, this.pace.mostMs));
  }

  #backOff({ message, retryAfter }: FeedFailure): void {
    const { leastIntervalMs, log, nowMs, random } = this.surroundings;
    const doubledMs = Math.min(leastIntervalMs * 2 ** ++this.#failures, MOST_BACK_OFF_MS);
    // Jitter keeps watchers that lost the feed together from returning together.
    const jitteredMs = doubledMs * (1 - random() / 4);
    this.#pauseMs = Math.max(leastIntervalMs, jitteredMs, retryAfterMs(retryAfter, nowMs()));
    log.warn(`Could not read ${this.label}: ${message}. Trying again in ${Math.ceil(this.#pauseMs / 1000)} s.`);
  }
}

/** `Retry-After` holds seconds or a date. */
function retryAfterMs(header: string | null, nowMs: number): number {
  if (header === null) return 0;
  const waitMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - nowMs;
  return Math.min(waitMs || 0, MOST_RETRY_AFTER_MS);
}
