import { type Day, dateText } from "./calendar.ts";

/** Groups ascending dates into runs of consecutive dates. Returns the first and last date of each run. */
export function runsOf(days: Iterable<Day>): [first: Day, last: Day][] {
  const runs: [Day, Day][] = [];
  for (const day of days) {
    const run = runs.at(-1);
    if (run?.[1] === day - 1) run[1] = day;
    else runs.push([day, day]);
  }
  return runs;
}

const MOST_RUNS_NAMED = 6;

/** `2021-06-01 to 2021-06-29, 2021-07-04` */
export function datesText(days: Iterable<Day>): string {
  const runs = runsOf(days).map(([first, last]) =>
    (first === last ? [first] : [first, last]).map(dateText).join(" to "),
  );
  return runs.length > MOST_RUNS_NAMED
    ? `${runs.slice(0, MOST_RUNS_NAMED).join(", ")} and later ones`
    : runs.join(", ");
}
