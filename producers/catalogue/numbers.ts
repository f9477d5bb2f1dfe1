/**
 * A column called `numero` may hold house numbers. A join on those would silently give stations the wrong districts.
 */

import { grouped } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import type { Entry, Listing } from "./entry.ts";

/** The places that two lists give for the same station are within this distance of each other. */
export const NEXT_TO_M = 50;
/** Neighbouring stations are some 300 m apart, so a place this near a station agrees with it. */
const AGREES_WITHIN_M = 150;
const METRES_PER_DEGREE = 111_200;

/**
 * Refuses a list if its places, or its repeated numbers, show that its numbers are not those on the stations' signs.
 */
export function checkNumbers(
  { file, numberColumn }: Listing,
  numbered: readonly Entry[],
  stations: readonly Entry[],
  note: (message: string) => void,
): void {
  const refusal = (evidence: string) =>
    new BicistreamError(
      "CATALOGUE",
      `The column "${numberColumn}" of ${file} does not hold the numbers on the stations' signs: ${evidence}. ` +
        'If those are house numbers, remove the column, and call the stations\' own "number", or their ids "id".',
    );

  const distances = numbered.map((entry) => metresToNamesake(entry, stations)).filter((metres) => metres !== null);
  const astray = distances.filter((metres) => metres > AGREES_WITHIN_M).length;
  if (2 * astray > distances.length) {
    throw refusal(`${grouped(astray)} of ${grouped(distances.length)} are far from the station with that number`);
  }
  if (distances.length > 0) return;

  const repeats = numbered.length - new Set(numbered.map(({ number }) => number)).size;
  if (repeats > numbered.length / 10) throw refusal(`${grouped(repeats)} of ${grouped(numbered.length)} are repeats`);
  if (stations.some(({ number }) => number !== null)) {
    note(`${file} is joined by its column "${numberColumn}", with no places to show that those are station numbers.`);
  }
}

/** Whether the entry is far from every station with its number, and right next to a station with another number. */
export const standsAtAnother = (entry: Entry, stations: readonly Entry[]): boolean =>
  (metresToNamesake(entry, stations) ?? 0) > AGREES_WITHIN_M &&
  stations.some((station) => (metresBetween(entry, station) ?? Infinity) <= NEXT_TO_M);

/**
 * The distance to the nearest station with the same digits. Null if there is no such station, or a place is unknown.
 */
function metresToNamesake(entry: Entry, stations: readonly Entry[]): number | null {
  const digits = digitsOf(entry);
  const namesakes = stations.filter(
    (station) => station.number?.startsWith(digits ?? "") && digitsOf(station) === digits,
  );
  const nearest = Math.min(...namesakes.map((station) => metresBetween(entry, station) ?? Infinity));
  return nearest === Infinity ? null : nearest;
}

export const digitsOf = ({ number }: Entry): string | undefined => number?.match(/^\d+/)?.[0];

export function metresBetween({ place: a }: Entry, { place: b }: Entry): number | null {
  if (!a || !b) return null;
  const eastward = (a.longitude - b.longitude) * Math.cos((a.latitude * Math.PI) / 180);
  return Math.hypot(a.latitude - b.latitude, eastward) * METRES_PER_DEGREE;
}
