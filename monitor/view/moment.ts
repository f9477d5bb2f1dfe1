import { type Day, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { entry } from "../../domain/maps.ts";
import { deficitOf } from "../../domain/pane.ts";
import { stateOf } from "../../domain/stock.ts";
import type { StockSeries } from "../../state/stock-series.ts";
import type { Totals } from "../../state/totals.ts";
import type { StationStatus, View } from "../protocol.ts";
import { hasDepartures } from "./timeline.ts";

/** A watcher publishes every station at least each 15 minutes, and EMT's snapshots are hourly. */
const STALE_AFTER_MS = { feed: 20 * MINUTE_MS, files: 2 * HOUR_MS };

/** Where the last reading up to this time stands in its series, or -1. */
export function latestIndex(series: StockSeries, atMs: number): number {
  const { readings } = series;
  return (readings.at(-1)!.timeMs <= atMs ? readings.length : series.countBefore(atMs + 1)) - 1;
}

/** The totals as they stood at one instant, with everything later left out. */
export class Moment {
  /** Midnight belongs to the day that it ends, or that day's last hour could never be seen. */
  readonly day: Day;
  readonly deficitFrom: View["deficitFrom"];
  readonly departures: number = 0;
  readonly #dayStartMs: number;
  readonly #staleBeforeMs: number;
  readonly #progress = new Map<number, { readonly passedMs: number; deficit: number }>();
  readonly #begin = (station: number) => ({ passedMs: this.passedMs(station), deficit: 0 });

  constructor(
    readonly totals: Totals,
    readonly atMs: number,
  ) {
    const { calendar, clock, days, stock } = totals;
    this.day = calendar.at(atMs - 1).day;
    this.#dayStartMs = calendar.startOf(this.day);
    this.#staleBeforeMs = atMs - STALE_AFTER_MS[clock.live ? "feed" : "files"];

    // A day's first trips are not in until its first hour closes.
    const hasTrips = [this.day, calendar.at(atMs - 2 * HOUR_MS).day].some((day) => hasDepartures(days.get(day)));
    this.deficitFrom = hasTrips || (stock.readingCount === 0 && !clock.live) ? "trips" : "stock";

    for (const [startMs, flows] of days.get(this.day)?.hours ?? []) {
      for (const flow of flows.values()) {
        const progress = entry(this.#progress, flow.station, this.#begin);
        if (startMs + HOUR_MS > progress.passedMs) continue;
        progress.deficit += deficitOf(flow);
        this.departures += flow.departures;
      }
    }
  }

  /** A station's hours count if they end by then. Half an hour would spike, as JSON files put starts on the hour. */
  passedMs(station: number): number {
    return this.#progress.get(station)?.passedMs ?? Math.min(this.atMs, this.totals.clock.passedMs(this.day, station));
  }

  /** A station that trips have named at some time has a deficit of 0 on a quiet day. Others have none. */
  statusOf(id: string, ridden: boolean): StationStatus {
    const series = this.totals.stock.stations.get(id);
    const reading = series?.readings[latestIndex(series, this.atMs)];
    let runningDeficit: number | null = null;
    if (this.deficitFrom === "trips") runningDeficit = ridden ? (this.#progress.get(Number(id))?.deficit ?? 0) : null;
    if (!series || !reading) return { id, runningDeficit, stock: null, absent: null };

    const { timeMs, bikes, freeDocks, ebikes, disabledBikes } = reading;
    const stale = timeMs < this.#staleBeforeMs;
    if (this.deficitFrom === "stock") {
      if (timeMs >= this.#dayStartMs)
        runningDeficit = series.readings[series.countBefore(this.#dayStartMs)]!.bikes - bikes;
      else if (!stale) runningDeficit = 0;
    }
    const stock = { timeMs, bikes, freeDocks, ebikes, disabledBikes, state: stateOf(reading), stale };
    return { id, runningDeficit, stock, absent: null };
  }
}
