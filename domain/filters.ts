import { DAY_MS, type Day, dateText, type LocalTime } from "./calendar.ts";
import { isTextKey, type StationId, stationKey } from "./station-id.ts";
import type { System } from "./system.ts";
import { ageRangeName, type Trip, userTypeName } from "./trip.ts";

export const SEASONS = ["spring", "summer", "autumn", "winter"] as const;
export type Season = (typeof SEASONS)[number];

/**
 * Chooses the trips that are counted. A null filter keeps every trip. Lists are ascending, and bounds are inclusive.
 */
export interface Filters {
  readonly userTypes: readonly number[] | null;
  readonly ageRanges: readonly number[] | null;
  /** The station ids that `--origin` and `--district` allow together. */
  readonly origins: readonly StationId[] | null;
  readonly season: Season | null;
  readonly firstDay: Day | null;
  readonly lastDay: Day | null;
  readonly maxStation: number | null;
  readonly minDurationS: number | null;
  readonly maxDurationS: number | null;
}

export const NO_FILTERS: Filters = {
  userTypes: null,
  ageRanges: null,
  origins: null,
  season: null,
  firstDay: null,
  lastDay: null,
  maxStation: null,
  minDurationS: null,
  maxDurationS: null,
};

function seasonOf({ month, dayOfMonth }: Pick<LocalTime, "month" | "dayOfMonth">): Season {
  const date = month * 100 + dayOfMonth;
  if (date < 320 || date > 1220) return "winter";
  if (date <= 620) return "spring";
  return date <= 921 ? "summer" : "autumn";
}

/** Whether the filters on dates let any trip of this date through. */
export function keepsDate({ season, firstDay, lastDay }: Filters, day: Day): boolean {
  const date = new Date(day * DAY_MS);
  const own = seasonOf({ month: date.getUTCMonth() + 1, dayOfMonth: date.getUTCDate() });
  return (season ?? own) === own && day >= (firstDay ?? day) && day <= (lastDay ?? day);
}

export function tripFilter(filters: Filters): (trip: Trip, start: LocalTime) => boolean {
  const { season, firstDay, lastDay, maxStation, minDurationS, maxDurationS } = filters;
  const [userTypes, ageRanges, origins] = [filters.userTypes, filters.ageRanges, filters.origins?.map(stationKey)].map(
    (codes) => codes && new Set<number | null>(codes),
  );
  return (trip, start) =>
    (!userTypes || userTypes.has(trip.userType)) &&
    (!ageRanges || ageRanges.has(trip.ageRange)) &&
    (!origins || origins.has(trip.origin)) &&
    (season === null || seasonOf(start) === season) &&
    (firstDay === null || start.day >= firstDay) &&
    (lastDay === null || start.day <= lastDay) &&
    (maxStation === null || (isAtMost(trip.origin, maxStation) && isAtMost(trip.destination, maxStation))) &&
    (minDurationS === null || trip.durationS >= minDurationS) &&
    (maxDurationS === null || trip.durationS <= maxDurationS);
}

/** A text id sorts after every number, so it is above every limit. */
const isAtMost = (key: number | null, most: number) => !isTextKey(key) && (key ?? 0) <= most;

/** `64–91, 135, JC105` */
export function idRanges(all: readonly StationId[]): string {
  const ids = all.filter((id) => typeof id === "number");
  const firsts = ids.filter((id, i) => ids[i - 1] !== id - 1);
  const lasts = ids.filter((id, i) => ids[i + 1] !== id + 1);
  const numbers = firsts.map((first, i) => (first === lasts[i] ? first : `${first}–${lasts[i]}`));
  return [...numbers, ...all.filter((id) => typeof id === "string")].join(", ") || "none";
}

/** One phrase for each filter that is set. Different filters give different phrases. */
export function describeFilters(filters: Filters, system?: System): string[] {
  const phrase = <T>(value: T | null, say: (value: T) => string) => (value === null ? [] : [say(value)]);
  return [
    ...phrase(filters.userTypes, (codes) => `user type: ${codes.map((code) => userTypeName(code, system)).join(", ")}`),
    ...phrase(filters.ageRanges, (codes) => `age: ${codes.map(ageRangeName).join(", ")}`),
    ...phrase(filters.origins, (ids) => `origin station id: ${idRanges(ids)}`),
    ...phrase(filters.season, (season) => `season: ${season}`),
    ...phrase(filters.firstDay, (day) => `from ${dateText(day)}`),
    ...phrase(filters.lastDay, (day) => `to ${dateText(day)}`),
    ...phrase(filters.maxStation, (id) => `no station id above ${id}`),
    ...phrase(filters.minDurationS, (seconds) => `at least ${seconds} s long`),
    ...phrase(filters.maxDurationS, (seconds) => `at most ${seconds} s long`),
  ];
}
