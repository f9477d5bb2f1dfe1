import { createHmac } from "node:crypto";
import { basicAuthorization, exchange, httpUrl, RequestFailure, retryAfterMs } from "../../common/http.ts";
import type { Log } from "../../common/log.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { usage } from "../../domain/errors.ts";
import type { Notice } from "./notice.ts";

const PATIENCE_MS = 15_000;
const LEAST_KEY_BYTES = 24;

/** Why a notice was not delivered. The reason has only our own words and codes, so it cannot leak the address. */
export interface Undelivered {
  readonly reason: string;
  /** The receiver rejects this particular notice, and may accept the next one. */
  readonly blamesNotice: boolean;
  readonly waitMs: number;
}

/** Where notices go. Whoever knows the address can write to the channel, so it never leaves this class. */
export class Receiver {
  readonly #href: string;
  readonly #key: Buffer | null;
  readonly #headers: Record<string, string>;

  constructor(address: string, key: string | null) {
    const url = /^https?:\/\/\S+$/i.test(address) && httpUrl(address);
    if (!url) throw usage("The address for notices must be one whole http:// or https:// address.");
    this.#href = url.origin + url.pathname + url.search;
    this.#key = key === null ? null : keyOf(key);
    this.#headers = { "content-type": "application/json", ...basicAuthorization(url) };
  }

  /** Returns null if the receiver accepted the notice. */
  async post(notice: Notice, stop: AbortSignal): Promise<Undelivered | null> {
    try {
      const { status, header } = await exchange({ timeoutMs: PATIENCE_MS, stop }, (send) =>
        send(this.#href, { ...this.#headers, ...this.#proofOf(notice) }, notice.body),
      );
      if (status < 300) return null;
      return {
        reason: `HTTP ${status}${status < 400 ? ", a redirect, which is never followed" : ""}`,
        blamesNotice: [400, 413, 422].includes(status),
        waitMs: retryAfterMs(header("retry-after"), Date.now()),
      };
    } catch (error) {
      if (!(error instanceof RequestFailure)) throw error;
      return { reason: error.message, blamesNotice: false, waitMs: 0 };
    }
  }

  /** The headers of Standard Webhooks. The time is that of the attempt, since receivers refuse an old one. */
  #proofOf({ id, body }: Notice): Record<string, string> {
    const seconds = String(Math.floor(Date.now() / 1000));
    const digest = this.#key && createHmac("sha256", this.#key).update(`${id}.${seconds}.${body}`).digest("base64");
    return { "webhook-id": id, "webhook-timestamp": seconds, ...(digest && { "webhook-signature": `v1,${digest}` }) };
  }
}

function keyOf(text: string): Buffer {
  const [, base64 = ""] = /^(?:whsec_)?([A-Za-z\d+/]+={0,2})$/.exec(text) ?? [];
  const key = Buffer.from(base64, "base64");
  if (key.length >= LEAST_KEY_BYTES) return key;
  const message = `The key for notices must be ${LEAST_KEY_BYTES} bytes or more in base64. Make one with: echo whsec_$(openssl rand -base64 32)`;
  throw usage(message);
}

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
