import { sum } from "../../common/collections.ts";
import { type Alert, type AlertKind, identityOf } from "../../domain/alert.ts";
import type { Day } from "../../domain/calendar.ts";
import type { Absence, Reading } from "../../domain/stock.ts";
import { stockDeficit } from "../running-deficit.ts";
import type {
  AlertChange,
  StationService,
  StationStock,
  StockDay,
  StockHour,
  StockMoment,
  StockTotals,
} from "../totals.ts";
import type { DayAlerts } from "./day-alerts.ts";
import { alertsOf, DayTracking } from "./day-tracking.ts";
import { listOutages } from "./outage-list.ts";
import type { StockHistory } from "./stock-history.ts";

const hasEnded = ({ endMs }: Alert) => endMs !== null;

/** Answers questions about stock from the days of the history. It keeps nothing itself. */
export class StockAnswers implements StockTotals {
  constructor(readonly history: StockHistory) {}

  get days(): StockDay[] {
    return this.history.days.flatMap(({ day, version, newestMs }) =>
      newestMs === null ? [] : [{ day, version, newestMs }],
    );
  }

  get readingCount(): number {
    return sum(this.history.days, ({ readings }) => readings);
  }

  get version(): number {
    return this.history.days.reduce((newest, { version }) => Math.max(newest, version), 0);
  }

  get stations(): readonly StationStock[] {
    return this.history.lastDay.carries;
  }

  get service(): StationService[] {
    return this.history.service.upTo(this.history.lastDay);
  }

  get openAlerts(): Alert[] {
    return this.history.lastDay.open;
  }

  hoursOn(day: Day, station?: string): StockHour[] {
    return this.history.hoursOn(day).rows(station);
  }

  get voidedHours(): StockTotals["voidedHours"] {
    return this.history.voidedHours;
  }

  get alertDays(): StockTotals["alertDays"] {
    this.history.bringUpToDate();
    return this.history.days.map(({ day, alertsVersion }) => ({ day, version: alertsVersion }));
  }

  alertsOn(day: Day): readonly Alert[] {
    return this.history.alertsOn(day).found.alerts;
  }

  /** A reading that was imported from a result file has no exact time, so it is left out. */
  entriesOn(day: Day, station: string, afterMs: number, untilMs: number): (Reading | Absence)[] {
    const own = this.history.readingsOn(day).stations.get(station);
    if (!own) return [];
    const entries = [];
    for (let index = own.length - 1; index >= 0 && own.timeAt(index) > afterMs; index--) {
      if (own.timeAt(index) <= untilMs) entries.push(own.at(index));
    }
    return entries.filter((entry) => !("approximate" in entry)).reverse();
  }

  outages(): Iterable<Alert[]> {
    return listOutages(this.service, () => this.#eachDay(0));
  }

  /**
   * An alert that is open at the end of an earlier day is skipped there, because a later day has its newer state. Only
   * an alert's first day knows whether it is new.
   */
  *changesSince(since: number): Generator<AlertChange[]> {
    const { history } = this;
    let carriedNews = new Set<string>();
    for (const { day, found } of this.#eachDay(since)) {
      const beginsHere = ({ startMs }: Alert) => history.dayOf(startMs) >= day || day === history.days[0]?.day;
      const changes = found.changesSince(since).map(({ alert, withdrawn, isNew }) => {
        return { alert, withdrawn, isNew: beginsHere(alert) ? isNew : carriedNews.has(identityOf(alert)) };
      });
      const isCarried = ({ alert, withdrawn }: AlertChange) =>
        !withdrawn && !hasEnded(alert) && day !== history.days.at(-1)?.day;
      carriedNews = new Set(changes.flatMap((one) => (one.isNew && isCarried(one) ? [identityOf(one.alert)] : [])));
      yield changes.filter((change) => !isCarried(change));
    }
  }

  /** Follows the alert from its first day to the day on which it ends. */
  findAlert(station: string, kind: AlertKind, startMs: number): Alert | null {
    const firstDay = this.history.dayOf(startMs);
    let latest: Alert | null = null;
    for (const { day } of this.history.days.filter(({ day }) => day >= firstDay)) {
      latest = this.history.alertsOn(day).found.find(station, kind, startMs);
      if (!latest || hasEnded(latest)) break;
    }
    return latest;
  }

  at(atMs: number): StockMoment {
    const { history } = this;
    const today = history.dayOf(atMs);
    const days = history.days.flatMap(({ day }) => (day <= today ? [day] : []));
    const [lastDay, dayBefore] = [days.pop(), days.at(-1)];
    const { carries, alerts } = this.#stateAt(atMs, lastDay, dayBefore);
    let forecast: StockMoment["forecasts"] | undefined;
    return {
      stations: new Map(carries.map((carry) => [carry.station, carry])),
      runningDeficit({ station, timeMs, bikes }, day) {
        const firstBikes = history.dayOf(timeMs) < day ? null : history.hoursOn(day).firstBikes(station);
        return firstBikes === null ? null : stockDeficit(firstBikes, bikes);
      },
      forecasts(reading) {
        forecast ??= history.forecasts.at(lastDay ?? today, atMs);
        return forecast(reading);
      },
      alertsSince(sinceMs) {
        const firstDay = history.dayOf(Math.max(0, sinceMs));
        const earlier = days.flatMap((day) =>
          day < firstDay ? [] : history.alertsOn(day).found.alerts.filter(hasEnded),
        );
        return [...earlier, ...alerts].filter(({ endMs }) => endMs === null || endMs >= sinceMs);
      },
    };
  }

  /** The day's readings are replayed only if some are later than `atMs`. Otherwise the day's stored result is used. */
  #stateAt(atMs: number, day: Day | undefined, dayBefore: Day | undefined) {
    const { history } = this;
    const readings = day === history.dayOf(atMs) ? history.readingsOn(day) : null;
    if (!readings?.hasEntryAfter(atMs)) {
      const { carries, found } = history.alertsOn(day);
      return { carries, alerts: found.alerts };
    }
    const trackers = new DayTracking(history.alertsOn(dayBefore).carries, readings, history.levels, {
      alertsOnly: true,
      hasRows: history.hasRows,
    }).upTo(atMs);
    return { carries: trackers.map(({ carry }) => carry), alerts: alertsOf(trackers) };
  }

  /** Each day is read only when the caller asks for it, so the history may change or grow between two days. */
  *#eachDay(since: number): Generator<DayAlerts> {
    for (let after = -Infinity; ; ) {
      this.history.bringUpToDate();
      const next = this.history.days.find(({ day, alertsVersion }) => day > after && alertsVersion > since);
      if (!next) return;
      after = next.day;
      yield this.history.dayAlerts.peek(next.day);
    }
  }
}
