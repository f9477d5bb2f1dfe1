/** The data that the server sends about the vans. Times are Unix milliseconds, by the stream's clock. */
import type { Place } from "../../domain/station.ts";

export interface Stop {
  readonly station: string;
  readonly name: string;
  readonly place: Place;
  /** When the bikes are expected to be loaded or left. */
  readonly timeMs: number;
  /** Positive when loaded into the van, negative when left at the station. */
  readonly bikes: number;
  /** The bikes that the van is expected to find there. */
  readonly found: number;
  /** Failed rentals and returns that the stop is expected to avoid. It is 0 or less if it only serves later stops. */
  readonly avoids: number;
}

/** A stop that a driver has been given. It stays as it is until they finish it or skip it. */
export interface GivenStop extends Stop {
  /** "Done" and "skip" reports carry this id, so that a repeated or late report cannot affect another stop. */
  readonly id: string;
}

export interface VanView {
  /** The first van has the number 1. */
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
  /** How many bikes fit in a van. */
  readonly capacity: number;
  /** Whether the stations' rates are still partly a guess, because there is too little history. */
  readonly guessing: boolean;
  /** Whether this is a replay, whose readings never show what our vans did. */
  readonly replay: boolean;
  readonly simulated: boolean;
  readonly timeZone: string;
  /** When the current shift began, or else when the next one begins. Null before the stream has begun. */
  readonly opensMs: number | null;
  readonly vans: readonly VanView[];
}

/** The lowest and highest `bikes` that a stop can have: from leaving the whole load to filling the van. */
export const bikesRange = (load: number, capacity: number): [number, number] => [
  0 - load,
  Math.max(0, capacity - load),
];
