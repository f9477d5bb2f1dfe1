/** What the server tells the page, and anyone else who asks. Times are Unix milliseconds. */
import type { Forecast } from "../dispatch/forecast/forecaster.ts";
import type { Move } from "../dispatch/moves/move.ts";
import type { Alert, AlertLevels } from "../domain/alert.ts";
import type { DistrictOutline, TripFlow } from "../domain/map.ts";
import type { Station } from "../domain/station.ts";
import type { Absence, StockState } from "../domain/stock.ts";
import type { System } from "../domain/system.ts";
import type { Trouble } from "../domain/trouble.ts";
import type { FleetView } from "./fleet/protocol.ts";

/** The server-sent events, in the order of their sending. Each is whole, and is sent only when it has changed. */
export interface Events {
  readonly setup: Setup;
  /** Only with `--vans`. */
  readonly vans?: FleetView;
  readonly stations: readonly Station[];
  /** Only when `--stations` gives some. */
  readonly outlines?: readonly DistrictOutline[];
  /** The strongest of all the trips so far, in order. Only once there is one. */
  readonly flows?: readonly TripFlow[];
  readonly view: View;
  readonly clock: Clock;
}

/** An otherwise silent stream sends a `ping` event this often, so that the page can tell a dead line. */
export const PING_MS = 15_000;

export interface Setup {
  readonly timeZone: string;
  /** Null until the pipeline has begun. */
  readonly system: System | null;
  readonly levels: AlertLevels;
  readonly simulated: boolean;
  readonly tiles: string | null;
}

export interface Clock {
  readonly phase: "waiting" | "replay" | "ended" | "live";
  /** What `view` is of: the stream's time, the wall clock for a live feed, or an ended replay's last busy hour. */
  readonly nowMs: number | null;
  /** 0 to 1, or null for a live feed. */
  readonly progress: number | null;
  /** Event seconds per wall second, or null at full speed. */
  readonly speed: number | null;
  readonly paused: boolean;
  /** Whether `POST /api/pace` works. */
  readonly steerable: boolean;
  /** The stretches that hold data, in order. Each hour's end after `fromMs`, up to `toMs`, can be looked back at. */
  readonly spans: readonly Span[];
  /** Why the page is not being updated, in English. */
  readonly trouble: string | null;
  /** The same as data, for a page to word in its own language. */
  readonly cause: Trouble | null;
}

export interface Span {
  readonly fromMs: number;
  readonly toMs: number;
}

/** The city at one moment. Nothing in it comes from later data. */
export interface View {
  /** From stock, a running deficit is the fall in bikes since midnight, van moves included. */
  readonly deficitFrom: "trips" | "stock";
  /** Departures in the day's finished hours. */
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
  /** The latest to end first. */
  readonly recentAlerts: readonly Alert[];
}

export interface StationStatus {
  readonly id: string;
  /** Null where nothing is known. */
  readonly runningDeficit: number | null;
  readonly stock: Stock | null;
  /** Why a feed no longer vouches for the station, or null. */
  readonly absent: Absence["reason"] | null;
}

export interface Stock {
  readonly timeMs: number;
  readonly bikes: number;
  readonly freeDocks: number | null;
  /** Among `bikes`. Absent where the data does not tell, as is the next. */
  readonly ebikes?: number | undefined;
  /** Not among `bikes`. */
  readonly disabledBikes?: number | undefined;
  readonly state: StockState;
  readonly stale: boolean;
}

export interface Need {
  readonly station: string;
  /** Empty when the ranking goes by running deficit, for want of fresh stock. */
  readonly forecasts: readonly Forecast[];
}

export interface StationDetail extends Station, StationStatus {
  readonly atMs: number;
  readonly deficitFrom: View["deficitFrom"];
  /** Counted from the time of the reading in `stock`. */
  readonly forecasts: readonly Forecast[];
  /** Every hour of the local day. */
  readonly hours: readonly DetailHour[];
  /** How many earlier days of this type the usual day is the mean of. */
  readonly usualDays: number;
  readonly dayType: "weekday" | "weekend";
  readonly openAlerts: readonly Alert[];
  readonly recentAlerts: readonly Alert[];
}

/** Null where unknown, as for hours still to come. The last two stand at the hour's end. */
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

/** Before the stream has begun. */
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
};
