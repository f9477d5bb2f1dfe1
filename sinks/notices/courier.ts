import type { Log } from "../../common/log.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import type { Notice } from "./notice.ts";
import type { Receiver } from "./receiver.ts";

const FIRST_BACK_OFF_MS = 1000;
const MOST_BACK_OFF_MS = 5 * MINUTE_MS;
/** A notice is dropped after the receiver has rejected it this often, so that it does not block the others for ever. */
const MOST_OBJECTIONS = 5;

/** Retries one notice until it is delivered, with a longer pause after each failure. */
export class Courier {
  #failures = 0;
  #objections = 0;
  #failedMs = 0;
  #pauseMs = 0;

  constructor(
    private readonly receiver: Pick<Receiver, "post">,
    private readonly log: Log,
  ) {}

  /** Makes an attempt if one is due. Returns true when the notice has been sent or given up. */
  async deliver(notice: Notice, signal: AbortSignal): Promise<boolean> {
    // The absolute value is used so that setting the clock back does not delay the notice.
    if (Math.abs(Date.now() - this.#failedMs) < this.#pauseMs) return false;
    const refusal = await this.receiver.post(notice, signal);
    if (signal.aborted) return false;
    if (refusal?.blamesNotice) this.#objections++;
    if (refusal && this.#objections < MOST_OBJECTIONS) {
      const doubledMs = Math.min(FIRST_BACK_OFF_MS * 2 ** this.#failures++, MOST_BACK_OFF_MS);
      this.#failedMs = Date.now();
      this.#pauseMs = Math.max(doubledMs, refusal.waitMs);
      this.log.warn(
        `Could not send a notice: ${refusal.reason}. Trying again in ${Math.ceil(this.#pauseMs / 1000)} s.`,
      );
      return false;
    }
    if (refusal)
      this.log.error(
        `Giving up the notice ${notice.id}, which was refused ${MOST_OBJECTIONS} times: ${refusal.reason}.`,
      );
    else this.log.info(`Sent the notice ${notice.id}.`);
    this.#failures = this.#objections = this.#pauseMs = 0;
    return true;
  }
}
