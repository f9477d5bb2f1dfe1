import { unescape as percentDecoded } from "node:querystring";
import { BicistreamError } from "../../domain/errors.ts";

/** Null for anything but an http(s) URL. */
export function httpUrl(text: string, base?: URL): URL | null {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : null;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : null;
}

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
/** A query also holds things like `lang=en`, which a link to another server needs as much as ours does. */
const mayBeKey = ({ name, value }: Parameter) => KEY_NAME.test(name) || value.length >= SHORTEST_UNNAMED_KEY;

const HEADER = /^([\w!#$%&'*+.^`|~-]+):[ \t]*([ -~]+)$/;

/** The address that the user gave, and its keys: credentials, query and headers. They go to its origin only. */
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
    return Object.keys({ ...basic(this.home), ...this.#headers }).length > 0 || this.#parameters.some(mayBeKey);
  }

  /** The step from http to https on one host is not a step to somebody else. */
  isHome(url: URL): boolean {
    const isUpgrade = url.protocol === "https:" && url.host === this.home.host && url.port === "";
    return url.origin === this.home.origin || isUpgrade;
  }

  /** What to ask for, to get this file. The address holds no credentials, which `fetch` would refuse. */
  request(url: URL): { href: string; headers: Record<string, string> } {
    if (!this.isHome(url)) return { href: this.withoutKeys(url), headers: basic(url) };
    const own = parametersOf(url);
    const lacking = this.#parameters.filter(({ name }) => !own.some((other) => other.name === name));
    return {
      href: hrefOf(url, [...own, ...lacking]),
      headers: { ...basic(this.home), ...basic(url), ...this.#headers },
    };
  }

  /** A server that redirects, or writes links, often copies our query into them. */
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

function basic({ username, password }: URL): Record<string, string> {
  if (username === "" && password === "") return {};
  return { authorization: `Basic ${Buffer.from(percentDecoded(`${username}:${password}`)).toString("base64")}` };
}
