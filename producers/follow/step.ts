import type { Log } from "../../common/log.ts";
import type { Calendar } from "../../domain/calendar.ts";
import type { Row } from "../../domain/row.ts";
import type { Trouble } from "../../domain/trouble.ts";
import type { Columns } from "../input/layouts/layout.ts";
import type { Circumstances } from "../input/values/notation.ts";
import type { Places } from "./places.ts";

/** The rows that one record gave, with the record's file and line. */
export interface Found {
  readonly file: string;
  readonly line: number;
  readonly rows: readonly Row[];
  /** Whether the record says that it is simulated. It means nothing for a record that gave only a rejection. */
  readonly simulated: boolean;
}

/** Some new records, or `QUIET` when there is no more to read just now. */
export type Step = readonly Found[] | typeof QUIET;
export const QUIET = null;

export interface LiveSource {
  /** At each step, `places` must cover exactly the records yielded so far. There is a step at least once a second. */
  steps(places: Places, signal: AbortSignal): AsyncGenerator<Step>;
  /** Why nothing can be read, or null. */
  readonly trouble: Trouble | null;
}

export const unreadable = (text: string): Trouble => ({ kind: "trips_unreadable", detail: text, text });

export interface ReadOptions extends Circumstances {
  /** True if the user named no system. BiciMAD is then assumed, so only EMT's own layouts are accepted. */
  readonly onlyEmt?: boolean;
  readonly calendar: Calendar;
  readonly layouts: readonly Columns[];
  readonly log: Log;
}

export const NAME_THE_SYSTEM = "is not in one of EMT's layouts: say whose it is with --system, and give --time-zone";
