import { counted } from "../../common/safe-text.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { type Entry, type Identified, type Listing, withGapsFilled } from "./entry.ts";
import { checkNumbers, digitsOf, metresBetween, NEXT_TO_M, standsAtAnother } from "./numbers.ts";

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
