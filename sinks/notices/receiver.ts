import { createHmac } from "node:crypto";
import { unescape as decoded } from "node:querystring";
import { BicistreamError, codeOf } from "../../domain/errors.ts";
import { retryAfterMs } from "../../domain/retry-after.ts";
import type { Notice } from "./notice.ts";

const PATIENCE_MS = 15_000;
const LEAST_KEY_BYTES = 24;

/** Why a notice was not delivered. The reason has only our own words and codes, so it cannot leak the address. */
export interface Refusal {
  readonly reason: string;
  /** The receiver rejects this particular notice, and may accept the next one. */
  readonly blamesNotice: boolean;
  readonly waitMs: number;
}

/** Where notices go. Whoever knows the address can write to the channel, so it never leaves this class. */
export class Receiver {
  readonly #url: URL;
  readonly #key: Buffer | null;
  readonly #headers: Record<string, string> = { "content-type": "application/json", "user-agent": "bicistream" };

  constructor(address: string, key: string | null) {
    if (!/^https?:\/\/\S+$/i.test(address) || !URL.canParse(address)) {
      throw new BicistreamError("USAGE", "The address for notices must be one whole http:// or https:// address.");
    }
    this.#url = new URL(address);
    this.#key = key === null ? null : keyOf(key);
    // fetch refuses an address with a password, and quotes it in its error.
    const { username, password } = this.#url;
    if (username || password) {
      this.#headers.authorization = `Basic ${Buffer.from(decoded(`${username}:${password}`)).toString("base64")}`;
      this.#url.username = this.#url.password = "";
    }
  }

  /** Returns null if the receiver accepted the notice. */
  async post(notice: Notice, stop: AbortSignal): Promise<Refusal | null> {
    const attempt = new AbortController();
    const abort = () => attempt.abort();
    const timer = setTimeout(abort, PATIENCE_MS);
    stop.addEventListener("abort", abort);
    try {
      const { ok, status, headers } = await fetch(this.#url, {
        method: "POST",
        body: notice.body,
        headers: { ...this.#headers, ...this.#proofOf(notice) },
        redirect: "manual",
        signal: attempt.signal,
      });
      if (ok) return null;
      return {
        reason: `HTTP ${status}${status >= 300 && status < 400 ? ", a redirect, which is never followed" : ""}`,
        blamesNotice: [400, 413, 422].includes(status),
        waitMs: retryAfterMs(headers.get("retry-after"), Date.now()),
      };
    } catch (error) {
      const code = String(codeOf(error instanceof Error && error.cause));
      const fault = /^[A-Z_]+$/.test(code) ? code : "no connection";
      return { reason: attempt.signal.aborted ? "no reply in time" : fault, blamesNotice: false, waitMs: 0 };
    } finally {
      clearTimeout(timer);
      stop.removeEventListener("abort", abort);
      // We do not need the reply's body, and it could be endless.
      abort();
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
  throw new BicistreamError("USAGE", message);
}
