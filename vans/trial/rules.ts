import type { Calendar, Day } from "../../domain/calendar.ts";
import type { Roads } from "../plan/roads.ts";
import type { Van } from "../policy/policy.ts";
import type { RiderFlow } from "../policy/station-rates.ts";

/** The split is the first scored day. The trial starts this many days earlier, so the assumed stock matters less. */
export const WARM_UP_DAYS = 2;

/** Both times are whole seconds, and the end is not before the start. */
export interface Ride {
  readonly startMs: number;
  readonly endMs: number;
  readonly origin: string;
  readonly destination: string;
}

/** What stays the same for every policy and fleet. */
export interface Trial {
  readonly calendar: Calendar;
  /** For vans. Stations are in the order of their ids, which breaks ties. */
  readonly roads: Roads;
  /** For riders who look for a dock: the same stations, always by straight lines. */
  readonly straight: Roads;
  readonly docks: ReadonlyMap<string, number>;
  /** Sorted by start. */
  readonly rides: readonly Ride[];
  /** The first and last day that are scored. */
  readonly split: Day;
  readonly to: Day;
  /** The share of its docks that each station starts with. */
  readonly fill: number;
  readonly depot: string;
  /** How many bikes fit in a van. */
  readonly capacity: number;
}

/** All that a dispatcher may see of the present. */
export interface Present {
  readonly nowMs: number;
  readonly stock: ReadonlyMap<string, number>;
  readonly vans: readonly Van[];
}

/** A policy, as the trial calls it. `van` is an index into `Present.vans`. */
export interface TrialPolicy {
  /** Where a free van should go, and the bikes that it expects to pick up there. Null makes it wait a while. */
  nextStop(van: number, present: Present): { readonly station: string; readonly bikes: number } | null;
  /** The bikes to pick up at the station that the van was heading for, now that it is there. */
  bikesToTake(van: number, station: string, present: Present): number;
  /** Called just before a station's stock changes. `flow` is a rider's rental or return, or null for a van. */
  beforeChange?(station: string, flow: RiderFlow | null, present: Present): void;
}

export interface LoggedStop {
  readonly timeMs: number;
  /** The first van has the number 1. */
  readonly van: number;
  readonly station: string;
  /** Positive when picked up. */
  readonly bikes: number;
}

export interface TrialScore {
  trips: number;
  noBike: number;
  noDock: number;
  bikesMoved: number;
  vanKm: number;
}

export const failed = ({ noBike, noDock }: TrialScore): number => noBike + noDock;
