import type { Calendar, Day } from "../../domain/calendar.ts";
import type { Van } from "../policy/policy.ts";
import type { Flow } from "../policy/station-rates.ts";
import type { Roads } from "../roads.ts";

/** The trial starts this many days before the split, so that the assumed starting stock matters less. */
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
  /** By start. */
  readonly rides: readonly Ride[];
  /** The first and last day that are scored. */
  readonly split: Day;
  readonly to: Day;
  /** The share of its docks that each station starts with. */
  readonly fill: number;
  readonly depot: string;
  /** Bikes that a van holds. */
  readonly capacity: number;
}

/** All that a dispatcher may see of the present. */
export interface Present {
  readonly nowMs: number;
  readonly stock: ReadonlyMap<string, number>;
  readonly vans: readonly Van[];
}

/** A policy, as the trial drives it. Vans go by their index in the present. */
export interface Dispatcher {
  /** Where a free van should go, and the bikes that it expects to pick up there. With none, it waits a while. */
  nextStop(van: number, present: Present): { readonly station: string; readonly bikes: number } | null;
  /** The bikes to pick up at the station that the van was heading for, now that it is there. */
  bikesToTake(van: number, station: string, present: Present): number;
  /** Told just before a station's stock changes: by a rider who succeeded, or else by a van. */
  beforeChange?(station: string, flow: Flow | null, present: Present): void;
}

export interface LoggedStop {
  readonly timeMs: number;
  /** From 1. */
  readonly van: number;
  readonly station: string;
  /** Positive when picked up. */
  readonly bikes: number;
}

export interface Score {
  trips: number;
  noBike: number;
  noDock: number;
  bikesMoved: number;
  vanKm: number;
}

export const failed = ({ noBike, noDock }: Score): number => noBike + noDock;
