import { BICIMAD, isBicimad, type System } from "./system.ts";

/** One ride. Stations are keys (see `StationKeys`). The keys, the codes and the duration are 32-bit integers. */
export interface Trip {
  readonly startMs: number;
  /** As published: real files hold negative values and trips of 88 days. */
  readonly durationS: number;
  readonly origin: number | null;
  readonly destination: number | null;
  /**
   * EMT's `user_day_code`, never empty. A user's code changes daily, so over several days the codes count user-days.
   */
  readonly user: string | null;
  readonly userType: number;
  readonly ageRange: number;
}

/** A ride that has begun, and is not known to have ended. */
export interface OpenTrip extends Pick<Trip, "startMs" | "user"> {
  readonly origin: number;
  /** These two are null if they were left blank, and so may still come with the trip's end. */
  readonly userType: number | null;
  readonly ageRange: number | null;
}

/** An open trip with all that it lacks as unknown, for code that reads only its departure. */
export const soFar = ({ startMs, origin, user, userType, ageRange }: OpenTrip): Trip => ({
  startMs,
  durationS: 0,
  origin,
  destination: null,
  user,
  userType: userType ?? 0,
  ageRange: ageRange ?? 0,
});

/**
 * What each field of a trip holds, in the order of `movement.avsc`. The columns of `Facts` follow from this list. Code
 * that runs for every trip names the fields itself, for speed, and `test/core/trip-columns.test.ts` takes every field
 * of this list through it.
 */
export const TRIP_COLUMNS = {
  startMs: "time",
  durationS: "whole",
  origin: "station",
  destination: "station",
  user: "text",
  userType: "code",
  ageRange: "code",
} as const satisfies Record<keyof Trip, "time" | "whole" | "station" | "text" | "code">;

type FieldHolding<Kind> = {
  [Field in keyof Trip]-?: (typeof TRIP_COLUMNS)[Field] extends Kind ? Field : never;
}[keyof Trip];

export const fieldsHolding = <Kind extends (typeof TRIP_COLUMNS)[keyof Trip]>(...kinds: Kind[]) =>
  Object.entries(TRIP_COLUMNS).flatMap(([field, kind]) =>
    kinds.includes(kind as Kind) ? field : [],
  ) as FieldHolding<Kind>[];

const LONGEST_RIDE_S = 24 * 3600;

/** A negative duration, or one of over a day, is no ride's: the bike was lost, or in the workshop. */
export const isPlausible = (durationS: number): boolean => durationS >= 0 && durationS <= LONGEST_RIDE_S;

/**
 * Official files run an hour or two into the next month, and that date must not lower the means. So a date counts as a
 * day only if some trip starts on it at this hour or later. Trips before this hour are called early, and others late.
 */
export const DAY_FROM_HOUR = 3;

/** The user type of the operator's own workers. */
export const STAFF = 3;

export const arrivalMs = (trip: Trip): number => trip.startMs + Math.max(0, trip.durationS) * 1000;

const USER_TYPES: Record<number, string> = {
  0: "unknown",
  1: "annual pass",
  2: "occasional",
  3: "staff",
  6: "occasional non-subscriber",
  7: "BiciMAD Go",
};
const OTHERS_USER_TYPES: readonly string[] = ["unknown", "member", "casual"];
const AGE_RANGES = ["unknown", "up to 16", "17–18", "19–26", "27–40", "41–65", "66 and over"];

export const userTypeName = (code: number, system: Pick<System, "id"> = BICIMAD): string =>
  (isBicimad(system) ? USER_TYPES : OTHERS_USER_TYPES)[code] ?? `type ${code}`;
export const ageRangeName = (code: number): string => AGE_RANGES[code] ?? `range ${code}`;
