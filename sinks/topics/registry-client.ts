/** The two requests that we make of a Schema Registry, in Confluent's REST API. */
import { unescape as decoded } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import { createSecureContext, type SecureContext } from "node:tls";
import { exchange, httpUrl, isTemporary, RequestFailure, safeCodeOf } from "../../common/http.ts";
import { printable } from "../../common/safe-text.ts";
import { BicistreamError, usage } from "../../domain/errors.ts";
import type { Tls } from "../../kafka/options.ts";

/** How to reach a Schema Registry. */
export interface RegistryConnection {
  /** With the path of its Confluent API, if it has one. It may hold a username and a password. */
  readonly url: string;
  /** For basic authentication. */
  readonly username?: string;
  readonly password?: string;
  /** For an `https` address. Each is the text of a PEM file. */
  readonly tls?: Tls;
}

/** How long one request may take, and the pauses before it is made again. */
const PATIENCE = { replyMs: 15_000, pausesMs: [250, 1000, 2000] };
const LONGEST_REPLY = 1 << 20;
const MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";

interface RegistryReply {
  readonly status: number;
  readonly body: { readonly id?: unknown; readonly message?: unknown };
}

/** Errors never show credentials. They are removed from the address and from the registry's own messages. */
export class RegistryClient {
  readonly #address: string;
  readonly #headers: Record<string, string> = { "content-type": MEDIA_TYPE, accept: `${MEDIA_TYPE}, application/json` };
  readonly #secrets: string[] = [];
  readonly #secureContext: SecureContext | undefined;

  constructor(
    connection: RegistryConnection,
    private readonly patience = PATIENCE,
  ) {
    const url = urlOf(connection.url);
    this.#address = url.origin + url.pathname.replace(/\/+$/, "");
    const { username = decoded(url.username), password = decoded(url.password), tls } = connection;
    if (!username !== !password) throw usage("The Schema Registry needs both a username and a password, or neither.");
    if (password) {
      const token = Buffer.from(`${username}:${password}`).toString("base64");
      this.#headers.authorization = `Basic ${token}`;
      this.#secrets.push(token, password);
    }
    if (tls && url.protocol !== "https:") throw usage("Certificates for the Schema Registry need an https:// address.");
    this.#secureContext = tls && secureContextOf(tls);
  }

  /** Looks the schema up first, so that the right to read is enough once an administrator has registered it. */
  async idOf(subject: string, schema: string, signal: AbortSignal): Promise<number> {
    const path = `/subjects/${encodeURIComponent(subject)}`;
    const body = JSON.stringify({ schema });
    const found = await this.#persist(path, body, signal);
    const reply = found.status === 404 ? await this.#persist(`${path}/versions`, body, signal) : found;
    const { id } = reply.body;
    if (reply.status === 200 && typeof id === "number" && (id | 0) === id && id >= 0) return id;
    const message = `The Schema Registry at ${this.#address} ${this.#why(reply, subject)}.`;
    throw new BicistreamError("REGISTRY_REFUSED", message);
  }

  #why({ status, body }: RegistryReply, subject: string): string {
    if (status === 401)
      return this.#headers.authorization
        ? "refused the username or the password"
        : "asks for a username and a password";
    if (status === 403)
      return `does not allow us to read or register the subject ${subject}; "bicistream topics --schema-registry URL" prints what an administrator must allow`;
    if (status === 409 || status === 422)
      return `refused the schema for the subject ${subject}${this.#quote(body.message)}; delete that subject, change its compatibility or mode, or use another --name`;
    const what = status >= 300 && status < 400 ? "a redirect, which is never followed" : "no schema id";
    return `answered with HTTP ${status} and ${what}; check the address, which must include the path of its Confluent API`;
  }

  #quote(message: unknown): string {
    if (typeof message !== "string" || message === "") return "";
    const safe = this.#secrets.reduce((text, secret) => text.replaceAll(secret, "***"), message);
    return ` (${printable(safe.replace(/\s+/g, " ").slice(0, 300))})`;
  }

  /** Both requests are safe to repeat. */
  async #persist(path: string, body: string, signal: AbortSignal): Promise<RegistryReply> {
    for (let tries = 0; ; tries++) {
      signal.throwIfAborted();
      const reply = await this.#post(path, body, signal);
      signal.throwIfAborted();
      if (typeof reply !== "string" && !isTemporary(reply.status)) return reply;
      const fault = typeof reply === "string" ? reply : `HTTP ${reply.status}`;
      const isTls = /CERT|SSL|TLS|SIGNATURE|EPROTO/.test(fault);
      const pauseMs = this.patience.pausesMs[tries];
      if (isTls || pauseMs === undefined) {
        const advice = isTls
          ? "check https:// and the certificates, such as --schema-registry-ca"
          : "nothing is lost, so run this again when it is up";
        const message = `Cannot reach the Schema Registry at ${this.#address}: ${fault}; ${advice}.`;
        throw new BicistreamError("REGISTRY_UNREACHABLE", message);
      }
      await sleep(pauseMs, undefined, { signal });
    }
  }

  /** Returns the reply, or why there is none. */
  async #post(path: string, body: string, stop: AbortSignal): Promise<RegistryReply | string> {
    const limits = { timeoutMs: this.patience.replyMs, stop, secureContext: this.#secureContext };
    try {
      return await exchange(limits, async (send) => {
        const { status, text } = await send(this.#address + path, this.#headers, body);
        return { status, body: objectIn(await text(LONGEST_REPLY)) };
      });
    } catch (error) {
      if (error instanceof RequestFailure) return error.message;
      throw error;
    }
  }
}

/**
 * A password with an unescaped `/`, `?` or `#` can be parsed as a port and a path, which errors would then show. So
 * such addresses are refused.
 */
function urlOf(text: string): URL {
  const url = /^https?:\/\/[^\s?#,]+$/i.test(text) && httpUrl(text);
  if (url && !url.pathname.includes("@")) return url;
  throw usage(
    "Give the Schema Registry as one http:// or https:// address, with no query; percent-encode a password in it.",
  );
}

function secureContextOf(tls: Tls): SecureContext {
  if (!tls.cert !== !tls.key)
    throw usage("A client certificate for the Schema Registry needs both its cert and its key.");
  if (tls.ca !== undefined && !tls.ca.includes("-----BEGIN"))
    throw usage("The certificates to trust for the Schema Registry are not in PEM.");
  try {
    return createSecureContext(tls);
  } catch (error) {
    throw usage(
      `Cannot use the client certificate for the Schema Registry (${safeCodeOf(error)}); check it, its key and the passphrase.`,
    );
  }
}

function objectIn(text: string): RegistryReply["body"] {
  try {
    return Object(JSON.parse(text));
  } catch {
    return {};
  }
}
