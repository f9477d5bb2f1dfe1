import type { Log } from "../../common/log.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import type { Vitals } from "../../domain/vitals.ts";
import { type Notice, withTextOnly } from "./notice.ts";
import type { Receiver, Undelivered } from "./receiver.ts";

const FIRST_BACK_OFF_MS = 1000;
const MOST_BACK_OFF_MS = 5 * MINUTE_MS;
/** After this many objections to a notice, its text is also offered alone, and later notices may pass it. */
const MOST_OBJECTIONS = 5;

/**
 * Delivers notices in order, with a longer pause after each failure. It never gives one up, because an objection does
 * not show whose fault it is: Mattermost also answers 400 if the address is wrong, or its own database fails.
 */
export class Courier {
  /** By the notice's id. */
  readonly #objections = new Map<string, number>();
  #failure: (Undelivered & { readonly count: number; readonly atMs: number; readonly pauseMs: number }) | null = null;

  constructor(
    private readonly receiver: Pick<Receiver, "post">,
    private readonly context: { readonly log: Log; readonly vitals: Vitals },
  ) {}

  /** Makes an attempt if one is due. Returns the notice that the receiver has accepted, if any. */
  async deliver(waiting: readonly Notice[], signal: AbortSignal): Promise<Notice | null> {
    const { log, vitals } = this.context;
    const firstFresh = waiting.findIndex(({ id }) => (this.#objections.get(id) ?? 0) < MOST_OBJECTIONS);
    const offered = firstFresh < 0 ? waiting : waiting.slice(0, firstFresh + 1);
    if (!this.#isDue(offered)) return null;
    let refusal: Undelivered | null = null;
    for (const notice of offered) {
      refusal = await this.#offer(notice, signal);
      if (signal.aborted) return null;
      if (refusal?.mayBlameNotice) continue;
      if (refusal) break;
      log.info(`Sent the notice ${notice.id}.`);
      this.#objections.delete(notice.id);
      this.#failure = null;
      if (notice === waiting[0]) vitals.setSetback("notices_failing", null);
      return notice;
    }
    if (refusal) this.#pause(refusal);
    return null;
  }

  /** A new notice does not wait out the pause of those that it may pass. */
  #isDue(offered: readonly Notice[]): boolean {
    const failure = this.#failure;
    // The absolute value is used so that setting the clock back does not delay the notice.
    if (!failure || Math.abs(Date.now() - failure.atMs) >= failure.pauseMs) return true;
    return failure.mayBlameNotice && offered.some(({ id }) => !this.#objections.has(id));
  }

  async #offer(notice: Notice, signal: AbortSignal): Promise<Undelivered | null> {
    const refusal = await this.receiver.post(notice, signal);
    if (!refusal?.mayBlameNotice) return refusal;
    const objections = (this.#objections.get(notice.id) ?? 0) + 1;
    this.#objections.set(notice.id, objections);
    return objections > MOST_OBJECTIONS ? this.receiver.post(withTextOnly(notice), signal) : refusal;
  }

  #pause(refusal: Undelivered): void {
    const { log, vitals } = this.context;
    const { reason, waitMs } = refusal;
    const count = this.#failure?.count ?? 0;
    const pauseMs = Math.max(Math.min(FIRST_BACK_OFF_MS * 2 ** count, MOST_BACK_OFF_MS), waitMs);
    this.#failure = { ...refusal, count: count + 1, atMs: Date.now(), pauseMs };
    const text = `Could not send a notice: ${reason}.`;
    vitals.setSetback("notices_failing", { detail: reason, text });
    log.warn(`${text} Trying again in ${Math.ceil(pauseMs / 1000)} s.`);
  }
}
