/**
 * Finds files that hold the same trips under different ids. Such trips are counted twice.
 *
 * A shared period alone proves nothing, because the parts of a shuffled month share every hour. One of two things must
 * also be true. Either the samples of those hours show the same trips, or one file has EMT's hourly layout and the
 * other has exact times. EMT's two layouts may round a duration differently, so their samples cannot be compared, but
 * EMT never divides the trips of one period between them.
 */
import { DAY_FROM_HOUR } from "../../analyses/coverage.ts";
import { type Calendar, HOUR_MS } from "../../domain/calendar.ts";
import { datesText } from "../../domain/dates-text.ts";
import { sum } from "../../domain/lists.ts";
import { entry } from "../../domain/maps.ts";
import type { Warning } from "../../domain/warning.ts";
import type { FileSampler, Footprint, HourSample } from "./footprint.ts";

export interface Overlap {
  readonly files: readonly [earlier: string, later: string];
  readonly hours: readonly number[];
}

/** Official files run an hour or two into the next month, whose own file may hold those hours too. */
export function isSpill(hour: number, calendar: Calendar): boolean {
  const local = calendar.at(hour * HOUR_MS);
  return local.dayOfMonth === 1 && local.hour < DAY_FROM_HOUR;
}

/** Finds the overlaps between the files of one replay. */
export function overlapsWithin(samplers: readonly FileSampler[], calendar: Calendar): Overlap[] {
  if (samplers.length < 2) return [];
  const files = samplers.map(({ footprint, hasObjectIds }) => ({ footprint, hasObjectIds }));
  // Comparing every pair would be too slow for a thousand parts. So for each of its hours, a file is compared only with
  // the first file that had the same least hash, and the first that had the other kind of starts.
  const firstWith = new Map<string, (typeof files)[number]>();
  return files.flatMap((file) => {
    const suspects = new Set<typeof file | undefined>();
    for (const [hour, { leastHash, hourly }] of file.footprint) {
      suspects.add(entry(firstWith, `${hour}/${leastHash}`, () => file)).add(firstWith.get(`${hour}/${!hourly}`));
      entry(firstWith, `${hour}/${hourly}`, () => file);
    }
    return [...suspects].flatMap((other) => {
      // Repeats of an `_id` were dropped as duplicates, and rows that differ in it are different trips.
      if (!other || other === file || (other.hasObjectIds && file.hasObjectIds)) return [];
      return overlapsBetween(other.footprint, file.footprint, calendar);
    });
  });
}

/** Gives an overlap for each pair of files that share hours in the two footprints and appear to hold the same trips. */
export function overlapsBetween(earlier: Footprint, later: Footprint, calendar: Calendar): Overlap[] {
  const pairs = new Map<string, { files: Overlap["files"]; shared: SharedHour[] }>();
  for (const [hour, b] of later) {
    const a = earlier.get(hour);
    if (!a || isSpill(hour, calendar)) continue;
    const files = [a.file, b.file] as const;
    entry(pairs, files.join("\0"), () => ({ files, shared: [] })).shared.push({ hour, a, b });
  }
  return [...pairs.values()]
    .filter(({ shared }) => holdSameTrips(shared))
    .map(({ files, shared }) => ({ files, hours: shared.map(({ hour }) => hour) }));
}

interface SharedHour {
  readonly hour: number;
  readonly a: HourSample;
  readonly b: HourSample;
}

/**
 * If one file's trips are a subset of the other's, the chance that an hour's least hashes agree is the smaller count
 * divided by the larger. We require half of the expected number of agreements. One agreement would not be enough,
 * because friends who ride together have equal hashes.
 */
function holdSameTrips(shared: readonly SharedHour[]): boolean {
  if (shared.some(({ a, b }) => a.hourly !== b.hourly)) return true;
  const agreeing = shared.filter(({ a, b }) => a.leastHash === b.leastHash).length;
  return agreeing >= sum(shared, ({ a, b }) => Math.min(a.trips, b.trips) / Math.max(a.trips, b.trips)) / 2;
}

export const datesOf = (hours: readonly number[], calendar: Calendar): string =>
  datesText(new Set(hours.toSorted((a, b) => a - b).map((hour) => calendar.at(hour * HOUR_MS).day)));

/** The warning for two files of one replay. The text does not depend on which was read first. */
export function overlapWarning({ files, hours }: Overlap, calendar: Calendar): Warning {
  const [first = "", second = ""] = files.toSorted();
  const fault = `${first} and ${second} both hold the trips of ${datesOf(hours, calendar)}, so these count twice.`;
  const [firstEnd, secondEnd] = [first, second].map((name) => name.split(/[/\\]/).at(-1));
  // A glob matches the last parts of a name, so the last part alone would skip both files if they share it.
  const cure = `Leave one out, for example with --skip "${firstEnd === secondEnd ? second : secondEnd}".`;
  return { code: "OVERLAP", message: `${fault} ${cure}` };
}
