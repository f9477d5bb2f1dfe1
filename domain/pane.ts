import type { Texts } from "../common/text-column.ts";
import type { Day } from "./calendar.ts";
import type { Tick } from "./event.ts";
import type { Rejection } from "./row.ts";
import type { Station } from "./station.ts";
import type { Absence, Reading } from "./stock.ts";
import type { Columns } from "./tally.ts";
import type { WindowName } from "./window.ts";

export interface Flow {
  readonly station: number;
  departures: number;
  arrivals: number;
}

/** Positive means that the station is losing bikes. */
export const deficitOf = (flow: Flow): number => flow.departures - flow.arrivals;

export interface FlowsPane {
  readonly kind: "flows";
  readonly window: WindowName;
  /** Which of the window's periods it counts. */
  readonly number: number;
  readonly flows: readonly Flow[];
  /** Set for an hour in which a trip starts later than on the hour. That shows that starts are known to the minute. */
  readonly timed?: boolean;
}

/** A row of steps holds the step's start in minutes since 1970, a station, its departures and its arrivals. */
export const STEP_FIELDS = 4;

/**
 * The steps of the chosen windows that start on one local date. A step soon after midnight is in two panes, if a
 * window of the day before holds it.
 */
export interface StepsPane {
  readonly kind: "steps";
  readonly day: Day;
  readonly rows: Int32Array;
  /** The user code of each row. It is empty in a pane of arrivals and of departures with no code. */
  readonly codes: Texts;
}

/** The users who left one station in one day's window. */
export interface UsersPane {
  readonly kind: "users";
  readonly day: Day;
  readonly station: number | null;
  /** The user codes. This column never holds null. */
  readonly codes: Texts;
  /**
   * Whether these users' trips start on the date after `day`. Windows are whole hours of UTC, so in a zone such as
   * Asia/Kolkata a day's last window runs past midnight. The station's figures count such a user on `day`, but the
   * tables use the trip's own date.
   */
  readonly pastMidnight?: boolean;
}

/**
 * What one partition counted in one window, from the window's opening to the tick that closed it. Panes can be merged
 * in any order, since counts are added and sets are united. So a late movement only makes one more pane.
 */
export type Pane =
  | FlowsPane
  | UsersPane
  | StepsPane
  | { readonly kind: "tally"; readonly name: string; readonly columns: Columns }
  /** `open` is the openings less the completions, so it may be negative. */
  | ({ readonly kind: "ledger" } & Readonly<Record<"counted" | "filtered" | "duplicates" | "open", number>>)
  | { readonly kind: "stock"; readonly readings: readonly Reading[]; readonly absences?: readonly Absence[] }
  | { readonly kind: "stations"; readonly stations: readonly Station[]; readonly timeMs?: number | null }
  /** The text ids whose keys appear in the later panes of the same emission. */
  | { readonly kind: "ids"; readonly ids: readonly string[] }
  | Rejection
  | Tick;

/**
 * The panes that a processor hands over together. With no broker, `offset` numbers the input record that caused them.
 * Through Kafka it is 0, because the span's seal says which facts the panes count.
 */
export interface Emission {
  readonly partition: number;
  readonly offset: number;
  readonly panes: readonly Pane[];
}
