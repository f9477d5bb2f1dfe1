/**
 * Format 2 counted by other definitions. Most of its figures follow the present ones when they are worked out again, but
 * some need counts that it did not keep. This finds those, so that the results can say so.
 */

import { sum } from "../common/lists.ts";
import { setFilters } from "../domain/filters.ts";
import type { Ledger } from "../domain/results.ts";
import { isDistrictOfOrigins, type Settings } from "../domain/settings.ts";
import { STAFF } from "../domain/trip.ts";
import type { Uncorrected } from "../domain/warning.ts";
import type { Counts } from "./analysis.ts";
import { CORRECTED, FILTERED, FILTERED_WITH_CODE } from "./coverage.ts";
import { implausible, implausibleOf, spill, tripsIn } from "./subsets.ts";
import { ages, hoursByAge, userTypes } from "./tables/riders.ts";

/** Every format keeps this tally, which has each trip's duration. */
const BY_DURATION = userTypes.tallies[0]!;

/** How many counted trips are in no mean or median of durations. */
export const implausibleCount = (counts: Counts): number => tripsIn(implausible(counts, BY_DURATION));

/** Whether the filters dropped some trips whose dates no tally holds. */
export const hasUndatedTrips = (counts: Pick<Counts, "tally">, filtered: number): boolean =>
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
