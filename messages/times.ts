import { MINUTE_MS } from "../domain/calendar.ts";
import { type Language, LOCALES } from "../domain/language.ts";

export type Times = ReturnType<typeof timesIn>;

/** Instants as the city's clocks show them, wherever the reader is. */
export function timesIn(language: Language, timeZone: string) {
  const format = (options: Intl.DateTimeFormatOptions) =>
    new Intl.DateTimeFormat(LOCALES[language], { timeZone, ...options }).format;
  const time = format({ hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
  const date = format({ weekday: "short", day: "numeric", month: "short", year: "numeric" });
  const shortDate = format({ day: "numeric", month: "short" });
  return {
    time,
    shortDate,
    dateWithYear: format({ day: "numeric", month: "short", year: "numeric" }),
    /** Shows midnight as 24:00, because the page then shows the figures of the day that has just ended. */
    ending: (timeMs: number) => (timeMs % MINUTE_MS === 0 && time(timeMs) === "00:00" ? "24:00" : time(timeMs)),
    endingDate: (timeMs: number) => date(timeMs - 1).replace(",", ""),
    isSameDate: (oneMs: number, otherMs: number) => date(oneMs) === date(otherMs),
  };
}
