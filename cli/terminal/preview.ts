import { counted, grouped, printable } from "../../common/safe-text.ts";
import type { Preview } from "../../domain/results.ts";

/**
 * Prints the result of `--dry-run`. A date whose numbers stay the same has other changes, such as a corrected station.
 */
export function showPreview({ published, replaced, dates }: Preview): void {
  const columns = dates.some((date) => date.readingsBefore + date.readingsAfter > 0) ? 4 : 2;
  const line = (date: string, cells: readonly string[]) =>
    console.log(
      date.padEnd(10) +
        cells
          .slice(0, columns)
          .map((cell) => cell.padStart(17))
          .join(""),
    );
  if (dates.length > 0) line("date", ["trips before", "trips after", "readings before", "readings after"]);
  for (const { date, tripsBefore, tripsAfter, readingsBefore, readingsAfter } of dates)
    line(
      date,
      [tripsBefore, tripsAfter, readingsBefore, readingsAfter].map((count) => grouped(count)),
    );

  if (published.length > 0) console.log(`It would publish ${printable(published.join(", "))}.`);
  if (replaced.length > 0) console.log(`It would replace ${printable(replaced.join(", "))}.`);
  console.log(`${dates.length > 0 ? counted(dates.length, "date") : "No date"} would change. Nothing was published.`);
}
