/** The data that the server sends to the page and to other clients. Times are Unix milliseconds. */

import type { Alert, AlertLevels } from "../domain/alert.ts";
import type { Filters } from "../domain/filters.ts";
import type { DistrictOutline, Station, TripFlow } from "../domain/station.ts";
import type { Absence, StockState } from "../domain/stock.ts";
import type { System } from "../domain/system.ts";
import type { Setback, Trouble } from "../domain/vitals.ts";
import type { ChosenWindow } from "../domain/window.ts";
import type { Forecast } from "../forecast/forecaster.ts";
import type { FleetView } from "../vans/live/protocol.ts";
import type { Move } from "../vans/plan/van.ts";

/**
 * The server-sent events, in the order in which they are sent. Each holds its full value, and is sent when it changes.
 */
export interface Events {
  readonly setup: Setup;
  /** Only with `--vans`. */
  readonly vans?: FleetView;
  readonly stations: readonly Station[];
  /** The districts' outlines. Sent only when `--stations` has some. */
  readonly outlines?: readonly DistrictOutline[];
  /** The strongest flows among all trips so far, in order. Sent only once there is a flow. */
  readonly flows?: readonly TripFlow[];
  readonly view: View;
  readonly clock: Clock;
}

/** The server sends a `ping` event this often, so that the page can detect a dead connection. */
export const PING_MS = 15_000;

export interface Setup {
  readonly timeZone: string;
  /** Null until the pipeline has begun. */
  readonly system: System | null;
  readonly levels: AlertLevels;
  readonly filters: Filters;
  readonly simulated: boolean;
  readonly tiles: string | null;
}

export interface Clock {
  readonly phase: "waiting" | "replay" | "ended" | "live";
  /** The time that `view` shows: the stream's time, the wall clock if live, or an ended replay's last busy hour. */
  readonly nowMs: number | null;
  /** 0 to 1, or null for a live feed. */
  readonly progress: number | null;
  /** How many times faster than real time the replay runs, or null at full speed. */
  readonly speed: number | null;
  readonly paused: boolean;
  /** Whether `POST /api/pace` works. */
  readonly steerable: boolean;
  /** The periods that hold data, in order. The page can show any time after `fromMs`, up to `toMs`. */
  readonly spans: readonly TimeSpan[];
  /** Why the page is held up, wholly or in part, in English. */
  readonly trouble: string | null;
  /** The same trouble as data, so that a page can describe it in its own language. */
  readonly cause: Trouble | null;
  /** The outputs that fail, although the page is current. */
  readonly setbacks: readonly Setback[];
}

export interface TimeSpan {
  readonly fromMs: number;
  readonly toMs: number;
}

/** The city at one moment. Nothing in it comes from later data. */
export interface View {
  /** The source of the running deficits. From stock, a deficit is the fall in bikes since midnight, with van moves. */
  readonly deficitFrom: "trips" | "stock";
  /** The departures that the running deficits count. */
  readonly departures: number;
  readonly newestReadingMs: number | null;
  /** Whether there are readings, and every one of them is old. */
  readonly stale: boolean;
  readonly stations: readonly StationStatus[];
  /** The most urgent first. */
  readonly needBikes: readonly Need[];
  readonly needDocks: readonly Need[];
  readonly moves: readonly Move[];
  readonly openAlerts: readonly Alert[];
  /** Alerts that have ended, the most recent first. One that `isEarly` has recovered: its hour ended below the level. */
  readonly recentAlerts: readonly Alert[];
  /** One for each `--window`. */
  readonly windows: readonly WindowView[];
}

/** The latest window that has ended. If there is none that is counted whole, this is the next that will be. */
export interface WindowView extends ChosenWindow {
  readonly startMs: number;
  readonly endMs: number;
  readonly hasEnded: boolean;
  /** The fastest first. */
  readonly losing: readonly WindowFlow[];
  readonly gaining: readonly WindowFlow[];
}

export interface WindowFlow {
  readonly station: string;
  readonly departures: number;
  readonly arrivals: number;
}

export interface StationStatus {
  readonly id: string;
  /** Null where nothing is known. */
  readonly runningDeficit: number | null;
  readonly stock: StockStatus | null;
  /** Why the feed no longer gives valid readings for the station, or null. */
  readonly absent: Absence["reason"] | null;
}

export interface StockStatus {
  readonly timeMs: number;
  readonly bikes: number;
  readonly freeDocks: number | null;
  /** Included in `bikes`. Absent if the data does not give it. */
  readonly ebikes?: number | undefined;
  /** Not included in `bikes`. Absent if the data does not give it. */
  readonly disabledBikes?: number | undefined;
  readonly state: StockState;
  readonly stale: boolean;
}

export interface Need {
  readonly station: string;
  /** Empty when there is no fresh stock and the ranking uses the running deficit instead. */
  readonly forecasts: readonly Forecast[];
}

export interface StationDetail extends Station, StationStatus {
  readonly atMs: number;
  readonly deficitFrom: View["deficitFrom"];
  /** Their horizons count from the time of the reading in `stock`. */
  readonly forecasts: readonly Forecast[];
  /** Every hour of the local day. */
  readonly hours: readonly DetailHour[];
  /** The usual day is the mean of this many earlier days of the same type. */
  readonly usualDays: number;
  readonly dayType: "weekday" | "weekend";
  readonly openAlerts: readonly Alert[];
  readonly recentAlerts: readonly Alert[];
  /** One for each `--window`. */
  readonly windows: readonly StationWindows[];
}

export interface StationWindows {
  readonly name: string;
  /** Each whole window that has ended on the local day, in order. */
  readonly ended: readonly EndedWindow[];
}

export interface EndedWindow extends Omit<WindowFlow, "station"> {
  readonly endMs: number;
}

/** Each is null if unknown, as for future hours. `runningDeficit` and `bikes` are the values at the hour's end. */
export interface HourFigures {
  readonly departures: number | null;
  readonly arrivals: number | null;
  readonly runningDeficit: number | null;
  readonly bikes: number | null;
}

export interface DetailHour extends HourFigures {
  readonly startMs: number;
  /** When `bikes` was read. */
  readonly readingMs: number | null;
  readonly usual: HourFigures;
}

export interface PaceChange {
  readonly paused?: boolean;
  readonly speed?: number | "max";
}

/** The view before the stream has begun. */
export const EMPTY_VIEW: View = {
  deficitFrom: "trips",
  departures: 0,
  newestReadingMs: null,
  stale: false,
  stations: [],
  needBikes: [],
  needDocks: [],
  moves: [],
  openAlerts: [],
  recentAlerts: [],
  windows: [],
};
