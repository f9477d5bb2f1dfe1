import type { Texts } from "../../common/text-column.ts";
import { type Alert, type AlertKind, type AlertLevels, identityOf } from "../../domain/alert.ts";
import { DAY_MS, type Day, HOUR_MS, hourStartMs } from "../../domain/calendar.ts";
import { deficitOf, type FlowsPane, type Pane, type UsersPane } from "../../domain/pane.ts";
import type { StationKeys } from "../../domain/station.ts";
import { WINDOWS } from "../../domain/window.ts";
import type { AlertDay } from "../alert-day.ts";
import { DayIndex, type HistoryContext } from "../day-index.ts";
import { eachRunningDeficit, type PassedMs } from "../running-deficit.ts";
import { UnitCache } from "../store/unit-cache.ts";
import type { AlertChange, FlowTotal, RunningHour, StationDay, TripMoment, TripTotals } from "../totals.ts";
import { MONTH_USERS, NO_IDS } from "./month-users.ts";
import { TripAlerts } from "./trip-alerts.ts";
import { TRIP_DAY } from "./trip-day.ts";

interface Summary {
  readonly day: Day;
  version: number;
  readonly departures: [startMs: number, count: number][];
  hasStationDays: boolean;
  isTimed?: boolean;
  users: number;
  /** The day's `version` when its alerts were last computed. */
  judgedVersion: number;
}

export interface SavedTrips {
  readonly days: readonly Summary[];
  readonly alertAt: number;
  readonly monthUsers: [month: number, count: number][];
  readonly deficits: [station: number, deficit: number][];
  readonly firstKeptDay?: Day | null;
}

const monthKey = (year: number, month: number) => year * 12 + month - 1;

function dateOf(day: Day): { month: number; dayOfMonth: number } {
  const date = new Date(day * DAY_MS);
  return { month: monthKey(date.getUTCFullYear(), date.getUTCMonth() + 1), dayOfMonth: date.getUTCDate() };
}

/** All windows of trips, by day, with their users and their alerts. No day depends on another. */
export class TripHistory implements TripTotals {
  readonly deficits: Map<number, number>;
  readonly #context: HistoryContext;
  readonly #keys: StationKeys;
  /** Earlier days were dropped, except for their numbers of users, which the tables need. */
  #firstKeptDay: Day | null;
  readonly #summaries: DayIndex<Summary>;
  readonly #monthUsers: Map<number, number>;
  readonly #days;
  readonly #users;
  readonly #alerts;

  constructor(context: HistoryContext, levels: AlertLevels, saved: SavedTrips | undefined) {
    this.#context = context;
    this.#keys = context.stationKeys;
    this.#firstKeptDay = saved?.firstKeptDay ?? null;
    this.#summaries = new DayIndex(saved?.days, (day) => {
      return { day, version: 0, departures: [], hasStationDays: false, users: 0, judgedVersion: 0 };
    });
    this.#monthUsers = new Map(saved?.monthUsers);
    this.deficits = new Map(saved?.deficits);
    this.#days = new UnitCache(TRIP_DAY, context.storage);
    this.#users = new UnitCache(MONTH_USERS, context.storage);
    this.#alerts = new TripAlerts(context, saved?.alertAt ?? levels.alertAt);
    this.setLevels(levels);
  }

  setLevels({ alertAt }: AlertLevels): void {
    if (alertAt !== this.#alerts.level) for (const { day } of this.#summaries.all) this.touch(day);
    this.#alerts.level = alertAt;
  }

  save(): SavedTrips {
    // Users are flushed first, because their queued changes also change the days.
    for (const units of [this.#users, this.#days, this.#alerts]) units.flush();
    return {
      days: this.#summaries.all,
      alertAt: this.#alerts.level,
      firstKeptDay: this.#firstKeptDay,
      monthUsers: [...this.#monthUsers],
      deficits: [...this.deficits],
    };
  }

  /** A period is kept with the day on which it starts. Alerts and deficits are computed from the hours. */
  addFlows(pane: FlowsPane, partition: number): void {
    const { calendar, clock } = this.#context;
    const startMs = WINDOWS[pane.window].startOf(pane.number, calendar);
    const day = WINDOWS.day.numberAt(startMs, calendar);
    const summary = this.touch(day);
    const { version } = summary;
    this.#days.update(day, pane.flows.length, (unit) => unit.add(pane, version));
    if (pane.window === "day") summary.hasStationDays ||= pane.flows.length > 0;
    if (pane.window !== "hour") return;
    if (pane.timed) summary.isTimed = true;
    clock.touch(partition, day, pane.flows);
    const hour = summary.departures.find(([otherMs]) => otherMs === startMs) ?? [startMs, 0];
    if (!summary.departures.includes(hour)) summary.departures.push(hour);
    for (const flow of pane.flows) {
      hour[1] += flow.departures;
      this.deficits.set(flow.station, (this.deficits.get(flow.station) ?? 0) + deficitOf(flow));
    }
  }

  /** Call it after each emission. A replay at full speed seldom hands over an hour in progress, and so is not slowed. */
  openEarlyAlerts(partition: number, panes: readonly Pane[]): void {
    const { calendar, clock } = this.#context;
    const hour = Math.floor(clock.timeOn(partition) / HOUR_MS);
    const isPresent = (pane: Pane) => pane.kind === "flows" && pane.window === "hour" && pane.number === hour;
    if (!Number.isFinite(hour) || !(panes.some(isPresent) || clock.live)) return;
    const day = WINDOWS.day.numberAt(hour * HOUR_MS, calendar);
    if (this.#summaries.get(day)?.isTimed) this.#alerts.noteReached(day, this.hoursOn(day));
  }

  /** Gives the codes their ids in that day's month. If the month is on disk, `use` is called by `settleUsers` at the latest. */
  withUserIds(day: Day, codes: Texts, use: (ids: Int32Array) => void): void {
    if (codes.length === 0) use(NO_IDS);
    else this.#users.update(dateOf(day).month, codes.length, (users) => use(users.idsOf(codes)));
  }

  settleUsers(): void {
    this.#users.settle();
  }

  addUsers({ day, station, codes, pastMidnight }: UsersPane): void {
    const startDay = pastMidnight ? day + 1 : day;
    const [window, start] = [dateOf(day), dateOf(startDay)];
    // The row that ends an open trip can bring its rider with no movement.
    const { version } = this.touch(day);
    for (const month of new Set([window.month, start.month])) {
      this.#users.update(month, codes.length, (users) => {
        const ids = users.idsOf(codes);
        if (month === window.month && station !== null) {
          const count = users.addToStation(day, station, ids);
          this.#days.update(day, 1, (unit) => {
            unit.users.set(station, count);
            unit.flowsIn("day", day)?.touch(station, version);
          });
        }
        if (month !== start.month) return;
        const { newToDay, newToMonth } = users.addToDay(start.dayOfMonth, ids);
        this.#summaries.open(startDay).users += newToDay;
        this.#monthUsers.set(month, (this.#monthUsers.get(month) ?? 0) + newToMonth);
      });
    }
  }

  /**
   * Drops the days before `firstKept`. The users of its month are kept, because that month's count is still growing.
   */
  dropBefore(firstKept: Day): void {
    this.#users.settle();
    const dropped = this.days.filter(({ day }) => day < firstKept);
    if (dropped.length === 0) return;
    for (const summary of dropped) {
      for (const units of [this.#days, this.#alerts]) units.remove(summary.day);
      summary.departures.length = 0;
    }
    for (const month of this.#monthUsers.keys()) if (month < dateOf(firstKept).month) this.#users.remove(month);
    this.#firstKeptDay = firstKept;
  }

  /** Marks a day as changed. A change of the stream's time counts too, because it decides which hours are final. */
  touch(day: Day): Summary {
    const summary = this.#summaries.open(day);
    summary.version = this.#context.version;
    return summary;
  }

  get days(): readonly Summary[] {
    const [{ all }, firstKept] = [this.#summaries, this.#firstKeptDay];
    return firstKept === null ? all : all.filter(({ day }) => day >= firstKept);
  }

  get keptFromMs(): number {
    return this.#firstKeptDay === null ? -Infinity : this.#context.calendar.firstHourOf(this.#firstKeptDay);
  }

  usersOnDay(day: Day): number {
    this.#users.settle();
    return this.#summaries.get(day)?.users ?? 0;
  }

  usersInMonth(year: number, month: number): number {
    this.#users.settle();
    return this.#monthUsers.get(monthKey(year, month)) ?? 0;
  }

  hoursOn(day: Day): [startMs: number, flows: FlowTotal[]][] {
    const unit = this.#days.get(day);
    const starts = this.#summaries.get(day)?.departures.map(([startMs]) => startMs) ?? [];
    return starts.sort((a, b) => a - b).map((ms) => [ms, unit.flowsIn("hour", ms / HOUR_MS)?.values(this.#keys) ?? []]);
  }

  stationDays(day: Day): StationDay[] {
    this.#users.settle();
    const unit = this.#days.get(day);
    return (unit.flowsIn("day", day)?.values(this.#keys) ?? []).map(({ station, departures, arrivals, version }) => {
      const uniqueUsers = unit.users.get(station) ?? (departures > 0 ? null : 0);
      return { station, departures, arrivals, version, uniqueUsers };
    });
  }

  alertsOn(day: Day): readonly Alert[] {
    return this.#alertDay(day).alerts;
  }

  recoveredOn(day: Day): readonly Alert[] {
    if (!this.#summaries.get(day)?.isTimed) return [];
    return this.#alerts.at(day, this.hoursOn(day), Infinity, this.#passedBy(day, Infinity)).recovered;
  }

  findRecovered(alert: Pick<Alert, "station" | "kind" | "startMs">): Alert | undefined {
    const day = this.#context.calendar.at(alert.startMs).day;
    return this.recoveredOn(day).find((each) => identityOf(each) === identityOf(alert));
  }

  findAlert(station: string, kind: AlertKind, startMs: number): Alert | null {
    return this.#alertDay(this.#context.calendar.at(startMs).day).find(station, kind, startMs);
  }

  #alertDay(day: Day): AlertDay {
    const summary = this.#summaries.get(day);
    if (!summary || summary.judgedVersion === summary.version) return this.#alerts.known(day);
    const judged = this.#alerts.judge(day, this.hoursOn(day), summary.version);
    summary.judgedVersion = summary.version;
    return judged;
  }

  *changesSince(since: number): Generator<AlertChange[]> {
    for (const { day, version } of this.days) if (version > since) yield this.#alertDay(day).changesSince(since);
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
    return { departures, runningDeficits, ...this.#alerts.at(day, hours, Infinity, passedMs) };
  }

  stationHours(station: number, day: Day, atMs: number, soFar = false): RunningHour[] {
    const { calendar } = this.#context;
    const flows = this.#days.get(day);
    const hours: [number, Omit<FlowTotal, "version">[]][] = [];
    for (let startMs = calendar.firstHourOf(day); startMs < calendar.firstHourOf(day + 1); startMs += HOUR_MS) {
      hours.push([
        startMs,
        [flows.flowsIn("hour", startMs / HOUR_MS)?.get(station) ?? { station, departures: 0, arrivals: 0 }],
      ]);
    }
    const passed: RunningHour[] = [];
    eachRunningDeficit(hours, this.#passedBy(day, atMs, soFar), (startMs, { departures, arrivals }, runningDeficit) => {
      passed.push({ startMs, departures, arrivals, runningDeficit });
    });
    return passed;
  }

  #passedBy(day: Day, atMs: number, soFar = false): PassedMs {
    if (soFar) return () => hourStartMs(atMs) + HOUR_MS;
    return (station) => Math.min(atMs, this.#context.clock.passedMs(day, station));
  }
}
