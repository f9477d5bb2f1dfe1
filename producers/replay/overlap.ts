/**
 * Tells whether two parts hold the same trips, or only divide a period between them.
 *
 * A shared period proves nothing, because the parts of a shuffled month share every hour. Neither does an equal row,
 * because friends ride together, and may end up in different parts. So at least half of the trips that the smaller part
 * has in the shared period must be in the other part too.
 */
import { type Calendar, datesText, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { type Depth, type Part, STATIONS, type TripTable } from "./trip-table.ts";

/** Fewer trips than this may all share their minutes and stations by chance. */
const LEAST_ALIKE = 50;

/** The trips of two parts in the period that they share, each in the table's order at the coarser grain. */
export interface SharedPeriod {
  readonly table: TripTable;
  readonly grainMs: number;
  readonly fromMs: number;
  readonly untilMs: number;
  readonly ours: Int32Array;
  readonly theirs: Int32Array;
}

export interface Overlap extends SharedPeriod {
  /** How many trips both parts appear to hold. */
  readonly trips: number;
}

export function overlapOf(a: Part, b: Part): Overlap | null {
  const grainMs = Math.max(a.grainMs, b.grainMs);
  const cut = (timeMs: number) => Math.floor(timeMs / grainMs) * grainMs;
  const [fromMs, untilMs] = [cut(Math.max(a.firstMs, b.firstMs)), cut(Math.min(a.lastMs, b.lastMs)) + grainMs];
  if (!(fromMs < untilMs)) return null;
  const [ours, theirs] = [a.between(fromMs, untilMs, grainMs), b.between(fromMs, untilMs, grainMs)];
  const shared = { table: a.table, grainMs, fromMs, untilMs, ours, theirs };

  // Two layouts may round a duration differently, so more is compared only where the starts say too little.
  const needsMore = a.grainMs === b.grainMs && grainMs >= MINUTE_MS;
  let [alike, trips, groups] = [0, 0, 0];
  eachMatch(shared, STATIONS, (some, others) => {
    const fewer = Math.min(some.length, others.length);
    const same = needsMore ? a.table.agreeing(some, others) : fewer;
    alike += fewer;
    trips += same;
    groups += Math.sign(same);
  });
  // A copy in which every duration was corrected still has each trip's minute and stations.
  if (grainMs === MINUTE_MS && alike >= LEAST_ALIKE && alike === Math.max(ours.length, theirs.length)) {
    return { ...shared, trips: alike };
  }
  // One group of friends may stand at the very place where a sorted file was cut in two.
  const isMoreThanFriends = groups > 1 || trips === Math.min(a.rows.length, b.rows.length);
  // Not even friends start in the same millisecond.
  const holdSameTrips = grainMs === 1 || (isMoreThanFriends && 2 * trips >= Math.min(ours.length, theirs.length));
  return trips > 0 && holdSameTrips ? { ...shared, trips } : null;
}

/** Calls `visit` for each group of rows that agree that far, if both parts have some of them. */
export function eachMatch(
  { table, grainMs, ours, theirs }: SharedPeriod,
  depth: Depth,
  visit: (ours: Int32Array, theirs: Int32Array) => void,
): void {
  const groupAt = (rows: Int32Array, first: number) => {
    let end = first + 1;
    while (end < rows.length && table.order(rows[first]!, rows[end]!, grainMs, depth) === 0) end++;
    return rows.subarray(first, end);
  };
  for (let i = 0, j = 0; i < ours.length && j < theirs.length; ) {
    const order = table.order(ours[i]!, theirs[j]!, grainMs, depth);
    if (order < 0) i++;
    else if (order > 0) j++;
    else {
      const [some, others] = [groupAt(ours, i), groupAt(theirs, j)];
      visit(some, others);
      i += some.length;
      j += others.length;
    }
  }
}

/** Whether a trip of one list looks like a corrected trip of the other: it differs in one value at most. */
export function holdCorrections({ table, grainMs }: SharedPeriod, some: Int32Array, others: Int32Array): boolean {
  const likenesses = (row: number) => {
    const values = [table.startMs(row), ...table.route(row)];
    const all = values.map((_, changed) => `${table.startMs(row, HOUR_MS)} ${changed} ${values.toSpliced(changed, 1)}`);
    // Where starts are finer than a second, another start is another trip.
    return grainMs === 1 ? all.slice(1) : all;
  };
  const [fewer, more] = some.length < others.length ? [some, others] : [others, some];
  const known = new Set([...fewer].flatMap(likenesses));
  return known.size > 0 && more.some((row) => likenesses(row).some((likeness) => known.has(likeness)));
}

/** The dates on which both parts have trips. */
export function datesOf({ table, ours, theirs }: SharedPeriod, calendar: Calendar): string {
  const daysOf = (rows: Int32Array) => new Set(Array.from(rows, (row) => calendar.at(table.startMs(row)).day));
  const others = daysOf(theirs);
  return datesText([...daysOf(ours)].filter((day) => others.has(day)).sort((a, b) => a - b));
}
