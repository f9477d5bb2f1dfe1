/** How well the stations served riders: the figures of the service report. docs/service-report.md gives the method. */
import type { Alert, OUTAGE_KINDS } from "./alert.ts";
import type { Day } from "./calendar.ts";
import type { StockState } from "./stock.ts";

export type OutageKind = (typeof OUTAGE_KINDS)[number];

/** Minutes, summed over stations. Time in which a station was not observed is not counted in any field. */
export type ServiceMinutes = Readonly<Record<"observed" | OutageKind, number>>;

/** A station's nearest neighbour, with the minutes in which both stations were observed, empty or full. */
export interface NeighbourService extends Readonly<Record<"observed" | "empty" | "full", number>> {
  readonly station: string;
  readonly metres: number;
}

/** The minutes and outages are those of `tables/service.csv`, but the minutes are not rounded. */
export interface StationLevel extends ServiceMinutes {
  readonly station: string;
  /** The station's state at its last reading. */
  readonly state: StockState | null;
  /** The number of outages in which the station was empty or full. */
  readonly outages: number;
  /** The bikes that left the station according to its readings, except the bikes that a van seems to have taken. */
  readonly rentalsSeen: number;
  /** An estimate. Null if the demand is unknown, because the station was empty and almost never seen with bikes. */
  readonly rentalsLost: number | null;
  /** Null if the station's place is unknown, or if no other station has a known place. */
  readonly neighbour: NeighbourService | null;
}

export interface ServiceLevels {
  /** From the first moment at which any station was observed to the last. Null if no station was ever observed. */
  readonly period: readonly [fromMs: number, toMs: number] | null;
  /** The stations that have had a reading, in order of id. */
  readonly stations: readonly StationLevel[];
  /** The 24 local hours of weekdays, and then those of weekends. */
  readonly hours: readonly ServiceMinutes[];
  /** In order of date. A date on which nothing was observed is absent. */
  readonly dates: readonly (ServiceMinutes & { readonly day: Day })[];
  /** The longest outages of each kind, longest first. */
  readonly longest: readonly Alert[];
}

export const LONGEST_OF_EACH_KIND = 10;

/** If the stock falls by at least this many bikes, and by more than one a minute, we assume that a van took them. */
export const FEWEST_BIKES_OF_A_VAN = 5;
