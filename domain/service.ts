/** How well the stations served riders: the figures of the service report. docs/service-report.md gives the method. */
import type { Alert, OUTAGE_KINDS } from "./alert.ts";
import type { Day } from "./calendar.ts";
import type { StockState } from "./stock.ts";

export type OutageKind = (typeof OUTAGE_KINDS)[number];

/** Minutes, summed over stations. Time that was not observed is in none of them. */
export type ServiceMinutes = Readonly<Record<"observed" | OutageKind, number>>;

/** A station and its nearest neighbour. The minutes are those in which both were observed, both empty, or both full. */
export interface NeighbourService extends Readonly<Record<"observed" | "empty" | "full", number>> {
  readonly station: string;
  readonly metres: number;
}

/** The minutes and outages are those of `tables/service.csv`. */
export interface StationLevel extends ServiceMinutes {
  readonly station: string;
  /** At its last reading. */
  readonly state: StockState | null;
  /** Empty or full ones. */
  readonly outages: number;
  /** The bikes that its readings show leaving, but for those that a van seems to have taken. */
  readonly rentalsSeen: number;
  /** An estimate. Null if it was empty and hardly ever seen with bikes, so that its demand is unknown. */
  readonly rentalsLost: number | null;
  /** Null without a place, or if no other station has one. */
  readonly neighbour: NeighbourService | null;
}

export interface ServiceLevels {
  /** From the first moment at which any station was observed to the last. Null if none was. */
  readonly period: readonly [fromMs: number, toMs: number] | null;
  /** Those that have had a reading, in order of id. */
  readonly stations: readonly StationLevel[];
  /** The 24 local hours of weekdays, and then those of weekends. */
  readonly hours: readonly ServiceMinutes[];
  /** In order. A date on which nothing was observed is absent. */
  readonly dates: readonly (ServiceMinutes & { readonly day: Day })[];
  /** The longest outages of each kind, longest first. */
  readonly longest: readonly Alert[];
}

export const LONGEST_OF_EACH_KIND = 10;

/** A fall of at least this many bikes, and of more than one a minute, is taken for a van's work and not for rentals. */
export const FEWEST_BIKES_OF_A_VAN = 5;
