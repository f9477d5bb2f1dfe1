import type { Calendar } from "../domain/calendar.ts";
import type { Tick } from "../domain/event.ts";
import type { Log } from "../domain/log.ts";
import type { Vitals } from "../domain/vitals.ts";
import type { AlertResult } from "../schemas/outputs.ts";
import type { Totals } from "../state/totals.ts";

/** An alert that has just opened or cleared. */
export interface AlertNews {
  readonly alert: AlertResult;
  /** The station's name, or its id in words. */
  readonly label: string;
}

/** Is told what happens while a piece of work runs. The command shows it in the terminal. */
export interface Observer {
  /** Returns what to call after each batch of a replay, with the batch's tick and its number of records. */
  progress(calendar: Calendar): (tick: Tick, records: number) => void;
  dashboardOpened(url: string): void;
  /** `live` tells a live source from a replay, which raises more alerts than anyone could read. */
  alerts(news: readonly AlertNews[], live: boolean): void;
  /** Gets the totals after each change, before the files are written. */
  changed?(totals: Totals): void;
}

/** What a caller gives to every piece of work in `pipeline/`. */
export interface Context {
  readonly log: Log;
  readonly vitals: Vitals;
  /** Ends the work early. */
  readonly signal: AbortSignal;
  readonly observer: Observer;
  /** Has this done at the end, however the work ends. The last one given is done first. */
  defer(cleanUp: () => unknown): void;
}
