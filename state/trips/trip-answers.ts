import type { Alert } from "../../domain/alert.ts";
import { type Day, HOUR_MS, hourStartMs } from "../../domain/calendar.ts";
import { eachRunningDeficit, type PassedMs } from "../running-deficit.ts";
import type {
  AlertChange,
  FlowTotal,
  RunningHour,
  StationDay,
  TripDaySummary,
  TripMoment,
  TripTotals,
} from "../totals.ts";
import { deficitAlerts } from "./deficit-alerts.ts";
import type { TripHistory } from "./trip-history.ts";

/** Answers questions about trips from the days of the history. It keeps nothing itself. */
export class TripAnswers implements TripTotals {
  constructor(private readonly history: TripHistory) {}

  get days(): readonly TripDaySummary[] {
    return this.history.days;
  }

  get deficits(): ReadonlyMap<number, number> {
    return this.history.deficits;
  }

  /** Earlier trips belong to days that were dropped, and must not be folded. */
  get keptFromMs(): number {
    const { firstKeptDay, setting } = this.history;
    return firstKeptDay === null ? -Infinity : setting.calendar.firstHourOf(firstKeptDay);
  }

  hoursOn(day: Day): [startMs: number, flows: FlowTotal[]][] {
    return this.history.day(day).hours();
  }

  stationDays(day: Day): StationDay[] {
    const { stations, users } = this.history.dayWithUsers(day);
    return stations.values().map(({ station, departures, arrivals, version }) => {
      return { station, departures, arrivals, version, uniqueUsers: users.get(station) ?? (departures > 0 ? null : 0) };
    });
  }

  alertsOn(day: Day): readonly Alert[] {
    return this.history.alertsOn(day).alerts;
  }

  *changesSince(since: number): Generator<AlertChange[]> {
    for (const { day, version } of this.days) if (version > since) yield this.history.alertsOn(day).changesSince(since);
  }

  at(day: Day, atMs: number, soFar = false): TripMoment {
    const hours = this.hoursOn(day);
    const passedMs = this.#passedBy(day, atMs);
    const runningDeficits = new Map<number, number>();
    let departures = 0;
    eachRunningDeficit(hours, this.#passedBy(day, atMs, soFar), (_, flow, deficit) => {
      runningDeficits.set(flow.station, deficit);
      departures += flow.departures;
    });
    return {
      departures,
      runningDeficits,
      alerts: deficitAlerts(hours, Infinity, this.history.setting.levels.alertAt, passedMs),
    };
  }

  stationHours(station: number, day: Day, atMs: number, soFar = false): RunningHour[] {
    const { calendar } = this.history.setting;
    const flows = this.history.day(day);
    const hours: [number, Omit<FlowTotal, "version">[]][] = [];
    for (let startMs = calendar.firstHourOf(day); startMs < calendar.firstHourOf(day + 1); startMs += HOUR_MS) {
      hours.push([startMs, [flows.flowIn(startMs, station) ?? { station, departures: 0, arrivals: 0 }]]);
    }
    const passed: RunningHour[] = [];
    eachRunningDeficit(hours, this.#passedBy(day, atMs, soFar), (startMs, { departures, arrivals }, runningDeficit) => {
      passed.push({ startMs, departures, arrivals, runningDeficit });
    });
    return passed;
  }

  #passedBy(day: Day, atMs: number, soFar = false): PassedMs {
    if (soFar) return () => hourStartMs(atMs) + HOUR_MS;
    return (station) => Math.min(atMs, this.history.setting.passedMs(day, station));
  }
}
