import type { Rejection, StationNews } from "./row.ts";
import type { Absence, Reading } from "./stock.ts";
import { arrivalMs, type Trip } from "./trip.ts";

/** One end of a trip. Both ends carry the trip, so that a filter passes or fails them alike. */
export interface Movement {
  readonly kind: "departure" | "arrival";
  readonly trip: Trip;
}

/** The passing of time, written to every partition. Only ticks close windows. They need not increase. */
export interface Tick {
  readonly kind: "tick";
  /** The replay's id, or null for a live feed. */
  readonly replay: string | null;
  /** Closes every window that ends by then. */
  readonly streamMs: number;
  /** Closes the other windows as well, to keep results fresh. */
  readonly closesAll: boolean;
  /** The replay's last tick. */
  readonly ended: boolean;
  /** 0 to 1, or null for a live feed. */
  readonly progress: number | null;
  /** Event seconds per wall second: 0 when paused, null at full speed. */
  readonly speed: number | null;
}

/** Rows that the producer dropped, for the ledger. */
export interface Duplicates {
  readonly kind: "duplicates";
  readonly count: number;
}

/** What a producer publishes between ticks. */
export type Fact = Movement | Reading | Absence | StationNews | Rejection | Duplicates;

export type StreamEvent = Fact | Tick;

/** Null for facts that have no time, such as a rejected row. */
export function timeOfFact(fact: Fact): number | null {
  if (fact.kind === "departure") return fact.trip.startMs;
  if (fact.kind === "arrival") return arrivalMs(fact.trip);
  return fact.kind === "reading" || fact.kind === "absence" ? fact.timeMs : null;
}
