import type { Reading } from "../../domain/stock.ts";
import { Moment } from "../../monitor/view/moment.ts";
import type { Totals } from "../../state/totals.ts";

export interface Servable {
  /** Why we know the state of no station at all, or null. */
  readonly lack: "no_stock" | "stale_stock" | null;
  /** The last reading of each station that may get a van. */
  readonly readings: ReadonlyMap<string, Reading>;
}

/** Leaves out the stations that are closed, silent, retired or stale, or that take no returns. */
export function servableAt(totals: Totals, nowMs: number): Servable {
  const moment = new Moment(totals, nowMs);
  const read = [...moment.stock.stations.values()].flatMap(({ reading }) => reading ?? []);
  // An absent station's stock counts as stale.
  const fresh = read.filter(({ station }) => moment.statusOf(station).stock?.stale === false);
  // The state of an empty station is "empty" even if it takes no returns, so we check the reading and not the state.
  const open = fresh.filter(({ closed, refusesReturns }) => !closed && !refusesReturns);
  return {
    lack: read.length === 0 ? "no_stock" : fresh.length === 0 ? "stale_stock" : null,
    readings: new Map(open.map((reading) => [reading.station, reading])),
  };
}
