/**
 * Rejected text is shown to people and kept in topics, and it may hold a rider's identity number, user code, zip code
 * or whereabouts. A broken row has no columns to go by, so words are judged by their shape: we keep only the shapes
 * that cannot be personal, rather than look for those that are.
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
/** `12.345.678-Z`, `12 345 678`, `40,41` before more decimals, and a date with its time are one word each. */
const WORD = new RegExp(String.raw`${LETTERS}(?:(?:[-+./:]|(?<=\d) (?=\d)|(?<=\b\d\d?),(?=\d{3}))${LETTERS})*`, "gu");
const BYTES = new RegExp(BYTE, "g");

const DATE = String.raw`(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d)`;
const TIME = String.raw`\d\d?:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?`;
const DATE_OR_TIME = new RegExp(`^(?:${DATE}(?:[T ]${TIME})?|${TIME})$`);
/** A station, a bike or a duration. A zip code is longer, and a coordinate has more decimals. */
const SMALL_NUMBER = /^\d{1,4}(?:\.\d\d?)?$/;
/** Streets and people begin with a capital letter. These words do too, and they help to explain a rejection. */
const VOCABULARY = /^(?:STATION|FREE|Point|Feature(?:Collection)?|NaN|NULL|None|Infinity|ObjectId|VALUE|N\/A)$/;

/** Applying it twice changes nothing more, so text may pass here at every stage and stay the same in every mode. */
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

/** A small number at the edge of the text may be what a cut has left of a long one. */
function isHarmless(word: string, atEdge: boolean): boolean {
  // Several bytes in a row may be a number in binary, or text in UTF-16.
  if ((word.match(BYTES)?.length ?? 0) > 1) return false;
  const letters = word.replace(BYTES, "");
  if (!/\p{N}/u.test(letters)) return !/^\p{Lu}/u.test(letters) || VOCABULARY.test(letters);
  return DATE_OR_TIME.test(letters) || (!atEdge && SMALL_NUMBER.test(letters));
}

const SIGN_OF_A_TRIP = /plug_|unlock|user_|zip_code|secondsfromstart|_\d+_\d{4}-/i;

/** Format 1 stored rejected text as it came, so whatever is read from a topic passes here. Stock is public. */
export function safeRejection<Stored extends Pick<Rejection, "what" | "text">>(stored: Stored): Stored {
  const isPublic = stored.what === "reading" && !SIGN_OF_A_TRIP.test(stored.text);
  return isPublic ? stored : { ...stored, text: withoutPersonalData(stored.text) };
}
