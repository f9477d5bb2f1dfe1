import { ALERT_RULES, type Alert, type AlertLevels } from "../../domain/alert.ts";
import { DAY_MS, HOUR_MS } from "../../domain/calendar.ts";
import { areaTest } from "../../domain/filters.ts";
import { compareIds, type Station, type Stations } from "../../domain/station.ts";
import type { Forecast } from "../../forecast/forecaster.ts";
import type { Totals } from "../../state/totals.ts";
import { nextMoves, type Outlook } from "../../vans/plan/next-moves.ts";
import type { Need, StationDetail, StationStatus, View } from "../protocol.ts";
import { Moment } from "./moment.ts";
import { stationDay } from "./station-day.ts";
import { finalViewMs } from "./timeline.ts";
import { stationWindows, windowView } from "./windows.ts";

const CITY_HISTORY = { withinMs: 6 * HOUR_MS, most: 30 };
const STATION_HISTORY = { withinMs: 7 * DAY_MS, most: 8 };

/** Answers every question of the dashboard, about any moment, at a cost that does not grow with the history. */
export class Board {
  readonly #roster: Roster;
  #finalView: { version: number; atMs: number | null } | null = null;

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
    // The watcher's clock may be ahead of ours.
    if (clock.live) return Math.max(Date.now(), tick?.streamMs ?? 0);
    if (!tick?.ended) return tick?.streamMs ?? null;
    if (this.#finalView?.version !== version) this.#finalView = { version, atMs: finalViewMs(this.totals) };
    return this.#finalView.atMs ?? tick.streamMs;
  }

  /**
   * Learns from some of the new readings, and returns true if more are left. If this waited for the first visitor, a
   * year of readings would stall the pipeline.
   */
  catchUp(): boolean {
    return this.totals.workAhead(this.nowMs ?? undefined);
  }

  viewAt(atMs: number): View {
    const moment = new Moment(this.totals, atMs);
    const known = this.stations;
    const stations = known.map(({ id }) => moment.statusOf(id));
    const outlooks = known.flatMap((station, i) => outlookOf(station, stations[i]!, moment) ?? []);
    const fresh = outlooks.some(({ stale }) => !stale);
    const byDeficit = !fresh && moment.deficitFrom === "trips";
    return {
      deficitFrom: moment.deficitFrom,
      departures: moment.trips.departures,
      newestReadingMs: outlooks.reduce<number | null>(
        (ms, { reading }) => Math.max(ms ?? -Infinity, reading.timeMs),
        null,
      ),
      stale: outlooks.length > 0 && !fresh,
      stations,
      ...(byDeficit ? needsByDeficit(stations) : needsByOutlook(outlooks, this.totals.levels)),
      moves: nextMoves(outlooks),
      ...sortAlerts(withRecoveries(moment, CITY_HISTORY.withinMs), CITY_HISTORY.most),
      windows: this.totals.windows.chosen.map((window) => windowView(moment, window)),
    };
  }

  stationsAt(atMs: number): (Station & StationStatus)[] {
    const moment = new Moment(this.totals, atMs);
    return this.stations.map((station) => ({ ...station, ...moment.statusOf(station.id) }));
  }

  /** The open alerts, then the `most` that ended last. */
  alertsAt(atMs: number, most: number): Alert[] {
    const moment = new Moment(this.totals, atMs);
    // The window grows until it holds enough alerts. This avoids sorting a year of alerts to show one page.
    for (let withinMs = DAY_MS; ; withinMs *= 2) {
      const { openAlerts, recentAlerts } = sortAlerts(moment.alertsSince(atMs - withinMs), most);
      if (recentAlerts.length === most || withinMs > atMs + DAY_MS) return [...openAlerts, ...recentAlerts];
    }
  }

  detailAt(atMs: number, id: string): StationDetail | null {
    const station = this.stations.find((other) => other.id === id);
    if (!station) return null;
    const moment = new Moment(this.totals, atMs);
    const status = moment.statusOf(id);
    const alerts = withRecoveries(moment, STATION_HISTORY.withinMs);
    return {
      ...station,
      ...status,
      atMs,
      deficitFrom: moment.deficitFrom,
      forecasts: status.stock?.stale ? [] : (outlookOf(station, status, moment)?.forecasts ?? []),
      ...stationDay(moment, id),
      ...sortAlerts(
        alerts.filter((alert) => alert.station === id),
        STATION_HISTORY.most,
      ),
      windows: this.totals.windows.chosen.map((window) => stationWindows(moment, window, id)),
    };
  }
}

/** People who saw an early alert are told that it recovered. For programs it is withdrawn, so `alertsAt` lacks it. */
const withRecoveries = (moment: Moment, withinMs: number): Alert[] => [
  ...moment.alertsSince(moment.atMs - withinMs),
  ...moment.recoveredSince(moment.atMs - withinMs),
];

/** Null for a station with no reading, or one that is silent or has left: no van is sent there. */
function outlookOf({ id, place }: Station, { stock, absent }: StationStatus, moment: Moment): Outlook | null {
  const reading = moment.stock.stations.get(id)?.reading;
  if (!stock || !reading || absent) return null;
  return { station: id, place, reading, stale: stock.stale, forecasts: moment.stock.forecasts(reading).map(rounded) };
}

/** More digits would only lengthen every message to the page. */
const perMille = (chance: number) => Math.round(chance * 1000) / 1000;
const rounded = (made: Forecast): Forecast => ({ ...made, pEmpty: perMille(made.pEmpty), pFull: perMille(made.pFull) });

/** Returns the open alerts, sorted by gravity and then oldest first, and the `most` alerts that ended last. */
function sortAlerts(alerts: readonly Alert[], most: number): { openAlerts: Alert[]; recentAlerts: Alert[] } {
  const byGravity = (a: Alert, b: Alert) => ALERT_RULES[a.kind].gravity - ALERT_RULES[b.kind].gravity;
  const open = alerts.filter(({ endMs }) => endMs === null);
  const ended = alerts.filter(({ endMs }) => endMs !== null);
  return {
    // The sorts are stable and stations come in order of id, which settles ties without comparing ids.
    openAlerts: open.sort((a, b) => byGravity(a, b) || a.startMs - b.startMs),
    recentAlerts: ended.sort((a, b) => b.endMs! - a.endMs! || byGravity(a, b)).slice(0, most),
  };
}

const unknown = (id: string): Station => ({
  id,
  name: null,
  number: null,
  place: null,
  district: null,
  capacity: null,
});

/** Every station of the area that a trip, a reading or the catalogue names. */
class Roster {
  #stations: readonly Station[] = [];
  #madeFrom: { described: Stations; seen: number } | null = null;

  constructor(private readonly totals: Totals) {}

  /** In order of id. Returns the same array until a station is added or the catalogue changes. */
  get stations(): readonly Station[] {
    const { stations: described, stock, trips, settings, stationKeys } = this.totals;
    const stocked = stock.stations;
    const seen = trips.deficits.size + stocked.length;
    if (this.#madeFrom?.described !== described || this.#madeFrom.seen !== seen) {
      const ridden = Array.from(trips.deficits.keys(), (key) => String(stationKeys.idOf(key)));
      const ids = new Set([...described.keys(), ...stocked.map(({ station }) => station), ...ridden]);
      this.#stations = [...ids]
        .filter(areaTest(settings.filters))
        .sort(compareIds)
        .map((id) => described.get(id) ?? unknown(id));
      this.#madeFrom = { described, seen };
    }
    return this.#stations;
  }
}

const MOST_LISTED = 8;
/** A station that is fine now is listed if its chance of being empty, or full, reaches this at either horizon. */
const WORRYING_CHANCE = 0.25;
/** What being empty or full now adds to those two chances. A van takes time, so the present counts for less. */
const PRESENT_WEIGHT = 0.5;

type NeedLists = Pick<View, "needBikes" | "needDocks">;
type Scored = Need & { readonly urgency: number; readonly size?: number };

/** Without history, all empty stations are equally urgent. Larger ones go first, as they probably serve more riders. */
const mostUrgent = (needs: Scored[]): Need[] =>
  needs
    .sort((a, b) => b.urgency - a.urgency || (b.size ?? 0) - (a.size ?? 0))
    .slice(0, MOST_LISTED)
    .map(({ station, forecasts }) => ({ station, forecasts }));

/** Ranks by the forecast: an empty station that will refill by itself ranks below one that will stay empty. */
function needsByOutlook(outlooks: readonly Outlook[], levels: AlertLevels): NeedLists {
  const rank = (count: "bikes" | "freeDocks", chance: "pEmpty" | "pFull", level: number) => {
    const needs: Scored[] = [];
    for (const { station, reading, stale, forecasts } of outlooks) {
      const left = reading[count];
      if (stale || reading.closed || left === null) continue;
      // A van can neither leave bikes where returns are off, nor make room there.
      if (reading.refusesReturns) continue;
      if (left > level && forecasts.every((forecast) => forecast[chance] < WORRYING_CHANCE)) continue;
      const urgency = forecasts.reduce((sum, forecast) => sum + forecast[chance], PRESENT_WEIGHT / (1 + left));
      needs.push({ station, forecasts, urgency, size: reading.bikes + (reading.freeDocks ?? 0) });
    }
    return mostUrgent(needs);
  };
  return { needBikes: rank("bikes", "pEmpty", levels.lowAt), needDocks: rank("freeDocks", "pFull", levels.crowdedAt) };
}

/** Trips show flow and not stock, so the best guess is the stations that have lost or gained most bikes today. */
function needsByDeficit(stations: readonly StationStatus[]): NeedLists {
  const rank = (sign: number) =>
    mostUrgent(
      stations
        .map(({ id, runningDeficit }) => ({ station: id, forecasts: [], urgency: sign * (runningDeficit ?? 0) }))
        .filter(({ urgency }) => urgency > 0),
    );
  return { needBikes: rank(1), needDocks: rank(-1) };
}
