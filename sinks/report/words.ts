/** Codes, dates and amounts as the reader sees them. No locale has a say. */
import { bandHours, DAY_MS, WEEKDAYS, weekdayOf } from "../../domain/calendar.ts";
import { counted, grouped } from "../../domain/text.ts";
import type { Weekday } from "./rows.ts";

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAY_NAMES = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");

export const DAY_NOUNS = { weekday: "weekday", weekend: "weekend day" } as const;

export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);
export const weekdayName = (weekday: Weekday): string => WEEKDAY_NAMES[WEEKDAYS.indexOf(weekday)]!;
export const calendarMonthName = (month: number): string => MONTHS[month - 1]!;
export const dayOfDate = (date: string): number => Date.parse(date) / DAY_MS;

/** `April 2020`, from a month or a date. */
export const monthName = (month: string): string =>
  `${calendarMonthName(Number(month.slice(5, 7)))} ${month.slice(0, 4)}`;

/** `22 April 2020` */
export const dateName = (date: string): string => `${Number(date.slice(8))} ${monthName(date)}`;

/** `Wednesday 22 April 2020` */
export const dayName = (date: string): string => `${WEEKDAY_NAMES[weekdayOf(dayOfDate(date))]} ${dateName(date)}`;

/** `22 Apr 2020` from `22 April 2020`, `Wed` from `Wednesday`. */
export const shortened = (name: string): string => name.replace(/([A-Z][a-z]{2})[a-z]+/g, "$1");

/** `1–30 April 2020`, `19 April – 1 May 2020` */
export function periodName(first: string, last: string): string {
  if (first === last) return dateName(last);
  if (first.slice(0, 7) === last.slice(0, 7)) return `${Number(first.slice(8))}–${dateName(last)}`;
  const sameYear = first.slice(0, 4) === last.slice(0, 4);
  return `${sameYear ? dateName(first).slice(0, -5) : dateName(first)} – ${dateName(last)}`;
}

export const clock = (hour: number): string => `${String(hour).padStart(2, "0")}:00`;
export const bandName = (band: number): string => bandHours(band).map(clock).join("–");

/** `−1,234.50`. What rounds to zero has no sign. */
export function decimal(value: number, places = 0): string {
  const digits = Math.abs(value).toFixed(places);
  const [whole, fraction] = digits.split(".");
  return `${value < 0 && Number(digits) > 0 ? "−" : ""}${grouped(Number(whole))}${fraction ? `.${fraction}` : ""}`;
}

/** A mean, with as many decimals as its size deserves. */
export function amount(value: number): string {
  const size = Math.abs(value);
  if (size >= 100 || Number.isInteger(value)) return decimal(value);
  return decimal(value, size >= 1 ? 1 : size >= 0.01 ? 2 : 4);
}

export const signed = (value: number): string => (value > 0 ? `+${amount(value)}` : amount(value));

/** `1 bike`, `2.5 bikes` */
export const amountOf = (value: number, noun: string): string => `${amount(value)} ${noun}${value === 1 ? "" : "s"}`;

/** Never rounded to none or to all unless it is so. */
export function percent(share: number): string {
  if (share > 0 && share < 0.05) return "under 0.1%";
  if (share < 100 && share >= 99.95) return "over 99.9%";
  return `${Number(share.toFixed(1))}%`;
}

export const whereStockIs = (readings: number): string =>
  `The results of ${counted(readings, "stock reading")} are in stock-hours/ and outages.csv.`;

/** `45 s`, `12 min 5 s`, `5 h 2 min` */
export function duration(durationS: number): string {
  const seconds = Math.round(Math.abs(durationS));
  const minutes = Math.round(seconds / 60);
  const parts: [number, string][] =
    seconds < 3600
      ? [
          [Math.floor(seconds / 60), "min"],
          [seconds % 60, "s"],
        ]
      : [
          [Math.floor(minutes / 60), "h"],
          [minutes % 60, "min"],
        ];
  const text = parts.flatMap(([count, unit]) => (count > 0 ? [`${grouped(count)}\u00a0${unit}`] : [])).join(" ");
  return text === "" ? "0\u00a0s" : `${durationS < 0 ? "−" : ""}${text}`;
}
