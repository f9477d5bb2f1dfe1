import type { Day } from "./calendar.ts";
import type { Tick } from "./event.ts";
import type { Rejection } from "./row.ts";
import type { Station } from "./station.ts";
import type { Absence, Reading } from "./stock.ts";
import type { Columns } from "./tally.ts";
import type { Texts } from "./texts.ts";

export interface Flow {
  readonly station: number;
  departures: number;
  arrivals: number;
}

/** Positive means that the station is losing bikes. */
export const deficitOf = (flow: Flow): number => flow.departures - flow.arrivals;

/** The users who left one station in one day's window. */
export interface UsersPane {
  readonly kind: "users";
  readonly day: Day;
  readonly station: number | null;
  /** None is null. */
  readonly codes: Texts;
  /**
   * Their trips start on the date after `day`. Windows are whole hours of UTC, so in a zone such as Asia/Kolkata a day's
   * last window runs past midnight. The station's day counts such a user, but the tables go by the trip's own date.
   */
  readonly pastMidnight?: boolean;
}

/**
 * What one partition counted in one window between its opening and a tick.
 * Panes merge in any order (counts add, sets unite), so a late movement only makes one more.
 */
export type Pane =
  | { readonly kind: "hour"; readonly startMs: number; readonly flows: readonly Flow[] }
  | { readonly kind: "day"; readonly day: Day; readonly flows: readonly Flow[] }
  | UsersPane
  | { readonly kind: "tally"; readonly name: string; readonly columns: Columns }
  | { readonly kind: "ledger"; readonly counted: number; readonly filtered: number; readonly duplicates: number }
  | { readonly kind: "stock"; readonly readings: readonly Reading[]; readonly absences?: readonly Absence[] }
  | { readonly kind: "stations"; readonly stations: readonly Station[]; readonly timeMs?: number | null }
  /** The text ids whose keys stand in the panes after it, in the same emission. */
  | { readonly kind: "ids"; readonly ids: readonly string[] }
  | Rejection
  | Tick;

/** All the panes that one input record caused. The same record always causes the same panes. */
export interface Emission {
  readonly partition: number;
  readonly offset: number;
  readonly panes: readonly Pane[];
}
