/** Finds where a JSON object ends, whether it is whole or damaged, and parses the dialects that tools write. */
import { MOST_NESTING } from "../limits.ts";
import { lineEnd, UNFINISHED } from "./records.ts";

const BROKEN = -2;
export const TOO_DEEP = -3;

const code = (character: string) => character.charCodeAt(0);
const [QUOTE, BACKSLASH, NEWLINE, SPACE] = [code('"'), code("\\"), code("\n"), code(" ")];
const [COLON, COMMA] = [code(":"), code(",")];
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = [code("{"), code("}"), code("["), code("]")];

/**
 * Returns the position after the brace that closes the object at `start`, or `UNFINISHED`, `BROKEN` or `TOO_DEEP`. It
 * checks enough grammar to notice a cut-off line within the next two lines. Otherwise the rest of the file would be
 * read as part of that object.
 */
export function objectEnd(raw: string, start: number): number {
  const open: number[] = [];
  let previous = COLON;
  for (let at = start; at < raw.length; at++) {
    const character = raw.charCodeAt(at);
    if (character <= SPACE) continue;
    if (character === QUOTE) {
      at = closingQuote(raw, at);
      if (at < 0) return at;
    } else if (character === OPEN_OBJECT || character === OPEN_ARRAY) {
      const inList = open.at(-1) === OPEN_ARRAY && (previous === COMMA || previous === OPEN_ARRAY);
      if (previous !== COLON && !inList) return BROKEN;
      if (open.push(character) > MOST_NESTING) return TOO_DEEP;
    } else if (character === CLOSE_OBJECT || character === CLOSE_ARRAY) {
      if (open.pop() !== (character === CLOSE_OBJECT ? OPEN_OBJECT : OPEN_ARRAY)) return BROKEN;
      if (open.length === 0) return at + 1;
    }
    previous = character;
  }
  return UNFINISHED;
}

function closingQuote(raw: string, opening: number): number {
  for (let at = opening + 1; at < raw.length; at++) {
    const character = raw.charCodeAt(at);
    if (character === QUOTE) return at;
    if (character === NEWLINE) return BROKEN;
    if (character === BACKSLASH && raw.charCodeAt(at + 1) !== NEWLINE) at++;
  }
  return UNFINISHED;
}

/** A trip or snapshot starts with one of these keys, whatever the order of its keys. No nested object does. */
const RECORD_START = String.raw`\{\s*"(?:_id|user_(?:day_code|type)|id(?:un)?plug_\w{4,7}|ageRange|travel_time|unplug_hourTime|zip_code|fecha|idTrip|idBike|address_lock|stations)"`;
const NEXT_RECORD_OR_LINE = new RegExp(String.raw`${RECORD_START}|\n`, "g");
const PRETTY_PRINTED = /\{[ \t]*\n([ \t]{1,64})"/y;
/** Nothing is decided this close to the end of a chunk, where the start of a record may be incomplete. */
export const LOOKAHEAD = 256;

/** Finds where to continue after the damaged object at `start`, so that only that object is lost. */
export function damageEnd(raw: string, start: number, final: boolean): number {
  PRETTY_PRINTED.lastIndex = start;
  const indent = PRETTY_PRINTED.exec(raw)?.[1];
  const next = indent ? nextRecordLeftOf(indent.length) : NEXT_RECORD_OR_LINE;
  next.lastIndex = start + 1;
  const end = next.exec(raw)?.index ?? raw.length;
  return final || end + LOOKAHEAD < raw.length ? end : UNFINISHED;
}

const nextRecordLeftOf = (column: number) =>
  new RegExp(String.raw`${RECORD_START}|(?<=\n[ \t]{0,${column - 1}})\{`, "g");

/** Text outside any object runs to the end of its line, or to a record on that line. */
export function strayEnd(raw: string, start: number, final: boolean): number {
  const comment = raw.startsWith("//", start) || raw.startsWith("#", start);
  return comment ? lineEnd(raw, start, final) : damageEnd(raw, start, final);
}

/** Matches a string, which must stay unchanged, or something that a common tool writes and JSON forbids. */
const DIALECT =
  /"[^"\\]*(?:\\.[^"\\]*)*"|\b(?:ObjectId|ISODate|NumberInt|NumberLong)\(([^()]{1,64})\)|(\bNaN\b)|(-?\bInfinity\b)|(,(?=\s*[}\]]))/g;

/** JSON, also with Python's `NaN`, the Mongo shell's `ObjectId("…")` or a trailing comma. Undefined if damaged. */
export function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return parseDialect(text);
  }
}

function parseDialect(text: string): unknown {
  try {
    const strict = text.replace(DIALECT, (found, wrapped?: string, nan?: string, infinity?: string, comma?: string) => {
      if (nan) return "null";
      if (infinity) return `"${infinity}"`;
      return comma ? "" : (wrapped ?? found);
    });
    return strict === text ? undefined : JSON.parse(strict);
  } catch {
    return undefined;
  }
}
