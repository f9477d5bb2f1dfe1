/** Numbers, lengths of time, dates and instants, as each language writes them. */

import { entry } from "../common/collections.ts";
import { bandHours, DAY_MS, HOUR_MS, MINUTE_MS } from "../domain/calendar.ts";
import { type Language, LOCALES } from "../domain/language.ts";
import { zoneNamed } from "../domain/zone.ts";

export type Formats = ReturnType<typeof makeFormats>;
type Width = "long" | "short";

const made = new Map<Language, Formats>();
export const formatsIn = (language: Language): Formats => entry(made, language, () => makeFormats(LOCALES[language]));

/** Spanish writes days and months in lower case, so a label that starts with one needs this. */
export const capital = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

function makeFormats(locale: string) {
  const numbers = numberFormats(locale);
  return {
    ...numbers,
    ...durationFormats(numbers.decimal),
    ...dateFormats(locale),
  };
}

function numberFormats(locale: string) {
  // Making a format costs a hundred times more than using one.
  const formats = new Map<string, Intl.NumberFormat>();
  const write = (value: number, style: "decimal" | "percent", least: number, most: number) =>
    entry(
      formats,
      `${style} ${least} ${most}`,
      () => new Intl.NumberFormat(locale, { style, minimumFractionDigits: least, maximumFractionDigits: most }),
    ).format(value);

  /** `−1,234.50`. A value that rounds to zero has no sign. */
  function decimal(value: number, places = 0): string {
    const digits = write(Math.abs(value), "decimal", places, places);
    return value < 0 && /[1-9]/.test(digits) ? `−${digits}` : digits;
  }

  /** Formats a mean. The smaller it is, the more decimals it gets. */
  function amount(value: number): string {
    const size = Math.abs(value);
    if (size >= 100 || Number.isInteger(value)) return decimal(value);
    return decimal(value, size >= 1 ? 1 : size >= 0.01 ? 2 : 4);
  }

  /**
   * Takes a share from 0 to 1. Only an exact 0 or 1 is shown as 0% or 100%. Values close to those become `<0.1%` or
   * `>99.9%`.
   */
  function percent(share: number, places = 1): string {
    const step = 10 ** -(places + 2);
    if (share > 0 && share < step / 2) return `<${percent(step, places)}`;
    if (share < 1 && share >= 1 - step / 2) return `>${percent(1 - step, places)}`;
    return write(share, "percent", 0, places);
  }

  return { decimal, amount, percent, signed: (value: number) => (value > 0 ? `+${amount(value)}` : amount(value)) };
}

/** These symbols are the same in both languages. */
const UNITS = [
  ["d", DAY_MS],
  ["h", HOUR_MS],
  ["min", MINUTE_MS],
  ["s", 1000],
] as const;

function durationFormats(decimal: (value: number) => string) {
  /** The largest unit that fits, and the next one, rounded down. */
  function inTwoUnits(lengthMs: number): string {
    const largest = UNITS.findIndex(([, unitMs]) => lengthMs >= unitMs);
    if (largest < 0) return "0\u00a0s";
    let leftMs = lengthMs;
    const parts = UNITS.slice(largest, largest + 2).flatMap(([unit, unitMs]) => {
      const count = Math.floor(leftMs / unitMs);
      leftMs -= count * unitMs;
      return count > 0 ? [`${decimal(count)}\u00a0${unit}`] : [];
    });
    return parts.join(" ");
  }

  return {
    /** A measured length, rounded: `45 s`, `12 min 5 s`, `5 h 2 min`, `3 d 4 h`. */
    duration(lengthMs: number): string {
      const sizeMs = Math.abs(lengthMs);
      const stepMs = sizeMs < HOUR_MS ? 1000 : sizeMs < DAY_MS ? MINUTE_MS : HOUR_MS;
      const roundedMs = Math.round(sizeMs / stepMs) * stepMs;
      return `${lengthMs < 0 && roundedMs > 0 ? "−" : ""}${inTwoUnits(roundedMs)}`;
    },
    /** How long something has lasted so far, in whole minutes: `<1 min`, `12 min`, `5 h 2 min`. */
    elapsed: (lengthMs: number): string =>
      lengthMs < MINUTE_MS ? "<1\u00a0min" : inTwoUnits(lengthMs - (lengthMs % MINUTE_MS)),
  };
}

const utcFormats = new Map<string, Intl.DateTimeFormat>();
const utcFormat = (locale: string, options: Intl.DateTimeFormatOptions) =>
  entry(
    utcFormats,
    locale + JSON.stringify(options),
    () => new Intl.DateTimeFormat(locale, { timeZone: "UTC", ...options }),
  );

/** Dates come as the result files write them: `2020-04-22`, or `2020-04` for a month. */
function dateFormats(locale: string) {
  const formatOf = (options: Intl.DateTimeFormatOptions) => utcFormat(locale, options);
  const write = (date: string, options: Intl.DateTimeFormatOptions) => formatOf(options).format(Date.parse(date));
  const whole = (month: Width) => ({ day: "numeric", month, year: "numeric" }) as const;
  const hour = (hourOfDay: number) => `${String(hourOfDay).padStart(2, "0")}:00`;
  return {
    /** `22 April 2020`, `22 de abril de 2020` */
    date: (date: string, width: Width = "long") => write(date, whole(width)),
    /** `Wednesday 22 April 2020`. Versions of ICU differ on the comma in English, so we join the two ourselves. */
    day: (date: string, width: Width = "long") => `${write(date, { weekday: width })} ${write(date, whole(width))}`,
    /** `22 April` */
    dayOfMonth: (date: string, width: Width = "long") => write(date, { day: "numeric", month: width }),
    /** `April 2020`, from a month or a date. */
    month: (month: string, width: Width = "long") => write(month, { month: width, year: "numeric" }),
    /** `April`, from 4. */
    monthOfYear: (month: number, width: Width = "long") => formatOf({ month: width }).format(Date.UTC(2001, month - 1)),
    /** `Monday`, from 0. The year 2001 began on a Monday. */
    weekday: (weekday: number, width: Width = "long") =>
      formatOf({ weekday: width }).format(Date.UTC(2001, 0, 1 + weekday)),
    /** `1–30 April 2020`, `19 April – 1 May 2020`. Versions of ICU also differ on the spaces around the dash. */
    period: (first: string, last: string, width: Width = "long") =>
      formatOf(whole(width))
        .formatRange(Date.parse(first), Date.parse(last))
        .replace(/\s*–\s*/, first.slice(0, 7) === last.slice(0, 7) ? "–" : " – "),
    /** `09:00` */
    hour,
    /** `09:00–13:00` */
    band: (band: number) => bandHours(band).map(hour).join("–"),
  };
}

export type Times = ReturnType<typeof timesIn>;

/** Instants as the city's clocks show them, wherever the reader is. */
export function timesIn(language: Language, timeZone: string) {
  const { offsetAt } = zoneNamed(timeZone);
  const format = (options: Intl.DateTimeFormatOptions) => {
    const inUtc = utcFormat(LOCALES[language], options);
    return (timeMs: number) => inUtc.format(timeMs + offsetAt(timeMs));
  };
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
