/**
 * Finds files that hold the same trips under different ids, which therefore count twice.
 *
 * A shared period proves nothing: the parts of a shuffled month share every hour. So there must be evidence as well.
 * Either the hours' samples are the same trips, or the two files are EMT's two layouts, which may round a trip's
 * duration differently and never split one period between them.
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

/** Between the files of one replay. */
export function overlapsWithin(samplers: readonly FileSampler[], calendar: Calendar): Overlap[] {
  if (samplers.length < 2) return [];
  const files = samplers.map(({ footprint, hasObjectIds }) => ({ footprint, hasObjectIds }));
  // Comparing every pair would be too slow for a thousand parts. A file meets only those that first showed a clue.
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

/** One for each pair of files that the two footprints have in the same hours, if the evidence is there. */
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
 * If one side's trips are among the other's, an hour's least hashes agree as often as the smaller count is to the
 * larger. Friends who ride together make a few agree by chance, so half of that is asked for, and not just one.
 */
function holdSameTrips(shared: readonly SharedHour[]): boolean {
  if (shared.some(({ a, b }) => a.hourly !== b.hourly)) return true;
  const agreeing = shared.filter(({ a, b }) => a.leastHash === b.leastHash).length;
  return agreeing >= sum(shared, ({ a, b }) => Math.min(a.trips, b.trips) / Math.max(a.trips, b.trips)) / 2;
}

export const datesOf = (hours: readonly number[], calendar: Calendar): string =>
  datesText(new Set(hours.toSorted((a, b) => a - b).map((hour) => calendar.at(hour * HOUR_MS).day)));

/** For two files of one replay. The text does not depend on which was read first. */
export function overlapWarning({ files, hours }: Overlap, calendar: Calendar): Warning {
  const [first = "", second = ""] = files.toSorted();
  const fault = `${first} and ${second} both hold the trips of ${datesOf(hours, calendar)}, so these count twice.`;
  const [firstEnd, secondEnd] = [first, second].map((name) => name.split(/[/\\]/).at(-1));
  // A glob matches the last parts of a name, so the last part alone would skip both files if they share it.
  const cure = `Leave one out, for example with --skip "${firstEnd === secondEnd ? second : secondEnd}".`;
  return { code: "OVERLAP", message: `${fault} ${cure}` };
}
