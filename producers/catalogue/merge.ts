import { counted, grouped } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { greatCircleKm } from "../../domain/station.ts";
import { type Entry, type Identified, type Listing, withGapsFilled } from "./entry.ts";

/** A station may move a little and keep its number. Beyond this distance, the number was given to another station. */
const SAME_NUMBER_WITHIN_M = 1000;

/**
 * Makes one entry for each id. Two ids are never merged because they share a number, since the BiciMAD of 2023 reuses
 * the old numbers under new ids. A list that has only numbers can only add details to stations that have an id in
 * another file.
 */
export function merge(listings: readonly Listing[], note: (message: string) => void): Identified[] {
  const stations = new Map<string, Identified>();
  for (const entry of listings.flatMap(({ entries }) => entries)) {
    if (entry.id === null) continue;
    stations.set(entry.id, withGapsFilled(stations.get(entry.id) ?? { ...entry, id: entry.id }, entry));
  }
  for (const listing of listings) {
    const { file, entries } = listing;
    const numbered = entries.filter(({ id }) => id === null);
    if (numbered.length === 0) continue;
    checkNumbers(listing, numbered, [...stations.values()], note);
    const joined = join(stations, numbered);
    if (joined === 0) {
      const problem = `${file} has only the numbers on the street signs, which are not the ids that trips use.`;
      const remedy = "Add --stations with a file that has both for these stations, such as one of EMT's snapshots.";
      throw new BicistreamError("CATALOGUE", `${problem} ${remedy}`);
    }
    const left = numbered.length - joined;
    if (left > 0) note(`${file}: left out ${counted(left, "station")} whose number has no id in any other file.`);
  }
  return [...stations.values()];
}

/** Returns how many of the numbered entries were matched to a station. */
function join(stations: Map<string, Identified>, numbered: readonly Entry[]): number {
  const byDigits = new Map<string | undefined, Entry[]>();
  const all = [...stations.values()];
  for (const entry of numbered.filter((entry) => !standsAtAnother(entry, all)))
    byDigits.set(digitsOf(entry), [...(byDigits.get(digitsOf(entry)) ?? []), entry]);

  const joined = new Set<Entry>();
  for (const station of stations.values()) {
    if (station.number === null) continue;
    const metresTo = (entry: Entry) => metresBetween(entry, station);
    const nearest = (byDigits.get(digitsOf(station)) ?? []).toSorted((a, b) => (metresTo(a) ?? 0) - (metresTo(b) ?? 0));
    const match =
      nearest.find((entry) => entry.number === station.number && (metresTo(entry) ?? 0) <= SAME_NUMBER_WITHIN_M) ??
      // `20a` in one list is `020 ampliacion` in another.
      nearest.find((entry) => (metresTo(entry) ?? Infinity) <= NEXT_TO_M);
    if (!match) continue;
    stations.set(station.id, withGapsFilled(station, match));
    joined.add(match);
  }
  return joined.size;
}

/** The places that two lists give for the same station are within this distance of each other. */
const NEXT_TO_M = 50;
/** Neighbouring stations are some 300 m apart, so a place this near a station agrees with it. */
const AGREES_WITHIN_M = 150;

/**
 * A column called `numero` may hold house numbers. A join on those would silently give stations the wrong districts.
 * So this refuses a list if its places, or its repeated numbers, show that its numbers are not those on the signs.
 */
function checkNumbers(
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
const standsAtAnother = (entry: Entry, stations: readonly Entry[]): boolean =>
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

const digitsOf = ({ number }: Entry): string | undefined => number?.match(/^\d+/)?.[0];

const metresBetween = ({ place: a }: Entry, { place: b }: Entry): number | null => a && b && 1000 * greatCircleKm(a, b);
