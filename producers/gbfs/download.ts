import {
  basicAuthorization,
  exchange,
  type HttpReply,
  httpUrl,
  isTemporary,
  RequestFailure,
} from "../../common/http.ts";
import { usage } from "../../domain/errors.ts";
import { type Envelope, envelopeOf } from "./read/documents.ts";
import type { Spacing } from "./spacing.ts";

/** A query parameter as it was written, since a server may check a key letter by letter. */
interface Parameter {
  readonly written: string;
  readonly name: string;
  readonly value: string;
}

const parametersOf = ({ search }: URL): Parameter[] =>
  search
    .slice(1)
    .split("&")
    .flatMap((written) => [...new URLSearchParams(written)].map(([name, value]) => ({ written, name, value })));

const KEY_NAME = /key|token|secret|auth|pass|sig|client|code|app/i;
const SHORTEST_UNNAMED_KEY = 16;
/** A query also holds parameters such as `lang=en`. They are not keys, and a link to another server must keep them. */
const mayBeKey = ({ name, value }: Parameter) => KEY_NAME.test(name) || value.length >= SHORTEST_UNNAMED_KEY;

const HEADER = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([ -~]+)$/;

/** The address that the user gave, and its keys: credentials, query and headers. The keys go only to its origin. */
export class Access {
  readonly home: URL;
  readonly #headers: Record<string, string> = {};
  readonly #parameters: readonly Parameter[];

  /** Each header is written `Name: value`. No error quotes the address or a header, since either may hold a key. */
  constructor(address: string, headers: readonly string[] = []) {
    const home = httpUrl(address);
    if (!home) throw usage("Give the http:// or https:// address of the feed's gbfs.json.");
    this.home = home;
    this.#parameters = parametersOf(home);
    // An environment variable cannot be repeated, so it holds one header on each line.
    for (const header of headers.flatMap((text) => text.trim().split("\n"))) {
      const [, name, value] = HEADER.exec(header.trim()) ?? [];
      if (!name || !value) throw usage('Write each --header as "Name: value", in plain ASCII.');
      this.#headers[name.toLowerCase()] = value;
    }
  }

  get hasKey(): boolean {
    return (
      Object.keys({ ...basicAuthorization(this.home), ...this.#headers }).length > 0 || this.#parameters.some(mayBeKey)
    );
  }

  /** Whether the keys may be sent to this URL. A change from http to https on the same host is allowed. */
  isHome(url: URL): boolean {
    const isUpgrade = url.protocol === "https:" && url.host === this.home.host && url.port === "";
    return url.origin === this.home.origin || isUpgrade;
  }

  /** The address and headers with which to request this file. Credentials in an address go in a header. */
  request(url: URL): { href: string; headers: Record<string, string> } {
    if (!this.isHome(url)) return { href: this.withoutKeys(url), headers: basicAuthorization(url) };
    const own = parametersOf(url);
    const lacking = this.#parameters.filter(({ name }) => !own.some((other) => other.name === name));
    return {
      href: hrefOf(url, [...own, ...lacking]),
      headers: { ...basicAuthorization(this.home), ...basicAuthorization(url), ...this.#headers },
    };
  }

  /** Removes our keys from a URL. A server often copies our query into its redirects and links. */
  withoutKeys(url: URL): string {
    const keys = this.#parameters.filter(mayBeKey);
    return hrefOf(
      url,
      parametersOf(url).filter(({ value }) => !keys.some((key) => key.value === value)),
    );
  }
}

function hrefOf({ origin, pathname }: URL, parameters: readonly Parameter[]): string {
  return origin + pathname + (parameters.length > 0 ? `?${parameters.map(({ written }) => written).join("&")}` : "");
}

export interface Client {
  readonly access: Access;
  readonly spacing: Spacing;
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

/** Downloads a file. Returns `known` if the file has not changed since then. Every failure is a `RequestFailure`. */
export async function download(start: URL, client: Client, stop: AbortSignal, known?: Download): Promise<Download> {
  const { access, spacing, timeoutMs, mostBytes } = client;
  await spacing.turn(stop);
  return exchange({ timeoutMs, stop }, async (send) => {
    // Each redirect asks `access` again, so that a header such as `X-Api-Key` goes on to no other origin.
    for (let redirects = 0, url = start; redirects <= MOST_REDIRECTS; redirects++) {
      if (redirects > 0 && url.host === start.host) await spacing.turn(stop);
      const { href, headers } = access.request(url);
      const reply = await send(href, { accept: "application/json", ...headers, ...known?.conditions });
      spacing.note(reply);
      const location = REDIRECTS.includes(reply.status) ? reply.header("location") : null;
      if (location !== null) url = redirectTarget(location, url);
      else if (reply.status === 304 && known) return known;
      else if (reply.status >= 300) throw refusal(reply, url, access);
      else return { envelope: envelopeOf(await reply.text(mostBytes)), url, conditions: conditionsOf(reply) };
    }
    throw new RequestFailure("too many redirects");
  });
}

function redirectTarget(location: string, from: URL): URL {
  const url = httpUrl(location, from);
  if (!url) throw new RequestFailure("a redirect to something that is not an http(s) URL");
  return url;
}

function refusal(reply: HttpReply, url: URL, access: Access): RequestFailure {
  const hint = reply.status === 401 || reply.status === 403 ? ` (${keyHint(url, access)})` : "";
  return new RequestFailure(`HTTP ${reply.status}${hint}`, isTemporary(reply.status), reply);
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
