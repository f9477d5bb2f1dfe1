import { BicistreamError } from "../../domain/errors.ts";
import type { Place } from "../../domain/station.ts";
import { counted } from "../../domain/text.ts";
import { type Entry, type Identified, type Listing, withGapsFilled } from "./entry.ts";

/** Stations move down the street and keep their sign. Farther than this, the number was given to another. */
const SAME_NUMBER_WITHIN_M = 1000;
/** `20a` in one list is `020 ampliacion` in another. */
const SAME_DIGITS_WITHIN_M = 50;
const METRES_PER_DEGREE = 111_200;

/**
 * One entry for each id. Ids are never joined to each other by number, since the system of 2023 reuses the signs under
 * new ids. A list of numbers only fills the gaps of stations that some other file gives an id.
 */
export function merge(listings: readonly Listing[], note: (message: string) => void): Identified[] {
  const stations = new Map<string, Identified>();
  for (const entry of listings.flatMap(({ entries }) => entries)) {
    if (entry.id === null) continue;
    stations.set(entry.id, withGapsFilled(stations.get(entry.id) ?? { ...entry, id: entry.id }, entry));
  }
  for (const { file, entries } of listings) {
    const numbered = entries.filter(({ id }) => id === null);
    if (numbered.length === 0) continue;
    const joined = join(stations, numbered);
    if (joined === 0) {
      const problem = `${file} has only the numbers on the street signs, which are not the ids that trips use.`;
      const remedy = "Add --stations with a file that has both for these stations, such as one of EMT's snapshots.";
      throw new BicistreamError("CATALOGUE", `${problem} ${remedy}`);
    }
    const left = numbered.length - joined;
    if (left > 0) note(`${file}: left out ${counted(left, "station")} whose number no other file gives an id.`);
  }
  return [...stations.values()];
}

/** Returns how many of the numbered entries found a station. */
function join(stations: Map<string, Identified>, numbered: readonly Entry[]): number {
  const byDigits = new Map<string | undefined, Entry[]>();
  for (const entry of numbered) byDigits.set(digitsOf(entry), [...(byDigits.get(digitsOf(entry)) ?? []), entry]);

  const joined = new Set<Entry>();
  for (const station of stations.values()) {
    if (station.number === null) continue;
    const metresTo = ({ place }: Entry) => (place && station.place ? metresBetween(place, station.place) : null);
    const nearest = (byDigits.get(digitsOf(station)) ?? []).toSorted((a, b) => (metresTo(a) ?? 0) - (metresTo(b) ?? 0));
    const match =
      nearest.find((entry) => entry.number === station.number && (metresTo(entry) ?? 0) <= SAME_NUMBER_WITHIN_M) ??
      nearest.find((entry) => (metresTo(entry) ?? Number.POSITIVE_INFINITY) <= SAME_DIGITS_WITHIN_M);
    if (!match) continue;
    stations.set(station.id, withGapsFilled(station, match));
    joined.add(match);
  }
  return joined.size;
}

const digitsOf = ({ number }: Entry): string | undefined => number?.match(/^\d+/)?.[0];

function metresBetween(a: Place, b: Place): number {
  const eastward = (a.longitude - b.longitude) * Math.cos((a.latitude * Math.PI) / 180);
  return Math.hypot(a.latitude - b.latitude, eastward) * METRES_PER_DEGREE;
}
