import { nextMoves, type Outlook } from "../../dispatch/moves/next-moves.ts";
import type { Alert } from "../../domain/alert.ts";
import { DAY_MS, HOUR_MS } from "../../domain/calendar.ts";
import { entry } from "../../domain/maps.ts";
import type { Station } from "../../domain/station.ts";
import type { StockSeries } from "../../state/stock-series.ts";
import type { Totals } from "../../state/totals.ts";
import type { StationDetail, StationStatus, View } from "../protocol.ts";
import { sortAlerts, tripAlertsAround } from "./alerts.ts";
import { ForecastLog } from "./forecast-log.ts";
import { latestIndex, Moment } from "./moment.ts";
import { needsByDeficit, needsByOutlook } from "./needs.ts";
import { Roster } from "./roster.ts";
import { stationDay } from "./station-day.ts";
import { StockAlertIndex } from "./stock-alert-index.ts";
import { restingMs } from "./timeline.ts";

const CITY_HISTORY = { withinMs: 6 * HOUR_MS, most: 30 };
const STATION_HISTORY = { withinMs: 7 * DAY_MS, most: 8 };

/** Answers every question of the dashboard, about any moment, at a cost that does not grow with the history. */
export class Board {
  readonly #roster: Roster;
  readonly #histories = new Map<StockSeries, { forecasts: ForecastLog; alerts: StockAlertIndex }>();
  #readingCount = 0;
  #rest: { version: number; atMs: number | null } | null = null;

  constructor(readonly totals: Totals) {
    this.#roster = new Roster(totals);
  }

  get stations(): readonly Station[] {
    return this.#roster.stations;
  }

  /** Null before the first tick. */
  get nowMs(): number | null {
    const { clock, version } = this.totals;
    const tick = clock.now;
    if (clock.live) return Date.now();
    if (!tick?.ended) return tick?.streamMs ?? null;
    if (this.#rest?.version !== version) this.#rest = { version, atMs: restingMs(this.totals) };
    return this.#rest.atMs ?? tick.streamMs;
  }

  /** Learns from new readings. Left until the first visitor came, a year of them would stall the pipeline. */
  catchUp(): void {
    const { stock } = this.totals;
    if (stock.readingCount === this.#readingCount) return;
    this.#readingCount = stock.readingCount;
    const nowMs = this.nowMs ?? -Infinity;
    for (const series of stock.stations.values()) {
      const { forecasts, alerts } = this.#historyOf(series);
      forecasts.learnUpTo(latestIndex(series, nowMs));
      alerts.catchUp();
    }
  }

  viewAt(atMs: number): View {
    const moment = new Moment(this.totals, atMs);
    const known = this.stations;
    const stations = known.map(({ id }) => this.#statusOf(id, moment));
    const outlooks = known.flatMap((station, i) => this.#outlookOf(station, stations[i]!, moment) ?? []);
    const fresh = outlooks.some(({ stale }) => !stale);
    const byDeficit = !fresh && moment.deficitFrom === "trips";
    return {
      deficitFrom: moment.deficitFrom,
      departures: moment.departures,
      newestReadingMs: outlooks.reduce<number | null>(
        (ms, { reading }) => Math.max(ms ?? -Infinity, reading.timeMs),
        null,
      ),
      stale: outlooks.length > 0 && !fresh,
      stations,
      ...(byDeficit ? needsByDeficit(stations) : needsByOutlook(outlooks, this.totals.levels)),
      moves: nextMoves(outlooks),
      ...sortAlerts(this.#alertsAround(moment, atMs - CITY_HISTORY.withinMs, known), CITY_HISTORY.most),
    };
  }

  stationsAt(atMs: number): (Station & StationStatus)[] {
    const moment = new Moment(this.totals, atMs);
    return this.stations.map((station) => ({ ...station, ...this.#statusOf(station.id, moment) }));
  }

  /** The open alerts, then the `most` that ended last. */
  alertsAt(atMs: number, most: number): Alert[] {
    const moment = new Moment(this.totals, atMs);
    // Widening the window until it holds enough spares sorting a year of alerts to show a page of them.
    for (let withinMs = DAY_MS; ; withinMs *= 8) {
      const { openAlerts, recentAlerts } = sortAlerts(this.#alertsAround(moment, atMs - withinMs, this.stations), most);
      if (recentAlerts.length === most || withinMs > atMs + DAY_MS) return [...openAlerts, ...recentAlerts];
    }
  }

  detailAt(atMs: number, id: string): StationDetail | null {
    const station = this.stations.find((other) => other.id === id);
    if (!station) return null;
    const moment = new Moment(this.totals, atMs);
    const status = this.#statusOf(id, moment);
    const alerts = this.#alertsAround(moment, atMs - STATION_HISTORY.withinMs, [station]);
    return {
      ...station,
      ...status,
      atMs,
      deficitFrom: moment.deficitFrom,
      forecasts: status.stock?.stale ? [] : (this.#outlookOf(station, status, moment)?.forecasts ?? []),
      ...stationDay(moment, id, this.#roster.isRidden(id)),
      ...sortAlerts(
        alerts.filter((alert) => alert.station === id),
        STATION_HISTORY.most,
      ),
    };
  }

  #statusOf(id: string, moment: Moment): StationStatus {
    return moment.statusOf(id, this.#roster.isRidden(id));
  }

  #outlookOf({ id, place }: Station, { stock }: StationStatus, moment: Moment): Outlook | null {
    if (!stock) return null;
    const series = this.totals.stock.stations.get(id)!;
    const index = latestIndex(series, moment.atMs);
    const forecasts = this.#historyOf(series).forecasts.at(index);
    return { station: id, place, reading: series.readings[index]!, stale: stock.stale, forecasts };
  }

  /** All stations' alerts from trips, and these stations' from stock. */
  #alertsAround(moment: Moment, sinceMs: number, stations: readonly Station[]): Alert[] {
    const alerts = tripAlertsAround(moment, sinceMs);
    for (const { id } of stations) {
      const series = this.totals.stock.stations.get(id);
      if (series) for (const alert of this.#historyOf(series).alerts.around(moment.atMs, sinceMs)) alerts.push(alert);
    }
    return alerts;
  }

  #historyOf(series: StockSeries) {
    return entry(this.#histories, series, () => ({
      forecasts: new ForecastLog(series, this.totals.calendar),
      alerts: new StockAlertIndex(series),
    }));
  }
}
