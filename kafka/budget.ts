const FIRST_BYTES = 2 ** 16;
const LEAST_BYTES = 2 ** 14;
const MOST_BYTES = 4 * 2 ** 20;
/** How long a transaction should take: a tenth of its time-out. */
const AIM_MS = 3000;
/** How long the open transaction of a dead producer blocks readers if nobody fences it. */
const FIRST_TIMEOUT_MS = 30_000;
/** By default, brokers accept no longer time-out than this. */
const LONGEST_TIMEOUT_MS = 900_000;

/**
 * Decides how large one producer's transactions may be, from how long they take. A transaction that exceeds its
 * time-out is aborted and sent again. Under a quota that could repeat for ever, and fill the broker's disk.
 *
 * A quota lets about ten seconds of traffic through at once, and then makes us wait for all the excess. So the budget
 * starts small and at most doubles. No transaction is then much larger than what the broker has already accepted
 * without throttling.
 */
export class Budget {
  bytes = FIRST_BYTES;
  /** The transaction time-out that the next `fence` asks for. */
  timeoutMs = FIRST_TIMEOUT_MS;

  /** `costMs` includes the wait that the broker has asked for and that is still to come. */
  committed(sentBytes: number, costMs: number): void {
    if (sentBytes === 0) return;
    // A transaction far below the budget says little about a full one, so it does not raise the budget.
    const proven = Math.max(this.bytes, Math.min(2 * this.bytes, 16 * sentBytes));
    const affordable = costMs > AIM_MS / 2 ? (sentBytes * AIM_MS) / costMs : Infinity;
    this.bytes = Math.round(Math.max(LEAST_BYTES, Math.min(proven, affordable, MOST_BYTES)));
  }

  /**
   * Call this when throttling made a transaction time out. The caller cannot always divide the records, and may send
   * the same ones again, so the time-out grows too.
   */
  lostWhileThrottled(): void {
    this.bytes = LEAST_BYTES;
    this.timeoutMs = Math.min(4 * this.timeoutMs, LONGEST_TIMEOUT_MS);
  }
}
