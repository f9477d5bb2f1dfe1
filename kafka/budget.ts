const FIRST_BYTES = 2 ** 16;
const LEAST_BYTES = 2 ** 14;
const MOST_BYTES = 4 * 2 ** 20;
/** How long a transaction should take: a tenth of its time-out. */
const AIM_MS = 3000;
/** How long the open transaction of a dead producer blocks readers if nobody fences it. */
const FIRST_TIMEOUT_MS = 30_000;
/** Brokers accept no more by default. */
const LONGEST_TIMEOUT_MS = 900_000;

/**
 * How large one producer's transactions may be, measured by how long they take. One that outlasts its time-out is
 * aborted and sent again, which under a quota would never end and would fill the broker's disk.
 *
 * A quota lets about ten seconds' worth through at once, and then makes us wait for all that went over. So the budget
 * starts small and only doubles: no transaction is then much larger than all that the broker took without complaint.
 */
export class Budget {
  bytes = FIRST_BYTES;
  /** For the next fence. */
  timeoutMs = FIRST_TIMEOUT_MS;

  /** `costMs` includes the wait that the broker has asked for and that is still to come. */
  committed(sentBytes: number, costMs: number): void {
    if (sentBytes === 0) return;
    // Far smaller transactions say little about a full one.
    const proven = Math.max(this.bytes, Math.min(2 * this.bytes, 16 * sentBytes));
    const affordable = costMs > AIM_MS / 2 ? (sentBytes * AIM_MS) / costMs : Infinity;
    this.bytes = Math.round(Math.max(LEAST_BYTES, Math.min(proven, affordable, MOST_BYTES)));
  }

  /** The same records will be sent again, since a caller cannot always divide them. So they need more time. */
  lostWhileThrottled(): void {
    this.bytes = LEAST_BYTES;
    this.timeoutMs = Math.min(4 * this.timeoutMs, LONGEST_TIMEOUT_MS);
  }
}
