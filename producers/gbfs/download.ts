import { grouped } from "../../common/safe-text.ts";
import { codeOf } from "../../domain/errors.ts";
import { type Access, httpUrl } from "./access.ts";
import { FeedFailure } from "./failure.ts";
import { type Envelope, envelopeOf } from "./read/documents.ts";

export interface Client {
  readonly access: Access;
  /** The limit for the whole request and reply, so that a very slow reply cannot block the watcher. */
  readonly timeoutMs: number;
  /** The size limit of a reply, after decompression. */
  readonly mostBytes: number;
}

export interface Download {
  readonly envelope: Envelope;
  /** Where the file was found, after any redirects. Its relative links are resolved against this URL. */
  readonly url: URL;
  /** Request headers that ask for this file only if it has changed. */
  readonly conditions: Record<string, string>;
}

const REDIRECTS = [301, 302, 303, 307, 308];
const MOST_REDIRECTS = 10;
/** A lost connection or an unreachable name server does not mean that the address is wrong. */
const TEMPORARY_CODES = ["ECONNRESET", "UND_ERR_SOCKET", "EAI_AGAIN"];

/** Downloads a file. Returns `known` if the file has not changed since then. Every failure is a `FeedFailure`. */
export async function download(url: URL, client: Client, stop: AbortSignal, known?: Download): Promise<Download> {
  // We avoid `AbortSignal.any`, because in Node 20 it leaks memory with a long-lived signal such as `stop`.
  const exchange = new AbortController();
  const abort = () => exchange.abort();
  const timer = setTimeout(abort, client.timeoutMs);
  stop.addEventListener("abort", abort);
  try {
    stop.throwIfAborted();
    const [response, found] = await follow(url, client.access, known?.conditions, exchange.signal);
    if (response.status === 304 && known) return known;
    if (!response.ok) throw refusal(response, found, client.access);
    const envelope = envelopeOf(await textOf(response, client.mostBytes));
    return { envelope, url: found, conditions: conditionsOf(response.headers) };
  } catch (error) {
    if (error instanceof FeedFailure) throw error;
    if (exchange.signal.aborted) {
      throw new FeedFailure(`no whole reply in ${client.timeoutMs / 1000} s`, { temporary: true });
    }
    const code = codeOf(error instanceof Error && error.cause);
    if (typeof code !== "string") throw new FeedFailure("no connection");
    throw new FeedFailure(`no connection (${code})`, { temporary: TEMPORARY_CODES.includes(code) });
  } finally {
    clearTimeout(timer);
    stop.removeEventListener("abort", abort);
    abort();
  }
}

/** We follow redirects ourselves, because `fetch` would send a header such as `X-Api-Key` on to any other origin. */
async function follow(
  start: URL,
  access: Access,
  conditions: Download["conditions"] | undefined,
  signal: AbortSignal,
): Promise<[Response, URL]> {
  let url = start;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const { href, headers } = access.request(url);
    const response = await fetch(href, {
      headers: { accept: "application/json", "user-agent": "bicistream", ...headers, ...conditions },
      redirect: "manual",
      signal,
    });
    const location = REDIRECTS.includes(response.status) ? response.headers.get("location") : null;
    if (location === null) return [response, url];
    await response.body?.cancel();
    const next = httpUrl(location, url);
    if (!next) throw new FeedFailure("a redirect to something that is not an http(s) URL");
    url = next;
  }
  throw new FeedFailure("too many redirects");
}

function refusal({ status, headers }: Response, url: URL, access: Access): FeedFailure {
  const temporary = status >= 500 || status === 408 || status === 429;
  const hint = status === 401 || status === 403 ? ` (${keyHint(url, access)})` : "";
  return new FeedFailure(`HTTP ${status}${hint}`, { temporary, status, retryAfter: headers.get("retry-after") });
}

function keyHint(url: URL, access: Access): string {
  if (!access.hasKey) return "it may need a key, in the address or in --header";
  return access.isHome(url) ? "the key was not accepted" : `from ${url.host}; the key goes only to ${access.home.host}`;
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
