import { entry } from "../common/collections.ts";
import { DEFAULT_TIME_ZONE, type Zone, zoneNamed } from "./zone.ts";

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** An instant outside this range is invalid. The margin of a day admits all of 1970 and 2099 in every time zone. */
export const EARLIEST_MS = Date.UTC(1970, 0, 1) - DAY_MS;
export const LATEST_MS = Date.UTC(2100, 0, 2);

export const WEEKDAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"] as const;
export const DAY_TYPES = ["weekday", "weekend"] as const;
export const BAND_START_HOURS = [0, 6, 9, 13, 15, 18, 21] as const;

/** A band is a part of the day. Returns its first hour, and the first hour after it. */
export const bandHours = (band: number): [number, number] => [
  BAND_START_HOURS[band]!,
  BAND_START_HOURS[band + 1] ?? 24,
];

/** A local date, as days since 1970-01-01. */
export type Day = number;

export interface LocalTime {
  readonly day: Day;
  readonly year: number;
  /** 1–12. */
  readonly month: number;
  readonly dayOfMonth: number;
  /** 0 is Monday. */
  readonly weekday: number;
  readonly weekend: boolean;
  readonly hour: number;
  readonly band: number;
  readonly offsetMs: number;
}

export const dateText = (day: Day): string => new Date(day * DAY_MS).toISOString().slice(0, 10);
export const weekdayOf = (day: Day): number => (((day + 3) % 7) + 7) % 7;
export const hourStartMs = (timeMs: number): number => Math.floor(timeMs / HOUR_MS) * HOUR_MS;

/** The day with this date, or null when there is none, as for 31 February. */
export function dayOf(year: number, month: number, dayOfMonth: number): Day | null {
  const date = new Date(Date.UTC(year, month - 1, dayOfMonth));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === dayOfMonth;
  return exists ? date.getTime() / DAY_MS : null;
}

/** Parses a date that is written year first. Returns null for any other text. */
export function parseDate(text: string): Day | null {
  const [, year, month, dayOfMonth] = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text.trim()) ?? [];
  return dayOf(Number(year), Number(month), Number(dayOfMonth));
}

/** The local time of an instant, where clocks have this offset from UTC. */
export function localTimeAt(timeMs: number, offsetMs: number): LocalTime {
  const wall = new Date(timeMs + offsetMs);
  const day = Math.floor(wall.getTime() / DAY_MS) | 0;
  const hour = wall.getUTCHours();
  return {
    day,
    year: wall.getUTCFullYear(),
    month: wall.getUTCMonth() + 1,
    dayOfMonth: wall.getUTCDate(),
    weekday: weekdayOf(day),
    weekend: weekdayOf(day) > 4,
    hour,
    band: BAND_START_HOURS.findLastIndex((start) => start <= hour),
    offsetMs,
  };
}

/** Every offset from UTC, and every clock change, is in whole quarter hours. So one look-up serves a quarter hour. */
const SLOT_MS = 15 * MINUTE_MS;
const MOST_CACHED_SLOTS = 200_000;

const twoDigits = (value: number) => (value < 10 ? `0${value}` : String(value));
/** `08:05`, from minutes since midnight. */
export const clockText = (minutes: number): string =>
  `${twoDigits(Math.floor(minutes / 60))}:${twoDigits(minutes % 60)}`;

/** Local time in one zone. The machine's own zone and locale never matter. */
export class Calendar {
  readonly timeZone: string;
  readonly #zone: Zone;
  readonly #slots = new Map<number, LocalTime>();
  /** The offset at the start of each day of UTC. */
  readonly #dayOffsets = new Map<number, number>();
  #lastSlot = 0;
  #lastTime: LocalTime | null = null;
  #last = { day: NaN, offsetMs: NaN, date: "", offset: "" };

  constructor(timeZone: string = DEFAULT_TIME_ZONE) {
    this.#zone = zoneNamed(timeZone);
    this.timeZone = this.#zone.name;
  }

  at(timeMs: number): LocalTime {
    const slot = Math.floor(timeMs / SLOT_MS) | 0;
    if (slot !== this.#lastSlot || !this.#lastTime) {
      this.#lastTime = this.#slots.get(slot) ?? this.#lookUp(slot);
      this.#lastSlot = slot;
    }
    return this.#lastTime;
  }

  /**
   * The instant at which local clocks show `wallMs` (a date and time written as if in UTC).
   * A repeated hour is its first occurrence; a skipped one is read with the offset from before the change.
   */
  instantOf(wallMs: number): number {
    const before = this.at(wallMs - DAY_MS).offsetMs;
    if (this.at(wallMs - before).offsetMs === before) return wallMs - before;
    const after = this.at(wallMs + DAY_MS).offsetMs;
    return wallMs - (this.at(wallMs - after).offsetMs === after ? after : before);
  }

  startOf(day: Day): number {
    return this.instantOf(day * DAY_MS);
  }

  /**
   * The start of the day's first hourly window. Windows start at whole hours of UTC, so in a zone such as Asia/Kolkata
   * this is later than local midnight.
   */
  firstHourOf(day: Day): number {
    return Math.ceil(this.startOf(day) / HOUR_MS) * HOUR_MS;
  }

  /** `2020-04-22T08:00+02:00` */
  minuteText(timeMs: number): string {
    return this.#text(timeMs, false);
  }

  /** `2019-07-02T11:30:27+02:00` */
  secondText(timeMs: number): string {
    return this.#text(timeMs, true);
  }

  #text(timeMs: number, withSeconds: boolean): string {
    const { offsetMs, day } = this.at(timeMs);
    // A year has millions of outages and `Date` is slow, so we build the text ourselves and reuse the last date.
    if (this.#last.day !== day || this.#last.offsetMs !== offsetMs) {
      const offset = `${offsetMs < 0 ? "-" : "+"}${clockText(Math.abs(offsetMs) / MINUTE_MS)}`;
      this.#last = { day, offsetMs, date: dateText(day), offset };
    }
    const clockMs = timeMs + offsetMs - day * DAY_MS;
    const seconds = withSeconds ? `:${twoDigits(Math.floor(clockMs / 1000) % 60)}` : "";
    return `${this.#last.date}T${clockText(Math.floor(clockMs / MINUTE_MS))}${seconds}${this.#last.offset}`;
  }

  /** A look-up is slow. No zone changes its clocks twice in a day, so a day that begins and ends alike has one offset. */
  #offsetAt(timeMs: number): number {
    const utcDay = Math.floor(timeMs / DAY_MS);
    const atStartOf = (day: number) => entry(this.#dayOffsets, day, () => this.#zone.offsetAt(day * DAY_MS));
    return atStartOf(utcDay) === atStartOf(utcDay + 1) ? atStartOf(utcDay) : this.#zone.offsetAt(timeMs);
  }

  #lookUp(slot: number): LocalTime {
    const local = localTimeAt(slot * SLOT_MS, this.#offsetAt(slot * SLOT_MS));
    if (this.#slots.size >= MOST_CACHED_SLOTS) this.#slots.clear();
    this.#slots.set(slot, local);
    return local;
  }
}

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
