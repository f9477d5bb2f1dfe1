import { dateText } from "../../domain/calendar.ts";
import { dayOfDate } from "../../sinks/report/wording.ts";
import { format } from "../language.ts";

/** A longer gap is drawn as one break, or a single row with a wrong year would flatten the chart. */
const LONGEST_GAP_DAYS = 92;

/**
 * Makes a slot for every date, so that dates without a row show as gaps, and a label for each slot's tick. The slot of
 * a break has no date.
 */
export function timeline<Row extends { readonly date: string }>(rows: readonly Row[]) {
  const slots = rows.flatMap((row, at): Partial<Row>[] => {
    const day = dayOfDate(row.date);
    const missing = day - dayOfDate(rows[at - 1]?.date ?? row.date) - 1;
    if (missing > LONGEST_GAP_DAYS) return [{}, row];
    const gap = Array.from(
      { length: missing },
      (_, step) => ({ date: dateText(day - missing + step) }) as Partial<Row>,
    );
    return [...gap, row];
  });
  const write = rows[0]?.date.slice(0, 4) === rows.at(-1)?.date.slice(0, 4) ? format.dayOfMonth : format.date;
  return { rows: slots, tick: ({ date }: Partial<Row>) => (date ? write(date, "short") : "…") };
}
