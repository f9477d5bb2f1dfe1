/**
 * Rejected text is shown to people and kept in topics, and it may hold a rider's identity number, user code, zip code
 * or location. A broken row has no reliable columns, so each word is judged by its shape. A search for personal shapes
 * could miss some, so we do the opposite: we keep only the shapes that cannot be personal.
 */
import type { Rejection } from "./row.ts";

const HIDDEN = "*";

/** `idTrip` is the rider's number, the bike and a time, with `_` between them. */
const TRIP_ID = /(?<![^;,|\t"'])[^;,|\t"']*_\d+_\d{4}-[\d:T-]*/g;
const PERSONAL_KEY = /(?:id_?trip|user(?:_?day_?code)?|zip_?code|var|address_(?:un)?lock)\\?["']\s*:\s*/;
const PERSONAL_VALUE = new RegExp(String.raw`(${PERSONAL_KEY.source})(?:(\\?["'])[^"]*|[^\s,}]+)`, "gi");

/** The text of a record spells a byte that is not ASCII as `\x00`. */
const BYTE = String.raw`\\x[\da-f]{2}`;
const LETTERS = String.raw`(?:${BYTE}|[\p{L}\p{M}\p{N}_])+`;
/** Each of these is one word: `12.345.678-Z`, `12 345 678`, a coordinate such as `40,41678`, a date with its time. */
const WORD = new RegExp(String.raw`${LETTERS}(?:(?:[-+./:]|(?<=\d) (?=\d)|(?<=\b\d\d?),(?=\d{3}))${LETTERS})*`, "gu");
const BYTES = new RegExp(BYTE, "g");

const DATE = String.raw`(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d)`;
const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?`;
const DATE_OR_TIME = new RegExp(`^(?:${DATE}(?:[T ]${TIME})?|${TIME})$`);
/** A station, a bike or a duration. A zip code is longer, and a coordinate has more decimals. */
const SMALL_NUMBER = /^\d{1,4}(?:\.\d\d?)?$/;
/**
 * Capitalised words are hidden, since they may name a street or person. These are kept, as they explain a rejection.
 */
const VOCABULARY = /^(?:STATION|FREE|Point|Feature(?:Collection)?|NaN|NULL|None|Infinity|ObjectId|VALUE|N\/A)$/;

/**
 * Hides every word that may be personal. A second call changes nothing, so every stage may call it, and the text is the
 * same with and without Kafka.
 */
export function withoutPersonalData(text: string): string {
  const known = withoutTripIds(text).replace(PERSONAL_VALUE, `$1$2${HIDDEN}`);
  const start = known.search(/[^-. ]/);
  const end = known.replace(/[-. ]?…?$/, "").length;
  return known.replace(WORD, (word, at: number) =>
    isHarmless(word, at === start || at + word.length === end) ? word : HIDDEN,
  );
}

/** For text that is otherwise public, such as a station's name in a row whose columns have shifted. */
export const withoutTripIds = (text: string): string => (text.includes("_") ? text.replace(TRIP_ID, HIDDEN) : text);

/** A small number at the edge of the text is hidden, because it may be part of a long number that was cut short. */
function isHarmless(word: string, atEdge: boolean): boolean {
  // Several bytes in a row may be a number in binary, or text in UTF-16.
  if ((word.match(BYTES)?.length ?? 0) > 1) return false;
  const letters = word.replace(BYTES, "");
  if (!/\p{N}/u.test(letters)) return !/^\p{Lu}/u.test(letters) || VOCABULARY.test(letters);
  return DATE_OR_TIME.test(letters) || (!atEdge && SMALL_NUMBER.test(letters));
}

const SIGN_OF_A_TRIP = /plug_|unlock|user_|zip_code|secondsfromstart|_\d+_\d{4}-/i;

/**
 * Every rejection that is read from a topic goes through this function, because format 1 of the topics stored rejected
 * text unchanged. A stock reading is public, so its text is kept unless it looks like a trip.
 */
export function safeRejection<Stored extends Pick<Rejection, "what" | "text">>(stored: Stored): Stored {
  const isPublic = stored.what === "reading" && !SIGN_OF_A_TRIP.test(stored.text);
  return isPublic ? stored : { ...stored, text: withoutPersonalData(stored.text) };
}
