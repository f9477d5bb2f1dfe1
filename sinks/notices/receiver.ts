import { createHmac } from "node:crypto";
import { basicAuthorization, exchange, httpUrl, RequestFailure, retryAfterMs } from "../../common/http.ts";
import { usage } from "../../domain/errors.ts";
import type { Notice } from "./notice.ts";

const PATIENCE_MS = 15_000;
const LEAST_KEY_BYTES = 24;

/** Why a notice was not delivered. The reason has only our own words and codes, so it cannot leak the address. */
export interface Undelivered {
  readonly reason: string;
  /** The receiver may object to this particular notice, and accept the next one. */
  readonly mayBlameNotice: boolean;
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
        mayBlameNotice: [400, 413, 422].includes(status),
        waitMs: retryAfterMs(header("retry-after"), Date.now()),
      };
    } catch (error) {
      if (!(error instanceof RequestFailure)) throw error;
      return { reason: error.message, mayBlameNotice: false, waitMs: 0 };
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
