import type { Row } from "../../../domain/row.ts";
import { detached } from "../text/encoding.ts";
import { reasonOf } from "../values/fault.ts";
import type { Notation } from "../values/notation.ts";
import { tripRow } from "./trip.ts";

/**
 * The fast path for JSON. One regular expression matches a trip that has EMT's keys in EMT's order, so no objects are
 * built. It accepts only valid JSON whose values need no cleaning. Anything else is left to the plain reader, which is
 * the slower and general path.
 */

const NATURAL = String.raw`(?:0|[1-9]\d{0,8})`;
const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?`;
const UNESCAPED = String.raw`[ !#-[\]-\xff]*`;
const TEXT = String.raw`"${UNESCAPED}(?:\\(?:["\\/]|u[0-9a-fA-F]{4})${UNESCAPED}){0,99}"`;
/** Not `[0-9a-f]`: that branches on digit or letter, and the mispredictions double the time of the whole match. */
const CODE = String.raw`"(\w*)"`;
const TIME = String.raw`"(\d\d\d\d-[\d:.T+Z-]+)"`;

const COMMA = ", ?";
const key = (name: string) => `"${name.replace("$", "\\$")}" ?: ?`;
const object = (...members: string[]) => String.raw`\{ ?${members.join(COMMA)} ?\}`;
const list = (item: string) => String.raw`\[ ?(?:${item}(?:${COMMA}${item}){0,4999})? ?\]`;

const TRACK_POINT = object(
  key("geometry") + object(`${key("type")}"Point"`, key("coordinates") + list(NUMBER)),
  `${key("type")}"Feature"`,
  key("properties") + object(key("var") + TEXT, key("speed") + NUMBER, key("secondsfromstart") + NUMBER),
);
const TRACK = object(`${key("type")}"FeatureCollection"`, key("features") + list(TRACK_POINT));

const USUAL_TRIP = new RegExp(
  object(
    key("_id") + object(`${key("$oid")}${CODE}`),
    `${key("user_day_code")}${CODE}`,
    `${key("idplug_base")}${NATURAL}(?:${COMMA}${key("track")}${TRACK})?`,
    `${key("user_type")}(${NATURAL})`,
    key("idunplug_base") + NATURAL,
    `${key("travel_time")}(-?${NATURAL})`,
    `${key("idunplug_station")}(${NATURAL})`,
    `${key("ageRange")}(${NATURAL})`,
    `${key("idplug_station")}(${NATURAL})`,
    `${key("unplug_hourTime")}(?:${TIME}|${object(key("$date") + TIME)})`,
    key("zip_code") + TEXT,
  ),
  "y",
);

const LONGEST_WITHOUT_TRACK = 500;

export class UsualTrips {
  readonly #notation: Notation;
  #hasTracks = false;

  constructor(notation: Notation) {
    this.#notation = notation;
  }

  /** Adds the trip at `start` to the rows and returns where it ends, or declines by returning `start`. */
  read(raw: string, start: number, rows: Row[]): number {
    USUAL_TRIP.lastIndex = start;
    const found = USUAL_TRIP.exec(raw);
    if (found === null) return start;
    // A substring keeps its whole chunk in memory. In a file with GPS tracks that is kilobytes for each trip that is
    // held, so the codes are copied.
    this.#hasTracks ||= USUAL_TRIP.lastIndex - start > LONGEST_WITHOUT_TRACK;
    const id = this.#hasTracks ? detached(found[1]!) : found[1]!;
    const user = this.#hasTracks ? detached(found[2]!) : found[2]!;
    const usualCodes = id.length === 24 && (user.length === 64 || user.length === 0);
    const durationS = whole(found[4]!);
    const startMs = this.#instant(found[8] ?? found[9]!);
    if (!usualCodes || !(Math.max(0, durationS) < (this.#notation.endMs - startMs) / 1000)) return start;
    rows.push(
      tripRow(
        id,
        startMs,
        durationS,
        whole(found[5]!),
        whole(found[7]!),
        user || null,
        whole(found[3]!),
        whole(found[6]!),
      ),
    );
    return USUAL_TRIP.lastIndex;
  }

  /** NaN for an impossible time. The plain reader then reports the fault. */
  #instant(text: string): number {
    try {
      return this.#notation.hour(text);
    } catch (thrown) {
      reasonOf(thrown);
      return Number.NaN;
    }
  }
}

/** This is faster than `Number`, which calls V8's runtime for every string that it has not seen before. */
function whole(digits: string): number {
  const negative = digits.charCodeAt(0) === 45;
  let value = 0;
  for (let at = negative ? 1 : 0; at < digits.length; at++) value = value * 10 + digits.charCodeAt(at) - 48;
  return (negative ? -value : value) | 0;
}
