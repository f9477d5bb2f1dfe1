/** The values of `NAME.results` and `NAME.alerts`, whose fields are named like the result files' columns. */
import type { Alert, AlertKind } from "../domain/alert.ts";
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
export const alertKey = ({ station, kind, opened }: AlertResult): string => `${station}/${kind}/${opened}`;
