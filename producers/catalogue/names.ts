import { plain } from "../../common/safe-text.ts";
import type { Place } from "../../domain/station.ts";
import { MADRID } from "../../domain/system.ts";

/** In the order of their official codes, from 1. */
const DISTRICTS = [
  "Centro",
  "Arganzuela",
  "Retiro",
  "Salamanca",
  "Chamartín",
  "Tetuán",
  "Chamberí",
  "Fuencarral-El Pardo",
  "Moncloa-Aravaca",
  "Latina",
  "Carabanchel",
  "Usera",
  "Puente de Vallecas",
  "Moratalaz",
  "Ciudad Lineal",
  "Hortaleza",
  "Villaverde",
  "Villa de Vallecas",
  "Vicálvaro",
  "San Blas-Canillejas",
  "Barajas",
];

/** Case, accents, spacing and punctuation do not matter. */
export const districtKey = (name: string): string => plain(name).replace(/[^\p{L}\p{N}]/gu, "");

/**
 * Text that was read in the wrong encoding has, in place of each accented letter, up to three other characters or none.
 */
function isSpeltAs(key: string, district: string): boolean {
  return new RegExp(`^${district.split(/[áí]/).map(districtKey).join(".{0,3}")}$`).test(key);
}

/** `07  CHAMBERÍ`, `CHAMBERi`, `CHAMBER?` and `7` are all Chamberí. Other cities' districts keep their names. */
export function districtName(written: string): string {
  if (/^\d\d?$/.test(written)) return DISTRICTS[Number(written) - 1] ?? written;
  const name = written.replace(/^\d\d?[\s.-]+(?=\p{L})/u, "");
  const key = districtKey(name);
  return DISTRICTS.find((district) => isSpeltAs(key, district)) ?? unshouted(name);
}

/**
 * Uses Madrid's district names unless the place is far from Madrid, so that Chicago's ward 7 does not become Chamberí.
 */
export function districtNameAt(written: string, place: Place | null): string {
  const degrees = place ? Math.hypot(place.latitude - MADRID.latitude, place.longitude - MADRID.longitude) : 0;
  return degrees < 1 ? districtName(written) : unshouted(written);
}

const STREET_THEN_KIND = /^([^,]+), ([A-Z]+), (?:(DEL?(?: L[AO]S?)?), )?(.*)$/;

/** The city's lists write `ESPA¥A, PLAZA, DE, frente 2` for Plaza de España, frente 2. */
export function addressName(written: string): string {
  const [, street, kind, link, door] = STREET_THEN_KIND.exec(written.replaceAll("¥", "Ñ")) ?? [];
  return street ? `${unshouted([kind, link, street].filter(Boolean).join(" "))}, ${door}` : unshouted(written);
}

const SMALL_WORDS = new Set(["de", "del", "la", "las", "los", "el", "y"]);

/**
 * Roman numbers up to 39, as in the names of kings and popes. L, C, D and M would also match words, such as `MI` and
 * `DI`.
 */
const ROMAN_NUMBER = /^x{0,3}(?:ix|iv|v?i{0,3})$/;

function unshouted(text: string): string {
  if (/\p{Ll}{3}/u.test(text)) return text;
  return text.toLowerCase().replace(/\p{L}+/gu, (word, at) => {
    if (at > 0 && SMALL_WORDS.has(word)) return word;
    return ROMAN_NUMBER.test(word) ? word.toUpperCase() : word.charAt(0).toUpperCase() + word.slice(1);
  });
}
