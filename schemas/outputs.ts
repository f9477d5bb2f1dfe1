/** The values of `NAME.results`, `NAME.windows` and `NAME.alerts`, whose fields are named like the result files' columns. */
import type { Alert, AlertKind } from "../domain/alert.ts";
import { deficitOf, type Flow } from "../domain/pane.ts";
import type { StockState } from "../domain/stock.ts";

/** The current totals of a station-hour or station-day. */
export interface StationWindowResult {
  /** Text only in a system whose ids are not whole numbers. */
  readonly station: number | string;
  readonly size: "hour" | "day";
  /** Local: `2020-04-22T08:00+02:00`, or `2020-04-22`. */
  readonly start: string;
  readonly start_ms: number;
  readonly departures: number;
  readonly arrivals: number;
  readonly deficit: number;
  /** Set only for days. Null when no departure has a user code. */
  readonly unique_users: number | null;
}

/** A station's stock at an hour's last reading. */
export interface StockHourResult {
  readonly station: string;
  readonly size: "stock_hour";
  readonly start: string;
  readonly start_ms: number;
  readonly bikes: number;
  readonly free_docks: number | null;
  readonly state: StockState;
  readonly running_deficit: number;
}

export type Result = StationWindowResult | StockHourResult;

/** A station's current totals in one of the chosen windows. It is whole once the watermark has reached its end. */
export interface WindowResult {
  readonly station: string;
  /** The size in minutes, and the step if it differs: `15m`, or `60m-5m`. */
  readonly window: string;
  /** Local: `2020-04-22T08:05+02:00`. */
  readonly start: string;
  readonly start_ms: number;
  /** The first instant that is not in the window. */
  readonly end_ms: number;
  readonly departures: number;
  readonly arrivals: number;
  readonly deficit: number;
  /** Null when there are departures but none has a user code. */
  readonly unique_users: number | null;
}

export const windowResult = (
  station: string,
  { window, start, start_ms, end_ms }: Pick<WindowResult, "window" | "start" | "start_ms" | "end_ms">,
  row: Flow & { readonly uniqueUsers: number | null },
): WindowResult => ({
  station,
  window,
  start,
  start_ms,
  end_ms,
  departures: row.departures,
  arrivals: row.arrivals,
  deficit: deficitOf(row),
  unique_users: row.uniqueUsers,
});

/** All processors have reached this time, and the windows that they counted have come before. */
export interface Watermark {
  /** It goes back when an earlier month is replayed. */
  readonly stream_ms: number;
}

/** The bytes are valid only until the next call. */
export interface WindowEncoders {
  window(result: WindowResult): Uint8Array;
  watermark(watermark: Watermark): Uint8Array;
}

/** The current state of an alert or outage. */
export interface AlertResult {
  readonly station: string;
  readonly kind: AlertKind;
  readonly state: Alert["state"];
  readonly opened: string;
  readonly opened_ms: number;
  readonly cleared: string | null;
  readonly cleared_ms: number | null;
  readonly peak: number | null;
  readonly minutes: number | null;
}

/** One record of an alert's story. */
export interface AlertRecord extends AlertResult {
  /** True only in the record that opens the alert. It is the last field, so it is the last byte of an encoded value. */
  readonly first: boolean;
}

export const resultKey = ({ station, size, start }: Result): string => `${station}/${size}/${start}`;
export const windowKey = ({ station, window, start }: WindowResult): string => `${station}/${window}/${start}`;
export const WATERMARK_KEY = "watermark";
export const alertKey = ({ station, kind, opened }: AlertResult): string => `${station}/${kind}/${opened}`;
