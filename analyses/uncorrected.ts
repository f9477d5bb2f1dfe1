/**
 * Formats 1 and 2 did not keep some counts, and those cannot be converted. This makes up for them where the other counts
 * allow it, and finds the figures that stay wrong, so that the results can say so.
 */

import { sum } from "../common/collections.ts";
import { type Calendar, HOUR_MS, type LocalTime, weekdayOf } from "../domain/calendar.ts";
import { setFilters } from "../domain/filters.ts";
import type { Pane } from "../domain/pane.ts";
import type { Ledger } from "../domain/results.ts";
import { isDistrictOfOrigins, type Settings } from "../domain/settings.ts";
import { STAFF } from "../domain/trip.ts";
import type { ReplayNotes, Uncorrected } from "../domain/warning.ts";
import type { Counts, TallyDefinition } from "./analysis.ts";
import {
  CORRECTED,
  FILTERED,
  FILTERED_WITH_CODE,
  isEarly,
  rowsOf,
  STARTS,
  type Start,
  TRIPS_BY_DATE,
} from "./coverage.ts";
import { implausible, implausibleOf, spill, tripsIn } from "./subsets.ts";
import { ages, hoursByAge, userTypes } from "./tables/riders.ts";

/** Every format keeps this tally, which has each trip's duration. */
const BY_DURATION = userTypes.tallies[0]!;

/** How many counted trips are in no mean or median of durations. */
export const implausibleCount = (counts: Counts): number => tripsIn(implausible(counts, BY_DURATION));

/** Whether the filters dropped some trips whose dates no tally holds. */
const hasUndatedTrips = (counts: Pick<Counts, "tally">, filtered: number): boolean =>
  filtered > tripsIn(counts.tally(FILTERED)) + tripsIn(counts.tally(FILTERED_WITH_CODE));

/** A replay records the hours of its trips, and so gives the days that the filters emptied. A live source does not. */
export function uncorrectedIn(counts: Counts, ledger: Ledger, settings: Settings, isLive: boolean): Uncorrected[] {
  const { filters } = settings;
  const hasOldCounted = ledger.counted > tripsIn(counts.tally(CORRECTED));
  const hasOldFiltered = hasUndatedTrips(counts, ledger.filtered);
  const found: Uncorrected[] = isDistrictOfOrigins(settings) ? ["district"] : [];
  if (!hasOldCounted && !hasOldFiltered) return found;

  if (implausibleCount(counts) > tripsIn(counts.tally(implausibleOf(BY_DURATION)))) found.push("durations");

  const hasStaff = counts.table(userTypes).rows.some(([type]) => type === STAFF);
  const hasAges = counts.table(ages).rows.some(([age]) => age !== 0);
  const mayLackStaff = hasOldFiltered && filters.ageRanges?.includes(0) && (filters.userTypes?.includes(STAFF) ?? true);
  if ((hasOldCounted && hasStaff && hasAges) || mayLackStaff) found.push("ages");

  const dates = [...counts.coverage.values()];
  const spilt = sum(dates, ({ isDay, trips }) => (isDay ? 0 : trips));
  if (spilt > tripsIn(spill(counts, hoursByAge.tallies[0]!))) found.push("spill");

  const isNarrowed = setFilters({ ...filters, season: null, firstDay: null, lastDay: null }).length > 0;
  const mayLackCodes =
    dates.some(({ hasCodes }) => hasCodes) && dates.some(({ isDay, hasCodes }) => isDay && !hasCodes);
  if (hasOldFiltered && isNarrowed && (isLive || mayLackCodes)) found.push(isLive ? "days" : "users");
  return found;
}

/** Format 1 did not count `STARTS`. This tally stands in for it, and is made from format 1's hours. */
const DEPARTURES: TallyDefinition = { ...STARTS, name: "days/departures" };

/**
 * The local time of an hour since 1970. In a zone such as Asia/Kolkata the hour may include midnight or 03:00. Its trips
 * could then be on either side of that time, so it has none.
 */
function localHour(hour: number, calendar: Calendar): LocalTime | null {
  const [first, last] = [calendar.at(hour * HOUR_MS), calendar.at((hour + 1) * HOUR_MS - 1)];
  return first.day === last.day && isEarly(first.hour) === isEarly(last.hour) ? first : null;
}

/** What a pane of format 1 adds to `DEPARTURES`, if anything. */
export function departuresPane(pane: Pane, calendar: Calendar): Pane[] {
  if (pane.kind !== "flows" || pane.window !== "hour") return [];
  const [time, trips] = [localHour(pane.number, calendar), sum(pane.flows, ({ departures }) => departures)];
  if (!time || trips === 0) return [];
  const key = [Int32Array.of(time.day), Int32Array.of(time.hour)];
  const columns = { key, trips: Float64Array.of(trips), durationS: Float64Array.of(0) };
  return [{ kind: "tally", name: DEPARTURES.name, columns }];
}

/**
 * The starts that are in no tally of format 3: those that format 2 filtered out, and those that format 1 counted.
 *
 * Format 1 lacks the hour of a trip with no origin, and of a trip in an hour that includes 03:00 or midnight. The table
 * of hours tells how many such trips are early and late, over all dates of one day type. If a date has more of them than
 * there are early ones in all, some must be late. If there is no late one at all, they are early. Otherwise we assume
 * that they are like the date's other trips, or late if the date has no other trips.
 */
export function* unrecordedStarts(
  counts: Counts & { ledger: Ledger; calendar: Calendar; replays: readonly ReplayNotes[] },
): Generator<Start> {
  if (hasUndatedTrips(counts, counts.ledger.filtered)) {
    const times = counts.replays.flatMap(({ hours }) => hours.map((hour) => localHour(hour, counts.calendar)));
    for (const time of times) if (time) yield [time.day, time.hour];
  }
  if (tripsIn(counts.tally(STARTS)) >= tripsIn(counts.tally(TRIPS_BY_DATE))) return;
  const [starts, departures] = [rowsOf(counts, STARTS), rowsOf(counts, DEPARTURES)];
  for (const { key } of departures) yield [key[0], key[1]];

  const unplaced = [0, 1].map(() => ({ early: 0, late: 0 }));
  const add = (dayType: number, hour: number, trips: number) => {
    unplaced[dayType]![isEarly(hour) ? "early" : "late"] += trips;
  };
  for (const { key, trips } of rowsOf(counts, hoursByAge.tallies[0]!)) add(key[1], key[2], trips);
  const dates = rowsOf(counts, TRIPS_BY_DATE).map(({ key: [day], trips }) => {
    const total = (rows: typeof starts) => sum(rows, (row) => row.trips);
    const [own = [], substitute = []] = [starts, departures].map((rows) => rows.filter(({ key }) => key[0] === day));
    const placed = total(own) >= total(substitute) ? own : substitute;
    const dayType = Number(weekdayOf(day) > 4);
    for (const row of placed) add(dayType, row.key[1], -row.trips);
    return { day, dayType, unknown: trips - total(placed), hasPlaced: placed.length > 0 };
  });
  for (const { day, dayType, unknown, hasPlaced } of dates) {
    const { early, late } = unplaced[dayType]!;
    if (unknown > 0 && late > 0 && (unknown > early || !hasPlaced)) yield [day, null];
  }
}
