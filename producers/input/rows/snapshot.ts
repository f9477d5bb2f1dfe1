/** One line of EMT's monthly station files, or one reply of its API: the stock of every station at one time. */
import { grouped } from "../../../common/safe-text.ts";
import type { Row } from "../../../domain/row.ts";
import type { Reading } from "../../../domain/stock.ts";
import { MOST_STATIONS } from "../limits.ts";
import { decode, detached } from "../text/encoding.ts";
import { type Fields, fieldsOf, isObject, keyOf } from "../text/fields.ts";
import { objectEnd, parseLeniently } from "../text/json-bounds.ts";
import { COMMA, key, NATURAL, NUMBER, object, TEXT, TIME } from "../text/json-cursor.ts";
import { saysSimulated } from "../values/label.ts";
import { type Notation, required } from "../values/notation.ts";
import { Fault, reasonOf } from "../values/scalar.ts";
import { DETAIL_KEYS, type StationChanges } from "./station.ts";

export const isSnapshot = (fields: Fields): boolean => fields.get("stations") !== undefined;
export const isApiReply = (fields: Fields): boolean =>
  fields.get("code") !== undefined && Array.isArray(fields.get("data"));

export function stationsOf(snapshot: Fields): unknown[] {
  const value = snapshot.get(isSnapshot(snapshot) ? "stations" : "data");
  const stations = typeof value === "string" && objectEnd(value, 0) > 0 ? parseLeniently(value) : value;
  if (!Array.isArray(stations)) throw new Fault("stations is not a list");
  if (stations.length > MOST_STATIONS) throw new Fault(`stations has more than ${grouped(MOST_STATIONS)} entries`);
  return stations;
}

/** A snapshot has one time for all stations, so it is dated as if it were the reading of a single station. */
export function timeOf(snapshot: Fields, notation: Notation, simulated: boolean): number {
  const field = isSnapshot(snapshot) ? "_id" : "datetime";
  return notation.readingTimes.of("", notation.occurrences(snapshot.get(field), field), simulated);
}

export function readingOf(station: Fields, timeMs: number, notation: Notation): Reading {
  const count = (key: string, field: string) => required(notation.natural(station.get(key), field), field);
  const flag = (key: string, field: string, absent: boolean) => {
    const value = station.get(key);
    if (value === undefined || typeof value === "boolean") return value ?? absent;
    return count(key, field) !== 0;
  };
  return {
    kind: "reading",
    station: String(count("id", "id")),
    timeMs,
    bikes: count("dockbikes", "dock_bikes"),
    freeDocks: count("freebases", "free_bases"),
    closed: flag("noavailable", "no_available", false) || !flag("activate", "activate", true),
  };
}

const START = new RegExp(String.raw`\{ ?${key("_id")}${TIME}${COMMA}${key("stations")}\[ ?`, "y");
const COUNT_KEYS = ["id", "dockbikes", "freebases", "noavailable", "activate"];
const MOST_KEYS = 30;

interface Shape {
  /** Matches one station, and then the comma after it or the end of the snapshot. */
  readonly pattern: RegExp;
  /** The numbers of the pattern's groups, in the order of `COUNT_KEYS`. */
  readonly counts: readonly number[];
  readonly details: readonly number[];
}

/**
 * The fast path for EMT's snapshots. The order of a station's keys differs from file to file, so the regular expression
 * is made from the first station that is met. A snapshot with anything else in it is left whole to the plain reader.
 */
export class FastSnapshots {
  /** Null if the first station has a shape that no pattern is made for. */
  #shape: Shape | null | undefined;
  /** By id, the text of each station's details in its last snapshot. */
  readonly #known = new Map<number, { readonly id: string; readonly details: readonly string[] }>();

  constructor(
    private readonly notation: Notation,
    private readonly news: StationChanges,
  ) {}

  /** Adds the snapshot at `start` to the rows and returns where it ends, or declines by returning `start`. */
  read(raw: string, start: number, rows: Row[]): number {
    START.lastIndex = start;
    const time = START.exec(raw)?.[1];
    if (time === undefined) return start;
    if (this.#shape === undefined) this.#shape = shapeAt(raw, START.lastIndex);
    const shape = this.#shape;
    const stations = shape && stationsAt(raw, START.lastIndex, shape.pattern);
    if (!stations) return start;
    const simulated = saysSimulated(fieldsIn(stations[0]!));
    const timeMs = this.#timeOf(time, simulated);
    if (timeMs === null) return start;
    this.notation.label.see(simulated);
    for (const found of stations) this.#add(found, shape, timeMs, rows);
    return shape.pattern.lastIndex;
  }

  /** Call this when the plain reader takes a snapshot, since that may change any station's details. */
  forgetDetails(): void {
    this.#known.clear();
  }

  #add(found: RegExpExecArray, { counts, details }: Shape, timeMs: number, rows: Row[]): void {
    const number = whole(found[counts[0]!]!);
    let known = this.#known.get(number);
    for (let i = 0; known && i < details.length; i++) if (known.details[i] !== found[details[i]!]) known = undefined;
    if (!known) {
      known = { id: String(number), details: details.map((group) => detached(found[group]!)) };
      this.#known.set(number, known);
      this.news.beforeReading(known.id, fieldsIn(found), rows);
    }
    rows.push({
      kind: "reading",
      station: known.id,
      timeMs,
      bikes: whole(found[counts[1]!]!),
      freeDocks: whole(found[counts[2]!]!),
      closed: whole(found[counts[3]!]!) !== 0 || whole(found[counts[4]!]!) === 0,
    });
  }

  /** Null for an impossible time. The plain reader then reports the fault. */
  #timeOf(time: string, simulated: boolean): number | null {
    try {
      return timeOf(fieldsOf({ _id: time, stations: [] }), this.notation, simulated);
    } catch (thrown) {
      reasonOf(thrown);
      return null;
    }
  }
}

/** All the fields of a station that the pattern has matched. */
const fieldsIn = (found: RegExpExecArray): Fields =>
  fieldsOf(JSON.parse(decode(found[0].slice(0, found[0].length - found.at(-1)!.length))));

function shapeAt(raw: string, start: number): Shape | null | undefined {
  const end = raw.indexOf("}", start);
  // The rest of this station has not been read yet.
  if (end === -1) return undefined;
  const first = parseLeniently(raw.slice(start, end + 1));
  const names = isObject(first) ? Object.keys(first) : [];
  const keys = names.map(keyOf);
  const arePlain = names.length <= MOST_KEYS && names.every((name) => /^\w+$/.test(name));
  if (!arePlain || new Set(keys).size < keys.length || !COUNT_KEYS.every((count) => keys.includes(count))) return null;

  const captured = keys.filter((one) => COUNT_KEYS.includes(one) || DETAIL_KEYS.includes(one));
  const members = names.map((name) => {
    const value = COUNT_KEYS.includes(keyOf(name)) ? NATURAL : `${TEXT}|${NUMBER}`;
    return key(name) + (captured.includes(keyOf(name)) ? `(${value})` : `(?:${value})`);
  });
  const groupsOf = (wanted: readonly string[]) => wanted.map((one) => captured.indexOf(one) + 1).filter(Boolean);
  const pattern = new RegExp(String.raw`${object(...members)}(${COMMA}| ?\] ?\})`, "y");
  return { pattern, counts: groupsOf(COUNT_KEYS), details: groupsOf(DETAIL_KEYS) };
}

/** Null unless every station up to the end of the snapshot matches. */
function stationsAt(raw: string, start: number, pattern: RegExp): RegExpExecArray[] | null {
  const stations: RegExpExecArray[] = [];
  pattern.lastIndex = start;
  for (let found = pattern.exec(raw); found && stations.length < MOST_STATIONS; found = pattern.exec(raw)) {
    stations.push(found);
    if (raw[pattern.lastIndex - 1] === "}") return stations;
  }
  return null;
}

/** This is faster than `Number`, which calls V8's runtime for every string that it has not seen before. */
function whole(digits: string): number {
  let value = 0;
  for (let at = 0; at < digits.length; at++) value = value * 10 + digits.charCodeAt(at) - 48;
  return value;
}
