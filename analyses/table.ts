import { entry } from "../common/collections.ts";
import { printable } from "../common/safe-text.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { Cell } from "../domain/results.ts";
import type { Trip } from "../domain/trip.ts";
import type { Analysis, Condition, CountedEnd, Counts, CoveredDate, Dimension, TallyDefinition } from "./analysis.ts";
import { direction, duration } from "./dimensions.ts";
import { type GroupLayout, Groups } from "./groups.ts";
import type { GroupMeasure } from "./measures.ts";
import { implausible } from "./subsets.ts";

interface CheckedTable {
  readonly name: string;
  readonly where?: Condition | undefined;
  /** The key columns, in order. With none, all trips make one row. */
  readonly by: Readonly<Record<string, Dimension>>;
  /** The other columns, in order. */
  readonly measures: Readonly<Record<string, GroupMeasure>>;
}

/** `fault` completes the sentence "The table NAME …". */
export const wrongTable = (name: string, fault: string, cause?: unknown): BicistreamError =>
  new BicistreamError("ANALYSIS", printable(`The table ${name} ${fault}`), { cause });

/** Some measures give wrong numbers together with some keys. Such a table is refused when it is defined. */
function checkMeaning({ name, where, by, measures }: CheckedTable): void {
  if (Object.keys(measures).length === 0) throw wrongTable(name, "has no measures. Give one, such as trips: count.");
  const keyThat = (is: (dimension: Dimension) => unknown) => Object.entries(by).find(([, one]) => is(one))?.[0];
  const ofEnds = keyThat(({ perEnd }) => perEnd);
  const withinDates = keyThat(({ ofDate }) => !ofDate);
  // With a direction among the keys, the two ends of a trip are always in different rows.
  const hasDirection = keyThat(({ of }) => of === direction.of) !== undefined;

  for (const [column, { needs }] of Object.entries(measures)) {
    if (Object.hasOwn(by, column)) throw wrongTable(name, `has two columns named ${column}.`);
    const refusal = (why: string) => wrongTable(name, `cannot measure ${column}: ${why}`);
    if (needs === "trips once in a row" && ofEnds !== undefined && !hasDirection) {
      throw refusal(
        `${ofEnds} puts a trip at both of its ends, so a row could count it twice. Measure departures, arrivals or movements; or add direction to the keys; or group by origin or destination.`,
      );
    }
    if (needs === "trips once in the table" && ofEnds !== undefined) {
      throw refusal(
        `${ofEnds} puts a trip at both of its ends, so the shares would not add up to 100. Group by origin or destination.`,
      );
    }
    if (needs === "whole dates" && (where || withinDates !== undefined)) {
      throw refusal(
        `users are counted for whole dates, and ${where ? "where" : withinDates} may take only some of a date's trips. Use it with date, weekday, dayType, month, quarter or year, and choose trips with the filters.`,
      );
    }
  }
}

/** Names a tally. `column` is the measure for which the tally splits the rows, or null if it does not split them. */
type TallyNamer = (column: string | null) => string;

/** An analysis that groups trips and measures each group. It refuses a definition whose numbers would be wrong. */
export function table(
  definition: CheckedTable,
  tallyName: TallyNamer = (column) => (column === null ? definition.name : `${definition.name}/${column}`),
): Analysis {
  checkMeaning(definition);
  const { name, by, measures } = definition;
  const dimensions = Object.values(by);
  const measured = Object.values(measures);
  const { tallies, leader } = talliesOf(definition, tallyName);
  const splitBy = (per: Dimension) => tallies.findIndex(({ key }) => key[dimensions.length] === per);
  const tallyFor = measured.map(({ per, without }) => {
    if (per) return splitBy(per);
    return without === implausible && splitBy(duration) >= 0 ? splitBy(duration) : leader;
  });
  const columns = [
    ...Object.entries(by).map(([column, { type }]) => ({ name: column, ...(type && { type }) })),
    ...Object.entries(measures).map(([column, { fractional, type }]) => ({
      name: column,
      fractional,
      ...(type && { type }),
    })),
  ];

  return {
    name,
    tallies,
    isTimed: measured.some(({ without }) => without === implausible),
    answer(counts) {
      const layout = layoutOf(definition, counts);
      const cursors = tallies.map((tally) => new Groups(counts.tally(tally), tally.key, layout));
      const first = cursors[leader]!;
      const leftOut = measured.map(({ without }, i) => {
        const tally = tallies[tallyFor[i]!]!;
        return without ? new Groups(without(counts, tally), tally.key, layout) : first;
      });
      const others = [...cursors, ...leftOut].filter((cursor) => cursor !== first);
      const keyCells = dimensions.map(
        ({ label = Number }, i) =>
          () =>
            label(first.key[i]!, counts.stationKeys),
      );
      const measureCells = measured.map(({ of }, i) => of.bind(null, cursors[tallyFor[i]!]!, counts, leftOut[i]!));
      return { columns, rows: rowsOf(first, others, [...keyCells, ...measureCells]) };
    },
  };
}

/** Every table gives this loop the same kinds of argument, so that it is compiled only once. */
function rowsOf(first: Groups, others: readonly Groups[], cells: readonly (() => Cell)[]): Cell[][] {
  const rows: Cell[][] = [];
  while (first.advance()) {
    for (let i = 0; i < others.length; i++) others[i]!.follow(first.key);
    const row = new Array<Cell>(cells.length).fill(null);
    for (let i = 0; i < cells.length; i++) row[i] = cells[i]!();
    rows.push(row);
  }
  return rows;
}

/** A dimension of dates reads neither the trip nor its end. */
const [NO_TRIP, NO_END] = [{} as Trip, {} as CountedEnd];

function layoutOf({ where, by }: CheckedTable, counts: Counts): GroupLayout {
  const dimensions = Object.values(by);
  const ofDates = [...dimensions.keys()].filter((i) => dimensions[i]!.ofDate);
  let byKey: Map<string, CoveredDate[]> | undefined;
  const grouped = () => {
    const groups = new Map<string, CoveredDate[]>();
    for (const date of counts.coverage.values())
      entry(groups, ofDates.map((i) => dimensions[i]!.of(NO_TRIP, date.time, NO_END)).join(), () => []).push(date);
    return groups;
  };
  return {
    by: dimensions,
    stationKeys: counts.stationKeys,
    hasWholeDates: !where && ofDates.length === dimensions.length,
    datesOf(key) {
      byKey ??= grouped();
      return byKey.get(ofDates.map((i) => key[i]).join()) ?? [];
    },
  };
}

/**
 * Returns one tally for each dimension by which the measures split a row. The leader is the tally that has every row,
 * and the measures that need no split read it.
 *
 * If the rows count whole trips, a tally that is split by trip end cannot serve those measures: it holds most trips
 * twice, and lacks the trips with no station. If no other tally can be the leader, an unsplit tally is added.
 */
function talliesOf({ where, by, measures }: CheckedTable, tallyName: TallyNamer) {
  const dimensions = Object.values(by);
  const splits = new Map<Dimension, TallyDefinition>();
  for (const [column, { per }] of Object.entries(measures)) {
    if (per && !splits.has(per)) splits.set(per, { name: tallyName(column), where, key: [...dimensions, per] });
  }
  const tallies = [...splits.values()];
  const areRowsOfEnds = dimensions.some(({ perEnd }) => perEnd);
  const leader = [...splits.keys()].findIndex(({ perEnd }) => areRowsOfEnds || !perEnd);
  if (leader >= 0 || Object.values(measures).every(({ per }) => per)) return { tallies, leader: Math.max(0, leader) };
  return { tallies: [{ name: tallyName(null), where, key: dimensions }, ...tallies], leader: 0 };
}
