import { basicAuthorization, httpUrl } from "../../common/http.ts";
import { BicistreamError } from "../../domain/errors.ts";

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
    if (!home) throw new BicistreamError("USAGE", "Give the http:// or https:// address of the feed's gbfs.json.");
    this.home = home;
    this.#parameters = parametersOf(home);
    // An environment variable cannot be repeated, so it holds one header on each line.
    for (const header of headers.flatMap((text) => text.trim().split("\n"))) {
      const [, name, value] = HEADER.exec(header.trim()) ?? [];
      if (!name || !value) throw new BicistreamError("USAGE", 'Write each --header as "Name: value", in plain ASCII.');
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
