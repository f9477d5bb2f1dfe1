import type { Day } from "../../domain/calendar.ts";
import { entry } from "../../domain/maps.ts";
import type { Flow } from "../../domain/pane.ts";

export interface FlowTotal extends Flow {
  /** The totals' version when it last changed. */
  version: number;
}

/** Stations' departures and arrivals on one local date. Stations with no movement are absent. */
export class DayTotals {
  /** By the hour's start, then by station. In no particular order. */
  readonly hours = new Map<number, Map<number, FlowTotal>>();
  /** The whole day, by station. It trails the hours until the day's windows close. */
  readonly stations = new Map<number, FlowTotal>();
  /** The totals' version when anything here, or how much of the day has passed, last changed. */
  version = 0;

  constructor(readonly day: Day) {}

  addHour(startMs: number, flows: readonly Flow[], version: number): void {
    this.#add(
      entry(this.hours, startMs, () => new Map()),
      flows,
      version,
    );
  }

  addDay(flows: readonly Flow[], version: number): void {
    this.#add(this.stations, flows, version);
  }

  #add(totals: Map<number, FlowTotal>, flows: readonly Flow[], version: number): void {
    this.version = version;
    for (const { station, departures, arrivals } of flows) {
      const total = totals.get(station);
      if (total) {
        total.departures += departures;
        total.arrivals += arrivals;
        total.version = version;
      } else totals.set(station, { station, departures, arrivals, version });
    }
  }
}

export const byStation = (flows: ReadonlyMap<number, FlowTotal>): FlowTotal[] =>
  [...flows.values()].sort((a, b) => a.station - b.station);
