/**
 * The HTTP client of feeds, notices and the Schema Registry. It follows no redirect and repeats no request, since each
 * caller has its own rules for those. It obeys `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`.
 */
import { setMaxListeners } from "node:events";
import type { TcpNetConnectOpts } from "node:net";
import { unescape as percentDecoded } from "node:querystring";
import { pipeline, type Readable, type Transform } from "node:stream";
import type { SecureContext } from "node:tls";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { grouped } from "./safe-text.ts";

export interface HttpLimits {
  /** For all requests and replies together, so that a very slow server cannot block us. */
  readonly timeoutMs: number;
  readonly stop: AbortSignal;
  /** The certificates for an `https` address. They do not apply to a proxy. */
  readonly secureContext?: SecureContext | undefined;
}

export interface HttpReply {
  readonly status: number;
  header(name: string): string | null;
  /** Reads the body, which may be this large after decompression. A body that nobody asks for is never read. */
  text(mostBytes: number): Promise<string>;
}

/** Sends a GET, or a POST if there is a body. */
export type SendRequest = (url: string, headers: Record<string, string>, body?: string) => Promise<HttpReply>;

/**
 * A request or its reply was of no use. The message has only our own words and an error's code. Other messages may
 * quote an address, which may hold a key.
 */
export class RequestFailure extends Error {
  constructor(
    reason: string,
    /** True if the address seems right, but its server is slow or has a problem. Waiting may then help. */
    readonly temporary = false,
    /** The reply that refused the request, if there was one. */
    readonly reply?: Pick<HttpReply, "status" | "header">,
  ) {
    super(reason);
  }
}

/**
 * How long a connection to one of a host's addresses may take, before the next is tried. Node.js allows 250 ms, so a
 * distant server would never be reached if its other address did not work.
 */
export const PATIENT_CONNECTING = { autoSelectFamilyAttemptTimeout: 2500 };

const TEMPORARY_CODES = [
  "ECONNRESET",
  "EPIPE",
  "UND_ERR_SOCKET",
  "ETIMEDOUT",
  "UND_ERR_CONNECT_TIMEOUT",
  "EAI_AGAIN",
  "ENETUNREACH",
  "EHOSTUNREACH",
];
const UNPACKERS = new Map<string | undefined, () => Transform>([
  ["gzip", createUnzip],
  ["x-gzip", createUnzip],
  ["deflate", createUnzip],
  ["br", createBrotliDecompress],
]);
/** Further names of this machine. To a proxy they would mean the proxy's own machine. */
const THIS_MACHINE = /^(?:(?:.+\.)?localhost\.?|0\.0\.0\.0|\[::\]|\[::ffff:7f..:.+\])$/;

/** Runs `talk`, and then closes the connections of its requests. A request fails with a `RequestFailure`. */
export async function exchange<Result>(
  { timeoutMs, stop, secureContext }: HttpLimits,
  talk: (send: SendRequest) => Promise<Result>,
): Promise<Result> {
  const { Agent, EnvHttpProxyAgent, request } = await import("undici");
  // We avoid `AbortSignal.any`, because in Node.js 20 it leaks memory with a long-lived signal such as `stop`.
  const ending = new AbortController();
  const { signal } = ending;
  setMaxListeners(0, signal);
  const end = () => ending.abort();
  const timer = setTimeout(end, timeoutMs);
  stop.addEventListener("abort", end);
  if (stop.aborted) end();

  function fail(error: unknown): never {
    if (error instanceof RequestFailure) throw error;
    if (signal.aborted) throw new RequestFailure(`no whole reply in ${timeoutMs / 1000} s`, true);
    const [, status] = /^Proxy (?:response|Authentication Required) \((\d{3})\)/.exec(Object(error).message) ?? [];
    if (status) throw new RequestFailure(`the proxy answered HTTP ${status}`, isTemporary(Number(status)));
    // A host with several addresses has an error for each.
    const codes = (error instanceof AggregateError ? error.errors : [error]).map(safeCodeOf);
    const temporary = TEMPORARY_CODES.find((code) => codes.includes(code));
    throw new RequestFailure(`no connection (${temporary ?? safeCodeOf(error)})`, temporary !== undefined);
  }

  function agentFor({ hostname }: URL) {
    const toAnyHost = { ...PATIENT_CONNECTING, signal } as TcpNetConnectOpts;
    const connect = { ...toAnyHost, secureContext };
    if (isLoopback(hostname) || THIS_MACHINE.test(hostname)) return new Agent({ connect });
    try {
      // Proxies usually refuse a tunnel to any port but that of https.
      return new EnvHttpProxyAgent({ connect, proxyTls: toAnyHost, proxyTunnel: false });
    } catch {
      throw new RequestFailure("HTTP_PROXY or HTTPS_PROXY is not a whole address, such as http://HOST:PORT");
    }
  }

  const send: SendRequest = async (url, headers, body) => {
    signal.throwIfAborted();
    const dispatcher = agentFor(new URL(url));
    signal.addEventListener("abort", () => dispatcher.destroy());
    const reply = await request(url, {
      method: body === undefined ? "GET" : "POST",
      headers: { "user-agent": "bicistream", "accept-encoding": "gzip, br", ...headers },
      body,
      dispatcher,
    });
    const header = (name: string) => [reply.headers[name]].flat()[0] ?? null;
    const text = (mostBytes: number) => textOf(reply.body, header("content-encoding"), mostBytes).catch(fail);
    return { status: reply.statusCode, header, text };
  };

  try {
    return await talk((...parts) => send(...parts).catch(fail));
  } finally {
    clearTimeout(timer);
    stop.removeEventListener("abort", end);
    end();
  }
}

async function textOf(body: Readable, encoding: string | null, mostBytes: number): Promise<string> {
  const unpacker = UNPACKERS.get(encoding?.toLowerCase());
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of unpacker ? pipeline(body, unpacker(), () => {}) : body) {
    bytes += chunk.length;
    if (bytes > mostBytes) throw new RequestFailure(`larger than ${grouped(mostBytes)} bytes`);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

/** Only the error's code, because its message could quote what was sent. */
export function safeCodeOf(error: unknown): string {
  const code = String(Object(error).code);
  return /^[A-Z][A-Z\d_]+$/.test(code) ? code : "an unknown fault";
}

/** Null for anything but an http(s) URL. */
export function httpUrl(text: string, base?: URL): URL | null {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : null;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : null;
}

/** The header for the username and password in an address, if it has any. */
export function basicAuthorization({ username, password }: URL): Record<string, string> {
  if (username === "" && password === "") return {};
  return { authorization: `Basic ${Buffer.from(percentDecoded(`${username}:${password}`)).toString("base64")}` };
}

/** Whether the status says that the same request may succeed later. */
export const isTemporary = (status: number): boolean => status >= 500 || status === 408 || status === 429;

const MOST_WAIT_MS = 3_600_000;

/** How long a `Retry-After` header asks us to wait, up to an hour. It holds seconds or a date. */
export function retryAfterMs(header: string | null, nowMs: number): number {
  if (header === null) return 0;
  const waitMs = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - nowMs;
  return Math.min(waitMs || 0, MOST_WAIT_MS);
}

/** Whether traffic to this host name or address stays on this machine. */
export const isLoopback = (host: string): boolean => /^(?:localhost|\[?::1\]?|127(?:\.\d{1,3}){3})$/i.test(host);
