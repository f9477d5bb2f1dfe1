import type { Day } from "../domain/calendar.ts";
import { entry } from "../domain/maps.ts";
import type { Flow } from "../domain/pane.ts";
import { Flows } from "./flows.ts";

/** Stations' departures and arrivals on one local date. Stations with no movement are absent. */
export class DayTotals {
  /** By the hour's start, in no particular order. */
  readonly hours = new Map<number, Flows>();
  /** The whole day. It trails the hours until the day's windows close. */
  readonly stations = new Flows();
  /** The totals' version when anything here, or how much of the day has passed, last changed. */
  version = 0;

  constructor(readonly day: Day) {}

  addHour(startMs: number, flows: readonly Flow[], version: number): void {
    entry(this.hours, startMs, () => new Flows()).add(flows, version);
    this.version = version;
  }

  addDay(flows: readonly Flow[], version: number): void {
    this.stations.add(flows, version);
    this.version = version;
  }
}
