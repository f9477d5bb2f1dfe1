import type { Alert } from "../../domain/alert.ts";
import { type Day, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { systemOf } from "../../domain/settings.ts";
import { type Reading, stateOf } from "../../domain/stock.ts";
import { isFeed } from "../../domain/system.ts";
import type { StockMoment, Totals, TripDaySummary, TripMoment } from "../../state/totals.ts";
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
   * Whether the hour in progress is shown, with its early alerts. An earlier moment cannot show a partial hour, because
   * the totals do not keep the time of each trip. Nor can a replay of trips that all start on the hour, which would have
   * a false peak. A live trip of that kind arrives with both its ends, and has none.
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
    const isPresent = clock.now !== null && !clock.now.ended && atMs >= clock.now.streamMs;
    this.soFar = isPresent && (clock.live || trips.days.findLast(({ day }) => day === this.day)?.isTimed === true);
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
    const today = this.trips.alerts.filter(({ isEarly }) => this.soFar || !isEarly);
    const ofTrips = [...this.#earlierDays(sinceMs).flatMap(({ day }) => this.totals.trips.alertsOn(day)), ...today];
    return [...ofTrips.filter(({ endMs }) => endMs === null || endMs >= sinceMs), ...this.stock.alertsSince(sinceMs)];
  }

  /** The early alerts whose hour has ended below the level since `sinceMs`. */
  recoveredSince(sinceMs: number): Alert[] {
    return [
      ...this.#earlierDays(sinceMs).flatMap((summary) => recoveredOn(this.totals, summary)),
      ...this.trips.recovered,
    ]
      .filter(({ endMs }) => endMs! >= sinceMs)
      .map((alert) => ({ ...alert, isEarly: true }));
  }

  #earlierDays(sinceMs: number): TripDaySummary[] {
    const { calendar, trips } = this.totals;
    return trips.days.filter(({ day }) => day < this.day && calendar.startOf(day + 1) >= sinceMs);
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

const recoveries = new WeakMap<TripDaySummary, { readonly version: number; readonly alerts: readonly Alert[] }>();

/** Finding them means judging the whole day, and an open page asks about a week several times a second. */
function recoveredOn({ trips }: Totals, summary: TripDaySummary): readonly Alert[] {
  const { day, version } = summary;
  if (recoveries.get(summary)?.version !== version)
    recoveries.set(summary, { version, alerts: trips.recoveredOn(day) });
  return recoveries.get(summary)!.alerts;
}
