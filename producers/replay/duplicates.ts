/**
 * Finds the duplicates that no id gives away: the trips that two files, or two parts of a joined file, both hold. That
 * takes one more reading, so it is done only for the files that may need it. The `Intake` drops repeated ids.
 */

import { sum } from "../../common/collections.ts";
import { counted } from "../../common/safe-text.ts";
import { type Calendar, HOUR_MS } from "../../domain/calendar.ts";
import { BicistreamError } from "../../domain/errors.ts";
import { ONE_DUPLICATE } from "../../domain/row.ts";
import { DAY_FROM_HOUR } from "../../domain/trip.ts";
import { Globs } from "../input/containers/skip.ts";
import type { InputFile } from "../input/input.ts";
import { isMadeId } from "../input/values/made-id.ts";
import { datesOf, eachMatch, holdCorrections, type Overlap, overlapOf } from "./overlap.ts";
import { type FilePart, FileTrips } from "./parts.ts";
import { type Depth, RIDER, STATIONS } from "./trip-table.ts";

/** A shorter id may be a row's number, which another export of the same trips would not keep. */
const SHORTEST_LASTING_ID = 16;
/** Rows with different ids are different trips, unless this many say that a file was numbered anew. */
const LEAST_RENUMBERED = 5;

/** The same sources, in which each such duplicate is marked. Throws if files overlap but cannot be matched. */
export async function withoutDuplicates(
  sources: readonly InputFile[],
  calendar: Calendar,
  signal?: AbortSignal,
): Promise<readonly InputFile[]> {
  const files = sources.filter(({ holds }) => holds === "trips");
  const kinds = files.map(idKindOf);
  const areMatchedByIds = (i: number, j: number) => kinds[i] !== null && kinds[i] === kinds[j];
  const suspects = files.filter(
    (file, i) =>
      mayBeJoined(file) || files.some((other, j) => i !== j && !areMatchedByIds(i, j) && mayOverlap(file, other)),
  );
  if (suspects.length === 0) return sources;
  const trips = await FileTrips.read(suspects, signal);
  for (const [at, later] of trips.parts.entries()) {
    for (const earlier of trips.parts.slice(0, at)) {
      const overlap = overlapOf(earlier, later);
      if (overlap && !match(trips, earlier, later, overlap)) {
        throw await refusal(trips, [earlier, later], overlap.trips, datesOf(overlap, calendar), sources);
      }
    }
  }
  const isDuplicate = Uint8Array.from({ length: trips.table.length }, (_, row) => Number(trips.tripOf[row] !== row));
  const { firstRows } = trips;
  return sources.map((source) => marked(source, isDuplicate.subarray(firstRows.get(source) ?? Infinity)));
}

const mayBeJoined = ({ firstTripId, survey }: InputFile) =>
  Boolean(survey?.headers.length) || (firstTripId === null && !survey?.starts.areInOrder);

/** Two files with the same kind of lasting id are matched by their ids alone. Null for any other file. */
function idKindOf({ firstTripId: id }: InputFile): string | null {
  if (id === null || isMadeId(id) || id.length < SHORTEST_LASTING_ID) return null;
  // EMT's ids are an `_id`, an `idTrip`, or a bike and its start, with the duration if the start has no seconds.
  return /^[0-9a-f]{24}$/i.test(id) ? "_id" : id.replace(/[^@+]/g, "");
}

function mayOverlap(a: InputFile, b: InputFile): boolean {
  const [ours, theirs] = [a.survey?.starts, b.survey?.starts];
  if (!ours || !theirs) return true;
  // A survey reads local times as UTC. So a short file may lie hours away from its copy that has offsets.
  const endOf = ({ firstMs, lastMs }: typeof ours) => Math.max(lastMs, firstMs + 14 * HOUR_MS);
  return ours.firstMs <= endOf(theirs) && theirs.firstMs <= endOf(ours);
}

/** Makes the later part's rows stand for the earlier part's trips. Returns false if that cannot be done. */
function match({ tripOf }: FileTrips, earlier: FilePart, later: FilePart, overlap: Overlap): boolean {
  const { ours, theirs } = overlap;
  const tripsOf = (rows: Int32Array) => new Set(rows.map((row) => tripOf[row]!));
  const lacking = (rows: Int32Array, trips: Set<number>) => rows.filter((row) => !trips.has(tripOf[row]!));
  const join = (period: Overlap, depth: Depth) => {
    const taken = tripsOf(period.theirs);
    eachMatch(period, depth, (originals, copies) => {
      const free = lacking(originals, taken);
      const unmatched = copies.filter((row) => tripOf[row] === row).subarray(0, free.length);
      for (const [i, row] of unmatched.entries()) tripOf[row] = tripOf[free[i]!]!;
    });
  };

  if (earlier.grainMs !== later.grainMs) {
    if (!isSpill(earlier, later, overlap))
      return lacking(theirs, tripsOf(ours)).length <= theirs.length - overlap.trips;
    // The rows with the exact times are the ones that count.
    join(earlier.grainMs < later.grainMs ? overlap : { ...overlap, ours: theirs, theirs: ours }, STATIONS);
    return true;
  }
  if ([earlier, later].every(({ source: { firstTripId: id } }) => id !== null && !isMadeId(id))) {
    const shareIds = lacking(theirs, tripsOf(ours)).length < theirs.length;
    if (shareIds || overlap.trips < LEAST_RENUMBERED) return true;
  }
  join(overlap, RIDER);
  return !holdCorrections(overlap, lacking(ours, tripsOf(theirs)), lacking(theirs, tripsOf(ours)));
}

/** EMT's hourly files run an hour or two into the next month, whose timed file holds those trips too. */
const isSpill = (a: FilePart, b: FilePart, { grainMs, fromMs, untilMs, ours, theirs }: Overlap) =>
  grainMs === HOUR_MS &&
  untilMs - fromMs <= DAY_FROM_HOUR * HOUR_MS &&
  ours.length < a.rows.length &&
  theirs.length < b.rows.length;

/** `isDuplicate` has an item for each of the source's trips, or none at all. */
function marked(source: InputFile, isDuplicate: Uint8Array): InputFile {
  if (isDuplicate.length === 0) return source;
  async function* rows() {
    let trips = 0;
    for await (const batch of source.rows()) {
      yield {
        ...batch,
        rows: batch.rows.map((row) =>
          row.kind === "trip" && isDuplicate[trips++] ? { ...ONE_DUPLICATE, id: row.id } : row,
        ),
      };
    }
  }
  return { ...source, rows };
}

async function refusal(
  { parts }: FileTrips,
  [{ source: a }, { source: b }]: readonly [FilePart, FilePart],
  shared: number,
  dates: string,
  sources: readonly InputFile[],
): Promise<BicistreamError> {
  const ownTrips = (source: InputFile) =>
    sum(parts, (part) => (part.source === source ? part.rows.length : 0)) - shared;
  const globs = await Promise.all([a, b].map((source) => (ownTrips(source) === 0 ? globOf(source, sources) : null)));
  const skips = globs.flatMap((glob) => (glob === null ? [] : `--skip "${glob}"`));
  const files = a === b ? `Two parts of ${a.name}` : `${a.name} and ${b.name}`;
  const fault = `${files} hold the same trips of ${dates}, but cannot be matched trip by trip, so they would count twice.`;
  const only = (source: InputFile) => `${source.name} has ${counted(ownTrips(source), "trip")} that the other lacks`;
  const cure =
    a === b
      ? "Take those dates out of one of the parts."
      : skips.length > 0
        ? `Leave one out: ${skips.join(" or ")} loses no trip.`
        : `${only(a)}, and ${only(b)}. Take those dates out of one file, or give each a run of its own.`;
  return new BicistreamError("INPUT_OVERLAP", `${fault} ${cure}`);
}

/** The shortest end of the source's name that matches no other source. */
async function globOf(source: InputFile, sources: readonly InputFile[]): Promise<string | null> {
  const steps = source.name.split(/[/\\]/);
  for (let first = steps.length - 1; first >= 0; first--) {
    const glob = steps.slice(first).join("/");
    const globs = await Globs.of([glob]);
    if (sources.every((other) => globs.match(other.name) === (other === source))) return glob;
  }
  return null;
}
