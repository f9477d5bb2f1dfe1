/**
 * The fast path for JSON. It reads a trip that has EMT's keys in EMT's order straight from the bytes, and makes no
 * strings. It accepts only valid JSON whose values need no cleaning. Anything else is left to the plain reader, which
 * is the slower and general path.
 */

import { Texts } from "../../../common/text-column.ts";
import { PackedTrip, type Row } from "../../../domain/row.ts";
import { COMMA, JsonCursor, key, Literal, NUMBER, object, TEXT, TIME } from "../text/json-cursor.ts";
import { SIMULATED } from "../values/label.ts";
import type { Notation } from "../values/notation.ts";
import { reasonOf } from "../values/scalar.ts";

const ID_DIGITS = 24;
const USER_DIGITS = 64;
const LONGEST_TIME = 40;
/** The codes of this many trips share one `Texts`. */
const TRIPS_PER_TEXTS = 512;

const list = (item: string) => String.raw`\[ ?(?:${item}(?:${COMMA}${item}){0,4999})? ?\]`;
const TRACK_POINT = object(
  key("geometry") + object(`${key("type")}"Point"`, key("coordinates") + list(NUMBER)),
  `${key("type")}"Feature"`,
  key("properties") + object(key("var") + TEXT, key("speed") + NUMBER, key("secondsfromstart") + NUMBER),
);
const TRACK = new RegExp(object(`${key("type")}"FeatureCollection"`, key("features") + list(TRACK_POINT)), "y");
const LABEL = new Literal(`${SIMULATED}"`);
const QUOTED_TIME = new RegExp(TIME, "y");

/** The text between a trip's values. The arguments are how a file writes each of the four marks. */
function spacing(open: string, colon: string, comma: string, close: string) {
  const next = (name: string, after = "") => new Literal(`${comma}"${name}"${colon}${after}`);
  return {
    id: new Literal(`${open}"_id"${colon}${open}"$oid"${colon}"`),
    user: new Literal(`"${close}${comma}"user_day_code"${colon}"`),
    destinationDock: new Literal(`"${comma}"idplug_base"${colon}`),
    track: next("track"),
    userType: next("user_type"),
    originDock: next("idunplug_base"),
    duration: next("travel_time"),
    origin: next("idunplug_station"),
    ageRange: next("ageRange"),
    destination: next("idplug_station"),
    time: next("unplug_hourTime"),
    wrappedTime: new Literal(`${open}"$date"${colon}`),
    postcode: next("zip_code", '"'),
    postcodeAfterWrapper: new Literal(`${close}${comma}"zip_code"${colon}"`),
    close,
  };
}

/** As Python, MongoDB's export and JavaScript write JSON. */
const SPACINGS = [spacing("{", ": ", ", ", "}"), spacing("{ ", " : ", ", ", " }"), spacing("{", ":", ",", "}")];

export class FastJsonTrips {
  readonly #cursor = new JsonCursor();
  #codes = new Texts();
  /** Files are sorted by time, so a trip nearly always has the same time as the trip before it. */
  #lastTime: { readonly written: Literal; readonly timeMs: number } | null = null;

  constructor(private readonly notation: Notation) {}

  /** Adds the trip at `start` to the rows and returns where it ends, or declines by returning `start`. */
  read(raw: string, start: number, line: number, rows: Row[]): number {
    const cursor = this.#cursor;
    if (raw !== cursor.raw) cursor.load(raw);
    // Two equal strings are compared letter by letter, unless they are the same string.
    cursor.raw = raw;
    cursor.at = start;
    for (const text of SPACINGS) {
      if (!cursor.takes(text.id)) continue;
      const trip = this.#trip(text, line);
      if (trip === null) break;
      rows.push(trip);
      return cursor.at;
    }
    return start;
  }

  #trip(text: ReturnType<typeof spacing>, line: number): PackedTrip | null {
    const cursor = this.#cursor;
    if (this.#codes.length >= 2 * TRIPS_PER_TEXTS) this.#codes = new Texts(2 * TRIPS_PER_TEXTS, 13 * TRIPS_PER_TEXTS);
    const codes = this.#codes;
    const idRow = codes.length;
    cursor.code(ID_DIGITS, codes);
    cursor.expect(text.user);
    cursor.code(USER_DIGITS, codes);
    cursor.expect(text.destinationDock);
    cursor.natural();
    if (cursor.takes(text.track)) cursor.match(TRACK);
    cursor.expect(text.userType);
    const userType = cursor.natural();
    cursor.expect(text.originDock);
    cursor.natural();
    cursor.expect(text.duration);
    const durationS = cursor.whole();
    cursor.expect(text.origin);
    const origin = cursor.natural();
    cursor.expect(text.ageRange);
    const ageRange = cursor.natural();
    cursor.expect(text.destination);
    const destination = cursor.natural();
    cursor.expect(text.time);
    const isWrapped = cursor.takes(text.wrappedTime);
    const startMs = this.#time();
    cursor.expect(isWrapped ? text.postcodeAfterWrapper : text.postcode);
    const simulated = cursor.takes(LABEL);
    if (!simulated) cursor.skipString();
    const arrivesInTime = startMs + 1000 * Math.max(0, durationS) < this.notation.endMs;
    if (!arrivesInTime || !cursor.raw.startsWith(text.close, cursor.at)) return null;
    cursor.at += text.close.length;
    this.notation.label.see(simulated);
    return new PackedTrip(codes, idRow, startMs, durationS, origin, destination, userType, ageRange, line);
  }

  /** NaN for anything but a possible time. The plain reader then reports the fault. */
  #time(): number {
    const cursor = this.#cursor;
    if (this.#lastTime && cursor.takes(this.#lastTime.written)) return this.#lastTime.timeMs;
    const [written, time] = cursor.match(QUOTED_TIME) ?? [];
    if (written === undefined || written.length > LONGEST_TIME) return Number.NaN;
    try {
      this.#lastTime = { written: new Literal(written), timeMs: this.notation.hour(time) };
      return this.#lastTime.timeMs;
    } catch (thrown) {
      reasonOf(thrown);
      return Number.NaN;
    }
  }
}
