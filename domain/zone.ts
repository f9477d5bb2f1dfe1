import { entry } from "../common/collections.ts";
import { usage } from "./errors.ts";
import { offsetsIn, presentZones } from "./zone-rules.ts";

export const DEFAULT_TIME_ZONE = "Europe/Madrid";

export interface Zone {
  /** The name that it has today, however it was given: `Asia/Kolkata` for `asia/calcutta`. */
  readonly name: string;
  /** How many milliseconds its clocks are ahead of UTC. */
  offsetAt(timeMs: number): number;
}

const known = new Map<string, Zone>();

export const zoneNamed = (given: string): Zone =>
  entry(known, given, () => {
    const name = presentZones().includes(given) ? given : presentNameOf(given);
    return { name, offsetAt: offsetsIn(name) ?? offsetsByIntl(name) };
  });

/** Stores and topics may hold any of a zone's names. */
export const isSameZone = (one: string, other: string): boolean =>
  one === other || zoneNamed(one).name === zoneNamed(other).name;

/** `Intl` knows which names mean the same zone, but prefers some that are out of date, such as `Europe/Kiev`. */
function presentNameOf(given: string): string {
  const resolved = (name: string) => formatIn(name).resolvedOptions().timeZone;
  const name = resolved(given);
  if (presentZones().includes(name)) return name;
  const preferred = new Set(Intl.supportedValuesOf("timeZone"));
  const isSame = (other: string) => {
    try {
      return resolved(other) === name;
    } catch {
      // The zone is newer than this Node.js.
      return false;
    }
  };
  return presentZones().find((other) => !preferred.has(other) && isSame(other)) ?? name;
}

function formatIn(timeZone: string): Intl.DateTimeFormat {
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  } catch (cause) {
    throw usage(`"${timeZone}" is not a time zone. Use an IANA name, such as ${DEFAULT_TIME_ZONE} or UTC.`, { cause });
  }
}

function offsetsByIntl(timeZone: string): Zone["offsetAt"] {
  const { format } = formatIn(timeZone);
  return (timeMs) => {
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format(timeMs)) ?? [];
    return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  };
}
