import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";

export type Times = ReturnType<typeof timesIn>;

/** Times as the city's clocks show them, wherever the browser is. */
export function timesIn(timeZone: string) {
  const format = (options: Intl.DateTimeFormatOptions) =>
    new Intl.DateTimeFormat("en-GB", { timeZone, ...options }).format;
  const time = format({ hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
  const date = format({ weekday: "short", day: "numeric", month: "short", year: "numeric" });
  const shortDate = format({ day: "numeric", month: "short" });
  /** Midnight is shown as the end of its day, whose figures are the ones on the page. */
  const ending = (timeMs: number) => (timeMs % MINUTE_MS === 0 && time(timeMs) === "00:00" ? "24:00" : time(timeMs));
  return {
    time,
    shortDate,
    ending,
    endingDate: (timeMs: number) => date(timeMs - 1).replace(",", ""),
    /** With its date only when that differs from the date of `atMs`. */
    near: (timeMs: number, atMs: number) =>
      date(timeMs) === date(atMs - 1) ? time(timeMs) : `${shortDate(timeMs)} ${time(timeMs)}`,
  };
}

export function durationText(lengthMs: number): string {
  const ms = Math.max(0, lengthMs);
  const pair = (unitMs: number, unit: string, partMs: number, part: string) => {
    const parts = Math.floor((ms % unitMs) / partMs);
    return `${Math.floor(ms / unitMs)} ${unit}${parts > 0 ? ` ${parts} ${part}` : ""}`;
  };
  if (ms >= DAY_MS) return pair(DAY_MS, "d", HOUR_MS, "h");
  if (ms >= HOUR_MS) return pair(HOUR_MS, "h", MINUTE_MS, "min");
  return ms >= MINUTE_MS ? `${Math.floor(ms / MINUTE_MS)} min` : "< 1 min";
}
