import { unescape as percentDecoded } from "node:querystring";
import { codeOf } from "../../domain/errors.ts";
import { grouped } from "../../domain/text.ts";

export interface Limits {
  /** For the whole exchange, so that a reply that trickles cannot hold the watcher. */
  readonly timeoutMs: number;
  /** After decompression. */
  readonly mostBytes: number;
}

/** A failure in our own words. Those of `fetch` and of the server may quote the URL, and with it a key. */
export class FeedFailure extends Error {
  constructor(
    reason: string,
    readonly retryAfter: string | null = null,
  ) {
    super(reason);
  }
}

export interface Download {
  readonly text: string;
  /** Request headers that ask for this file only if it has changed. */
  readonly conditions: Record<string, string>;
}

/** Null for anything but an http(s) URL. */
export function httpUrl(text: string, base?: URL): URL | null {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : null;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : null;
}

/** One GET. Null when the file has not changed; every failure is a `FeedFailure`. */
export async function download(
  url: URL,
  conditions: Download["conditions"],
  limits: Limits,
  stop: AbortSignal,
): Promise<Download | null> {
  // Not `AbortSignal.any`: in Node 20 it leaks on a signal that lives as long as `stop`.
  const exchange = new AbortController();
  const abort = () => exchange.abort();
  const timer = setTimeout(abort, limits.timeoutMs);
  stop.addEventListener("abort", abort);
  try {
    stop.throwIfAborted();
    const response = await fetch(url.origin + url.pathname + url.search, {
      headers: { accept: "application/json", "user-agent": "bicistream", ...authorization(url), ...conditions },
      signal: exchange.signal,
    });
    if (response.status === 304) return null;
    if (!response.ok) throw new FeedFailure(`HTTP ${response.status}`, response.headers.get("retry-after"));
    return { text: await textOf(response, limits.mostBytes), conditions: conditionsOf(response.headers) };
  } catch (error) {
    if (error instanceof FeedFailure) throw error;
    if (exchange.signal.aborted) throw new FeedFailure(`no whole reply in ${limits.timeoutMs / 1000} s`);
    const code = codeOf(error instanceof Error && error.cause);
    throw new FeedFailure(typeof code === "string" ? `no connection (${code})` : "no connection");
  } finally {
    clearTimeout(timer);
    stop.removeEventListener("abort", abort);
    abort();
  }
}

/** `fetch` refuses a URL that holds credentials. It drops this header on a redirect to another origin. */
function authorization({ username, password }: URL): Record<string, string> {
  if (username === "" && password === "") return {};
  return { authorization: `Basic ${Buffer.from(percentDecoded(`${username}:${password}`)).toString("base64")}` };
}

function conditionsOf(headers: Headers): Download["conditions"] {
  const etag = headers.get("etag");
  if (etag !== null) return { "if-none-match": etag };
  const modified = headers.get("last-modified");
  return modified === null ? {} : { "if-modified-since": modified };
}

async function textOf(response: Response, mostBytes: number): Promise<string> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of response.body ?? []) {
    bytes += chunk.length;
    if (bytes > mostBytes) throw new FeedFailure(`larger than ${grouped(mostBytes)} bytes`);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}
