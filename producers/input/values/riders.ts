/** Converts the rider types and birth years of other systems to our codes. */
import { keyOf } from "../text/fields.ts";
import type { Notation } from "./notation.ts";
import { scalar } from "./scalar.ts";

const MEMBER = /^(?:(?:annual)?member|subscriber|registered|(?:monthly|annual|flex)pass|indego(?:30|365|flex))$/;
const CASUAL = /^(?:casual(?:member)?|customer|walkup|(?:one)?daypass)$/;
const WORD = /^\p{L}/u;

/** A number is the code itself. A word that we do not know, such as `Dependent`, is an unknown type. */
export function userTypeOf(value: unknown, field: string, notation: Notation): number {
  const written = scalar(value, field);
  if (typeof written !== "string" || !WORD.test(written)) return notation.natural(written, field) ?? 0;
  const word = keyOf(written);
  return MEMBER.test(word) ? 1 : CASUAL.test(word) ? 2 : 0;
}

/** The greatest age of each range. An age above the last comes from a placeholder year, such as 1885. */
const OLDEST = [16, 18, 26, 40, 65, 110];

/**
 * The range of the age that the rider reaches in the year of the trip. Riders type their birth year themselves, so an
 * impossible year gives the range "unknown" and does not reject the trip.
 */
export function ageRangeOf(birthYear: unknown, tripYear: number): number {
  const age = tripYear - Number(birthYear);
  return age >= 0 ? OLDEST.findIndex((oldest) => age <= oldest) + 1 : 0;
}
