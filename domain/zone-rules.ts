/**
 * The rules of time zones come from a library, because those of `Intl` are as old as the release of Node.js. Browsers
 * keep their own up to date, so for the pages the build puts `web/shared/zone-rules.ts` in this file's place.
 */
import { createRequire } from "node:module";
import type Moment from "moment-timezone";
import { firstWhere } from "../common/collections.ts";

const require = createRequire(import.meta.url);

/** Each item is a list with `|` between its parts. The library's main module would index them all, which is slower. */
interface PackedRules {
  readonly version: string;
  /** A name, and its rules. */
  readonly zones: readonly string[];
  /** One of `zones`, and another name with the same rules. */
  readonly links: readonly string[];
  /** A country's code, and the names of its zones, with spaces between them. */
  readonly countries: readonly string[];
}

let rules: PackedRules | undefined;

/** The bundler does not follow this call, so each install has the newest rules. `--help` does not wait for them. */
function packed(): PackedRules {
  rules ??= createRequire(import.meta.url)("moment-timezone/data/packed/latest.json") as PackedRules;
  return rules;
}

/** The release of the IANA database, such as `2026f`. */
export const zoneRulesVersion = (): string => packed().version;

/** Gives the zone's offset from UTC at an instant. Null if the library lacks the zone. */
export function offsetsIn(timeZone: string): ((timeMs: number) => number) | null {
  const { zones, links } = packed();
  const [name] = links.find((link) => link.endsWith(`|${timeZone}`))?.split("|") ?? [timeZone];
  const text = zones.find((zone) => zone.startsWith(`${name}|`));
  if (!text) return null;
  const { tz }: typeof Moment = require("moment-timezone/moment-timezone.js");
  const { untils, offsets } = tz.unpack(text);
  return (timeMs) => 0 - Math.trunc(offsets[firstWhere(untils, (untilMs) => timeMs < untilMs)]!) * 60_000;
}

/** The names that zones have today, as opposed to earlier names and aliases. */
export const presentZones = (): string[] => [
  "UTC",
  ...packed().countries.flatMap((country) => country.slice("XX|".length).split(" ")),
];
