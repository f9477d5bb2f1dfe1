import { DAY_MS, type Day, dateText, type LocalTime } from "./calendar.ts";
import { isTextKey, type StationId, stationKey } from "./station.ts";
import type { System } from "./system.ts";
import { ageRangeName, type Trip, userTypeName } from "./trip.ts";

export const SEASONS = ["spring", "summer", "autumn", "winter"] as const;
export type Season = (typeof SEASONS)[number];

/** A list of stations as the user gave it, if it names a district. */
export interface Naming {
  readonly districts: readonly string[];
  /** The ids that were given besides. */
  readonly ids: readonly StationId[];
}

/** Chooses what is counted. A null filter keeps everything. Lists are ascending, and bounds are inclusive. */
export interface Filters {
  readonly userTypes: readonly number[] | null;
  readonly ageRanges: readonly number[] | null;
  readonly origins: readonly StationId[] | null;
  readonly season: Season | null;
  readonly firstDay: Day | null;
  readonly lastDay: Day | null;
  readonly maxStation: number | null;
  readonly minDurationS: number | null;
  readonly maxDurationS: number | null;
  /** The stations of `--area` and `--district`. A trip passes if either end is among them, and only they get rows. */
  readonly area: readonly StationId[] | null;
  /** These two are only for describing `origins` and `area`. */
  readonly originNames?: Naming | null;
  readonly areaNames?: Naming | null;
}

/** A pipeline's seals hold a hash of the filters that are set, in this order. */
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
  area: null,
};

/** The name and value of each filter that is set. Stored filters may lack a field. */
export const setFilters = (filters: Partial<Filters>) =>
  (Object.keys(NO_FILTERS) as (keyof Filters)[]).flatMap((name) =>
    (filters[name] ?? null) === null ? [] : [[name, filters[name]] as const],
  );

export const areSameFilters = (a: Filters, b: Filters): boolean =>
  JSON.stringify(setFilters(a)) === JSON.stringify(setFilters(b));

/** The filters that choose among stock readings too. */
export const stockFilters = ({ area, areaNames = null, season, firstDay, lastDay }: Filters): Filters => ({
  ...NO_FILTERS,
  area,
  areaNames,
  season,
  firstDay,
  lastDay,
});

/** The filters that leave the stock whole. */
export const tripOnlyFilters = (filters: Filters): Filters => ({
  ...filters,
  area: null,
  season: null,
  firstDay: null,
  lastDay: null,
});

/** The keys of these stations, or null for all stations. */
export const keysOf = (ids: readonly StationId[] | null): ReadonlySet<number | null> | null =>
  ids && new Set(ids.map(stationKey));

/** Makes a test of whether the station with this id gets rows. */
export function areaTest({ area }: Pick<Filters, "area">): (station: string) => boolean {
  const ids = area && new Set(area.map(String));
  return (station) => ids?.has(station) ?? true;
}

function seasonOf({ month, dayOfMonth }: Pick<LocalTime, "month" | "dayOfMonth">): Season {
  const date = month * 100 + dayOfMonth;
  if (date < 320 || date > 1220) return "winter";
  if (date <= 620) return "spring";
  return date <= 921 ? "summer" : "autumn";
}

/** Whether the filters on dates keep this date. */
export function keepsDate({ season, firstDay, lastDay }: Filters, day: Day): boolean {
  const date = new Date(day * DAY_MS);
  const own = seasonOf({ month: date.getUTCMonth() + 1, dayOfMonth: date.getUTCDate() });
  return (season ?? own) === own && day >= (firstDay ?? day) && day <= (lastDay ?? day);
}

export function tripFilter(filters: Filters): (trip: Trip, start: LocalTime) => boolean {
  const { season, firstDay, lastDay, maxStation, minDurationS, maxDurationS } = filters;
  const [userTypes, ageRanges] = [filters.userTypes, filters.ageRanges].map((codes) => codes && new Set(codes));
  const [origins, area] = [keysOf(filters.origins), keysOf(filters.area)];
  return (trip, start) =>
    (!userTypes || userTypes.has(trip.userType)) &&
    (!ageRanges || ageRanges.has(trip.ageRange)) &&
    (!origins || origins.has(trip.origin)) &&
    (!area || area.has(trip.origin) || area.has(trip.destination)) &&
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

/** `Centro, Retiro and station id 135` */
const inWords = ({ districts, ids }: Naming) =>
  districts.join(", ") + (ids.length > 0 ? ` and station id ${idRanges(ids)}` : "");

/** One English phrase for each filter that is set, for files and logs. */
export function describeFilters(filters: Filters, system?: System): string[] {
  const phrase = <T>(value: T | null, say: (value: T) => string) => (value === null ? [] : [say(value)]);
  const { areaNames, originNames } = filters;
  return [
    ...phrase(filters.area, (ids) =>
      areaNames ? `district: ${inWords(areaNames)}` : `area: station id ${idRanges(ids)}`,
    ),
    ...phrase(filters.userTypes, (codes) => `user type: ${codes.map((code) => userTypeName(code, system)).join(", ")}`),
    ...phrase(filters.ageRanges, (codes) => `age: ${codes.map(ageRangeName).join(", ")}`),
    ...phrase(filters.origins, (ids) =>
      originNames ? `origin district: ${inWords(originNames)}` : `origin station id: ${idRanges(ids)}`,
    ),
    ...phrase(filters.season, (season) => `season: ${season}`),
    ...phrase(filters.firstDay, (day) => `from ${dateText(day)}`),
    ...phrase(filters.lastDay, (day) => `to ${dateText(day)}`),
    ...phrase(filters.maxStation, (id) => `no station id above ${id}`),
    ...phrase(filters.minDurationS, (seconds) => `at least ${seconds} s long`),
    ...phrase(filters.maxDurationS, (seconds) => `at most ${seconds} s long`),
  ];
}

/** Describes two filters that differ. Two catalogues may disagree on a district, and then its ids are given. */
export function filterChange(before: Filters, after: Filters): string[] {
  const say = (filters: Filters) => describeFilters(filters).join("; ") || "none";
  const names = say(before) === say(after) ? { areaNames: null, originNames: null } : {};
  return [before, after].map((filters) => say({ ...filters, ...names }));
}
