/** How long a van takes, and when it works. Routes, the policy and the trial all use these values. */
import { type Calendar, DAY_MS, HOUR_MS } from "../../domain/calendar.ts";
import type { PlannedMove } from "../../domain/results.ts";
import type { Roads } from "./roads.ts";

/** The time from arriving at a station until loading begins. A stop's time is the end of this period. */
export const PARKING_S = 180;
/** The time to load or unload each bike. */
export const PER_BIKE_S = 30;
export const SHIFT_HOURS = [6, 22] as const;

/** No drive starts before a shift opens, and no stop comes after it closes. */
export interface Shift {
  readonly opensMs: number;
  readonly closesMs: number;
}

/** The shift that is under way at an instant, or else the next one. */
export function shiftAt(calendar: Calendar, timeMs: number): Shift {
  const [opens, closes] = SHIFT_HOURS;
  const at = (day: number, hour: number) => calendar.instantOf(day * DAY_MS + hour * HOUR_MS);
  const today = calendar.at(timeMs).day;
  const day = timeMs > at(today, closes) ? today + 1 : today;
  return { opensMs: at(day, opens), closesMs: at(day, closes) };
}

export interface Fleet {
  readonly vans: number;
  /** How many bikes fit in each van. */
  readonly capacity: number;
  /** The station where the vans start. */
  readonly depot: string;
  readonly roads: Roads;
}

export const DEFAULT_VAN_BIKES = 20;

export type Move = Omit<PlannedMove, "dayType" | "band">;
