/** What every part of the report needs to speak one language: its formats, its shared messages, and names for codes. */
import { DAY_MS, WEEKDAYS } from "../../domain/calendar.ts";
import type { Language } from "../../domain/language.ts";
import { formatsIn } from "../../messages/formats.ts";
import { reportMessages } from "../../messages/index.ts";
import { largest, type Weekday } from "./rows.ts";

export function wordingIn(language: Language) {
  const t = reportMessages(language);
  const format = formatsIn(language);
  return {
    ageName: (code: number) => t("ageName", { code: String(code) }),
    weekdayName: (weekday: Weekday, width?: "short") => format.weekday(WEEKDAYS.indexOf(weekday), width),
    /** Such as `08:00–09:00`. With `last`, the range runs to the end of that hour. */
    hoursName: (first: number, last = first) => `${format.hour(first)}–${format.hour(last + 1)}`,
    /** The tables give durations in seconds. */
    seconds: (durationS: number) => format.duration(1000 * durationS),
    /** The first row with the highest score. Its `tie` is a phrase that mentions other rows with the same score. */
    leader<Row>(rows: readonly Row[], score: (row: Row) => number): (Row & { tie: string }) | null {
      const best = largest(rows, score);
      const [first, ...others] = rows.filter((row) => score(row) === best);
      return first === undefined ? null : { ...first, tie: t("tie", { count: others.length }) };
    },
  };
}

export const dayOfDate = (date: string): number => Date.parse(date) / DAY_MS;

/** Joins the sentences with spaces, and skips the absent ones. */
export const sentences = (...parts: (string | false | null | undefined)[]): string => parts.filter(Boolean).join(" ");

/** The heading of a deficit, such as `Running deficit, among the trips that start at station id 5`. */
export const headed = (heading: string, among: string | null): string => (among ? `${heading}, ${among}` : heading);
