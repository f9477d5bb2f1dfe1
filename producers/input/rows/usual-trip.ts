import { LATEST_MS } from "../../../domain/calendar.ts";
import type { Row } from "../../../domain/row.ts";
import { reasonOf } from "../values/fault.ts";
import type { Notation } from "../values/notation.ts";
import { tripRow } from "./trip.ts";

/**
 * The fast path: a trip with EMT's own keys in EMT's own order, matched without building its objects.
 * The pattern admits only valid JSON whose values need no tidying. All else is declined, and read the plain way.
 */

const NATURAL = String.raw`(?:0|[1-9]\d{0,8})`;
const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?`;
const UNESCAPED = String.raw`[ !#-[\]-\xff]*`;
const TEXT = String.raw`"${UNESCAPED}(?:\\(?:["\\/]|u[0-9a-fA-F]{4})${UNESCAPED}){0,99}"`;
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
    key("_id") + object(`${key("$oid")}"([0-9a-f]+)"`),
    `${key("user_day_code")}"([0-9a-f]*)"`,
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

export class UsualTrips {
  readonly #notation: Notation;
  /** Files are sorted by start hour, so the last one is nearly always the next. */
  #startText = "";
  #startMs = Number.NaN;

  constructor(notation: Notation) {
    this.#notation = notation;
  }

  /** Adds the trip at `start` to the rows and returns where it ends, or declines by returning `start`. */
  read(raw: string, start: number, rows: Row[]): number {
    USUAL_TRIP.lastIndex = start;
    const found = USUAL_TRIP.exec(raw);
    if (found === null) return start;
    const id = found[1]!;
    const user = found[2]!;
    const durationS = whole(found[4]!);
    const startMs = this.#instant(found[8] ?? found[9]!);
    if (id.length > 24 || user.length > 64 || !(startMs + Math.max(0, durationS) * 1000 <= LATEST_MS)) return start;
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

  /** NaN for an impossible time, which the plain path then explains. */
  #instant(text: string): number {
    if (text === this.#startText) return this.#startMs;
    this.#startText = text;
    try {
      this.#startMs = this.#notation.instant(text, "unplug_hourTime");
    } catch (thrown) {
      reasonOf(thrown);
      this.#startMs = Number.NaN;
    }
    return this.#startMs;
  }
}

/** `Number` leaves compiled code for every string that it has not seen before. */
function whole(digits: string): number {
  const negative = digits.charCodeAt(0) === 45;
  let value = 0;
  for (let at = negative ? 1 : 0; at < digits.length; at++) value = value * 10 + digits.charCodeAt(at) - 48;
  return (negative ? -value : value) | 0;
}
