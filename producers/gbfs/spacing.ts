import { setTimeout as sleep } from "node:timers/promises";
import { type HttpReply, retryAfterMs } from "../../common/http.ts";
import { HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";

export const TOO_MANY_REQUESTS = 429;
const LEAST_GAP_MS = 1000;
const MOST_GAP_MS = 2 * MINUTE_MS;

/**
 * Keeps the requests to one feed apart, once it has answered 429. A poll asks for several files in a row, so a pause
 * between polls would not help.
 */
export class Spacing {
  #widened = { gapMs: 0, atMs: 0 };
  #lastMs = -Infinity;
  #wasAccepted = false;

  /** The limit may have been lifted, so the gap halves in each hour without a 429. */
  get #gapMs(): number {
    return this.#widened.gapMs / 2 ** Math.floor((performance.now() - this.#widened.atMs) / HOUR_MS);
  }

  /** Resolves when the next request may be sent. */
  async turn(stop: AbortSignal): Promise<void> {
    const leftMs = () => this.#lastMs + this.#gapMs - performance.now();
    while (leftMs() > 0 && !stop.aborted) await sleep(leftMs(), undefined, { signal: stop }).catch(() => {});
    this.#lastMs = performance.now();
  }

  /** A server that refuses every request says nothing about their spacing, so only the first 429 in a row counts. */
  note({ status, header }: HttpReply): void {
    this.#lastMs = performance.now();
    if (status === TOO_MANY_REQUESTS && this.#wasAccepted) {
      const wantedMs = Math.max(LEAST_GAP_MS, 2 * this.#gapMs, retryAfterMs(header("retry-after"), Date.now()));
      this.#widened = { gapMs: Math.min(wantedMs, MOST_GAP_MS), atMs: this.#lastMs };
    }
    this.#wasAccepted = status !== TOO_MANY_REQUESTS;
  }
}
