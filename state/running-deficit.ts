/** The running deficit, from trips and from stock. Alerts, files and the dashboard all take it from here. */
import { HOUR_MS } from "../domain/calendar.ts";
import { deficitOf, type Flow } from "../domain/pane.ts";

/** One day's hours, in order. */
export type Hours = readonly (readonly [startMs: number, flows: readonly Flow[]])[];

/** Up to when a station's hours are final. */
export type PassedMs = (station: number) => number;

/**
 * Visits one day's station-hours in order, each with the sum of that station's deficits since midnight.
 *
 * Only hours that have passed are visited. Half an hour would spike falsely, because JSON files put every departure on
 * the hour while arrivals follow.
 */
export function eachRunningDeficit(
  hours: Hours,
  passedMs: PassedMs,
  visit: (startMs: number, flow: Flow, runningDeficit: number) => void,
): void {
  const stations = new Map<number, { readonly passedMs: number; deficit: number }>();
  for (const [startMs, flows] of hours) {
    for (const flow of flows) {
      let own = stations.get(flow.station);
      if (!own) {
        own = { passedMs: passedMs(flow.station), deficit: 0 };
        stations.set(flow.station, own);
      }
      if (startMs + HOUR_MS > own.passedMs) continue;
      own.deficit += deficitOf(flow);
      visit(startMs, flow, own.deficit);
    }
  }
}

/** From stock, it is the fall in bikes since the day's first reading, and so it includes what vans moved. */
export const stockDeficit = (firstBikes: number, bikes: number): number => firstBikes - bikes;
