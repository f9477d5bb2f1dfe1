/**
 * A mean leaves out a few of the trips that its row counts. The processors count those trips once more, in a small tally
 * beside the row's own, and the mean subtracts them. So the many other trips cost nothing extra.
 */
import { Tally, upTo } from "../domain/tally.ts";
import { isPlausible } from "../domain/trip.ts";
import type { Counts, Coverage, TallyDefinition } from "./analysis.ts";
import { date, duration } from "./dimensions.ts";

/** Gives some of a tally's trips, under the same keys. */
export type Subset = (counts: Counts, whole: TallyDefinition) => Tally;

/** The tally of the trips of `whole` whose duration is implausible. */
export const implausibleOf = (whole: TallyDefinition): TallyDefinition => ({
  ...whole,
  name: `implausible/${whole.name}`,
});

/** A tally that is split by duration shows these trips itself, even in panes of format 2, which have no such subsets. */
export const implausible: Subset = (counts, whole) => {
  const column = whole.key.findIndex(({ of }) => of === duration.of);
  if (column < 0) return counts.tally(implausibleOf(whole));
  return rowsWhere(counts.tally(whole), column, (durationS) => !isPlausible(durationS));
};

/** The tally of the early trips of `whole`, by date. A processor may leave out the dates that it knows to be days. */
export const earlyOf = ({ name, where, key }: TallyDefinition): TallyDefinition => ({
  name: `early/${name}`,
  where,
  key: [date, ...key],
});

/** The rows of a tally from `earlyOf` whose dates are not days. A day stays a day, so the other rows are never needed. */
export const offDays = (early: Tally, coverage: Coverage): Tally =>
  rowsWhere(early, 0, (day) => !coverage.get(day)?.isDay);

/** The trips of the dates that are not days, such as the hours that a file spills into the next month. */
export const spill: Subset = (counts, whole) => {
  const { key, trips, durationS } = offDays(counts.tally(earlyOf(whole)), counts.coverage).columns;
  const tally = new Tally(whole.key.length);
  tally.add({ key: key.slice(1), trips, durationS });
  return tally;
};

export const tripsIn = (tally: Tally): number => tally.columns.trips.reduce((sum, trips) => sum + trips, 0);

function rowsWhere({ columns, width }: Tally, column: number, holds: (value: number) => boolean): Tally {
  const values = columns.key[column]!;
  const chosen = new Tally(width);
  chosen.add(
    columns,
    upTo(values.length).filter((row) => holds(values[row]!)),
  );
  return chosen;
}
