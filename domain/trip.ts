import { BICIMAD, isBicimad, type System } from "./system.ts";

/** One ride. Stations are keys (see `station-id.ts`). The keys, the codes and the duration are 32-bit integers. */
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
