import { RequestFailure, retryAfterMs } from "../../common/http.ts";
import type { Log } from "../../common/log.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import type { Client } from "./download.ts";

export interface PollContext extends Client {
  readonly log: Log;
  readonly leastIntervalMs: number;
  readonly nowMs: () => number;
  /** From 0 up to 1. */
  readonly random: () => number;
}

/** The bounds within which a file's `ttl` is obeyed. If `leastMs` is above `mostMs`, `leastMs` is used. */
export interface PollBounds {
  readonly leastMs: number;
  readonly mostMs: number;
}

/** The requests that have failed since the last success. */
export interface Failures {
  readonly count: number;
  readonly sinceMs: number;
  /** The reason for the latest failure. */
  readonly reason: string;
  /** The HTTP status of the latest failure, if it had one. */
  readonly status: number | undefined;
}

const MOST_BACK_OFF_MS = 5 * MINUTE_MS;

/** Decides how long to wait after each request for one file of a feed. */
export class Schedule {
  #failures: Failures | null = null;
  #askedMs = Number.NEGATIVE_INFINITY;
  #pauseMs = 0;

  /**
   * The label is logged, so it must name only a file and a host. A URL may hold a key in its path, query or
   * credentials.
   */
  constructor(
    readonly label: string,
    private readonly pace: PollBounds,
    private readonly context: PollContext,
  ) {}

  get failures(): Failures | null {
    return this.#failures;
  }

  /** The time from the end of the last request to the next request. */
  get pauseMs(): number {
    return this.#pauseMs;
  }

  get due(): boolean {
    // The absolute value is used, so that a clock that was set back does not delay the request.
    return Math.abs(this.context.nowMs() - this.#askedMs) >= this.#pauseMs;
  }

  /** Makes the file due before its `ttl` has passed. It does not shorten the wait after a failure. */
  expire(): void {
    if (!this.#failures) this.#pauseMs = 0;
  }

  succeeded(ttlMs: number): void {
    if (this.#failures) this.context.log.info(`${this.label} answers again.`);
    this.#failures = null;
    this.#askedMs = this.context.nowMs();
    this.#pauseMs = Math.max(this.pace.leastMs, Math.min(ttlMs, this.pace.mostMs));
  }

  failed(error: unknown): void {
    const { message: reason, reply } = error instanceof RequestFailure ? error : new RequestFailure("unreadable");
    const { leastIntervalMs, log, nowMs, random } = this.context;
    const count = (this.#failures?.count ?? 0) + 1;
    this.#askedMs = nowMs();
    this.#failures = { count, sinceMs: this.#failures?.sinceMs ?? this.#askedMs, reason, status: reply?.status };
    const doubledMs = Math.min(leastIntervalMs * 2 ** count, MOST_BACK_OFF_MS);
    // The random part stops watchers that lost the feed at the same time from retrying at the same time.
    const jitteredMs = doubledMs * (1 - random() / 4);
    this.#pauseMs = Math.max(leastIntervalMs, jitteredMs, retryAfterMs(reply?.header("retry-after") ?? null, nowMs()));
    log.warn(`Could not read ${this.label}: ${reason}. Trying again in ${Math.ceil(this.#pauseMs / 1000)} s.`);
  }
}
