/** What the server tells of the vans. Times are Unix milliseconds, by the stream's clock. */
import type { Place } from "../../domain/station.ts";

export interface Stop {
  readonly station: string;
  readonly name: string;
  readonly place: Place;
  /** When the bikes are expected to change hands. */
  readonly timeMs: number;
  /** Positive when loaded into the van, negative when left at the station. */
  readonly bikes: number;
  /** The bikes that the van is expected to find there. */
  readonly found: number;
  /** Failed rentals and returns that the stop is expected to avoid. Not above 0 where it only serves later stops. */
  readonly avoids: number;
}

/** A stop that a driver has been given. It stays as it is until they finish it or skip it. */
export interface GivenStop extends Stop {
  /** "Done" and "skip" name it, so that one which comes twice or late cannot touch another stop. */
  readonly id: string;
}

export interface VanView {
  /** From 1. */
  readonly number: number;
  readonly load: number;
  /** Its last stop, or else the depot. Null while neither is known. */
  readonly at: Pick<Stop, "station" | "name" | "place"> | null;
  readonly heading: GivenStop | null;
  /** Whether the station of `heading` would no longer get a van, as when it has closed. */
  readonly headingInDoubt: boolean;
  /** The stops after `heading`. They change with every plan. */
  readonly planned: readonly Stop[];
}

/** `planning` lasts from the start, or from a driver's report, until the next plan. */
export type FleetState = "planning" | "working" | "off_shift" | "no_stock" | "stale_stock" | "trouble";

export interface FleetView {
  readonly state: FleetState;
  /** Why there is no plan, or why some stations are left out of it. */
  readonly trouble: string | null;
  /** Bikes that a van holds. */
  readonly capacity: number;
  /** Whether so little is learnt yet that a guess stands in for the stations' rates. */
  readonly guessing: boolean;
  /** A replay's readings never show what our vans did. */
  readonly replay: boolean;
  readonly simulated: boolean;
  readonly timeZone: string;
  /** Of the shift that is under way, or else of the next. Null before the stream has begun. */
  readonly opensMs: number | null;
  readonly vans: readonly VanView[];
}

/** The least and the most bikes that can change hands at a stop. */
export const bikesRange = (load: number, capacity: number): [number, number] => [
  0 - load,
  Math.max(0, capacity - load),
];
