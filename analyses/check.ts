/** Some measures give wrong numbers together with some keys. Such a table is refused when it is defined. */

import { printable } from "../common/safe-text.ts";
import { BicistreamError } from "../domain/errors.ts";
import type { Condition, Dimension } from "./analysis.ts";
import { direction } from "./dimensions.ts";
import type { GroupMeasure } from "./measures.ts";

export interface CheckedTable {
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

export function checkMeaning({ name, where, by, measures }: CheckedTable): void {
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
        `${ofEnds} puts a trip at both of its ends, so a row could count it twice. GroupMeasure departures, arrivals or movements; or add direction to the keys; or group by origin or destination.`,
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
