import type { Alert } from "../../domain/alert.ts";
import { type Day, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { systemOf } from "../../domain/settings.ts";
import { type Reading, stateOf } from "../../domain/stock.ts";
import { isFeed } from "../../domain/system.ts";
import type { StockMoment, Totals, TripMoment } from "../../state/totals.ts";
import type { StationStatus, StockStatus, View } from "../protocol.ts";
import { hasTripsOn } from "./timeline.ts";

/** A watcher publishes every station at least each 15 minutes, and EMT's snapshots are hourly. */
const STALE_AFTER_MS = { feed: 20 * MINUTE_MS, files: 2 * HOUR_MS };

/** The totals as they stood at one instant, with everything later left out. */
export class Moment {
  /** Midnight belongs to the day that it ends, or that day's last hour could never be seen. */
  readonly day: Day;
  readonly deficitFrom: View["deficitFrom"];
  /**
   * Whether the hour in progress is shown. This is true only for the present of a live source. A live trip arrives with
   * both its ends, so a partial hour has no false peak, as it would in a replay. An earlier moment cannot show a
   * partial hour, because the totals do not keep the time of each trip.
   */
  readonly soFar: boolean;
  readonly trips: TripMoment;
  readonly stock: StockMoment;
  readonly #staleBeforeMs: number;

  constructor(
    readonly totals: Totals,
    readonly atMs: number,
  ) {
    const { calendar, clock, trips, stock } = totals;
    this.day = calendar.at(atMs - 1).day;
    this.#staleBeforeMs = atMs - STALE_AFTER_MS[clock.live ? "feed" : "files"];
    this.soFar = clock.live && atMs >= (clock.now?.streamMs ?? Infinity);
    this.trips = trips.at(this.day, atMs, this.soFar);
    this.stock = stock.at(atMs);

    // A day has no trips in the totals until its first hour closes, so we also look two hours back.
    const recentDays = [this.day, calendar.at(atMs - 2 * HOUR_MS).day];
    const hasTrips = recentDays.some((day) =>
      hasTripsOn(
        totals,
        day,
        trips.days.findLast((summary) => summary.day === day),
      ),
    );
    this.deficitFrom = hasTrips || (stock.readingCount === 0 && !isFeed(systemOf(totals.settings))) ? "trips" : "stock";
  }

  /** The station's key in the trip totals, or null if no trip has ever begun or ended there. */
  riddenAs(id: string): number | null {
    const key = this.totals.stationKeys.find(id);
    return key !== undefined && this.totals.trips.deficits.has(key) ? key : null;
  }

  statusOf(id: string): StationStatus {
    const { reading = null, absent = null } = this.stock.stations.get(id) ?? {};
    const stock = reading && this.#stockOf(reading, absent !== null);
    return { id, runningDeficit: this.#runningDeficit(id, reading, stock), stock, absent };
  }

  /** The alerts that were open at this moment, as they were then, and those that have ended since `sinceMs`. */
  alertsSince(sinceMs: number): Alert[] {
    const { calendar, trips } = this.totals;
    const earlier = trips.days.filter(({ day }) => day < this.day && calendar.startOf(day + 1) >= sinceMs);
    const ofTrips = [...earlier.flatMap(({ day }) => trips.alertsOn(day)), ...this.trips.alerts];
    return [...ofTrips.filter(({ endMs }) => endMs === null || endMs >= sinceMs), ...this.stock.alertsSince(sinceMs)];
  }

  #stockOf(reading: Reading, isAbsent: boolean): StockStatus {
    const { timeMs, bikes, freeDocks, ebikes, disabledBikes } = reading;
    const stale = isAbsent || timeMs < this.#staleBeforeMs;
    return { timeMs, bikes, freeDocks, ebikes, disabledBikes, state: stateOf(reading), stale };
  }

  /** It is 0 on a quiet day for a station that we know to be working, and null where nothing is known. */
  #runningDeficit(id: string, reading: Reading | null, stock: StockStatus | null): number | null {
    if (this.deficitFrom === "stock") {
      return reading && (this.stock.runningDeficit(reading, this.day) ?? (stock?.stale ? null : 0));
    }
    const station = this.riddenAs(id);
    return station === null ? null : (this.trips.runningDeficits.get(station) ?? 0);
  }
}
