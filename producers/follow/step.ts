import type { Calendar } from "../../domain/calendar.ts";
import type { Log } from "../../domain/log.ts";
import type { Row } from "../../domain/row.ts";
import type { Trouble } from "../../domain/trouble.ts";
import type { Columns } from "../input/layouts/layout.ts";
import type { Places } from "./places.ts";

/** The rows that one record gave, and where it stands. */
export interface Found {
  readonly file: string;
  readonly line: number;
  readonly rows: readonly Row[];
}

/** Some new records, or `QUIET` when there is no more to read just now. */
export type Step = readonly Found[] | typeof QUIET;
export const QUIET = null;

export interface LiveSource {
  /** At each step the places tell of exactly the records given so far. A step comes at least every second. */
  steps(places: Places, signal: AbortSignal): AsyncGenerator<Step>;
  /** Why nothing can be read, or null. */
  readonly trouble: Trouble | null;
}

export const unreadable = (text: string): Trouble => ({ kind: "trips_unreadable", detail: text, text });

export interface ReadOptions {
  /** Nobody has said whose the trips are, so only EMT's own layouts can be taken for BiciMAD's. */
  readonly onlyEmt?: boolean;
  readonly calendar: Calendar;
  readonly layouts: readonly Columns[];
  readonly log: Log;
}

export const NAME_THE_SYSTEM = "is not in one of EMT's layouts: say whose it is with --system, and give --time-zone";
