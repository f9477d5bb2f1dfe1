import { exchange, HttpFailure, type HttpReply, httpUrl, isTemporary } from "../../common/http.ts";
import type { Access } from "./access.ts";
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

/** Downloads a file. Returns `known` if the file has not changed since then. Every failure is a `FeedFailure`. */
export async function download(start: URL, client: Client, stop: AbortSignal, known?: Download): Promise<Download> {
  const { access, timeoutMs, mostBytes } = client;
  return exchange({ timeoutMs, stop }, async (send) => {
    // Each redirect asks `access` again, so that a header such as `X-Api-Key` goes on to no other origin.
    for (let redirects = 0, url = start; redirects <= MOST_REDIRECTS; redirects++) {
      const { href, headers } = access.request(url);
      const reply = await send(href, { accept: "application/json", ...headers, ...known?.conditions });
      const location = REDIRECTS.includes(reply.status) ? reply.header("location") : null;
      if (location !== null) url = redirectTarget(location, url);
      else if (reply.status === 304 && known) return known;
      else if (reply.status >= 300) throw refusal(reply, url, access);
      else return { envelope: envelopeOf(await reply.text(mostBytes)), url, conditions: conditionsOf(reply) };
    }
    throw new FeedFailure("too many redirects");
  }).catch((error: unknown) => {
    throw error instanceof HttpFailure ? new FeedFailure(error.message, { temporary: error.temporary }) : error;
  });
}

function redirectTarget(location: string, from: URL): URL {
  const url = httpUrl(location, from);
  if (!url) throw new FeedFailure("a redirect to something that is not an http(s) URL");
  return url;
}

function refusal({ status, header }: HttpReply, url: URL, access: Access): FeedFailure {
  const hint = status === 401 || status === 403 ? ` (${keyHint(url, access)})` : "";
  const details = { temporary: isTemporary(status), status, retryAfter: header("retry-after") };
  return new FeedFailure(`HTTP ${status}${hint}`, details);
}

function keyHint(url: URL, access: Access): string {
  if (!access.hasKey) return "it may need a key, in the address or in --header";
  return access.isHome(url) ? "the key was not accepted" : `from ${url.host}; the key goes only to ${access.home.host}`;
}

function conditionsOf({ header }: HttpReply): Download["conditions"] {
  const etag = header("etag");
  if (etag !== null) return { "if-none-match": etag };
  const modified = header("last-modified");
  return modified === null ? {} : { "if-modified-since": modified };
}
