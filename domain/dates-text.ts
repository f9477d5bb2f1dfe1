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

/** `2021-06-01 to 2021-06-29, 2021-07-04`. A page gives its own words for a run of dates, and for a list that is cut. */
export function datesText(
  days: Iterable<Day>,
  period = (first: string, last: string) => (first === last ? first : `${first} to ${last}`),
  andLater = (list: string) => `${list} and later ones`,
): string {
  const runs = runsOf(days).map(([first, last]) => period(dateText(first), dateText(last)));
  const list = runs.slice(0, MOST_RUNS_NAMED).join(", ");
  return runs.length > MOST_RUNS_NAMED ? andLater(list) : list;
}
