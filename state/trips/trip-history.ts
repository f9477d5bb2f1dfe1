import { entry } from "../../common/maps.ts";
import type { AlertLevels } from "../../domain/alert.ts";
import { type Calendar, DAY_MS, type Day } from "../../domain/calendar.ts";
import { deficitOf, type Flow, type UsersPane } from "../../domain/pane.ts";
import { AlertDay, type StoredAlerts } from "../alert-day.ts";
import { type Storage, UnitCache, type UnitKind } from "../store/unit-cache.ts";
import type { TripDaySummary } from "../totals.ts";
import { deficitAlerts } from "./deficit-alerts.ts";
import { MONTH_USERS } from "./month-users.ts";
import { TRIP_DAY, type TripDay } from "./trip-day.ts";

/** The few facts about each day that stay in memory. */
interface Summary {
  readonly day: Day;
  version: number;
  readonly departures: [startMs: number, count: number][];
  hasStationDays: boolean;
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

export interface TripSetting {
  readonly calendar: Calendar;
  readonly levels: AlertLevels;
  readonly storage: Storage;
  /** The fold's current version. */
  version(): number;
  /** The time up to which a station's hours on a day are final. */
  passedMs(day: Day, station: number): number;
}

const TRIP_ALERTS: UnitKind<AlertDay, StoredAlerts> = {
  name: "trip-alerts",
  share: 0.05,
  compress: true,
  load: (stored) => AlertDay.load(stored?.data),
};

const monthKey = (year: number, month: number) => year * 12 + month - 1;

function dateOf(day: Day): { month: number; dayOfMonth: number } {
  const date = new Date(day * DAY_MS);
  return { month: monthKey(date.getUTCFullYear(), date.getUTCMonth() + 1), dayOfMonth: date.getUTCDate() };
}

/** All windows of trips, by day, with their users and their alerts. No day depends on another. */
export class TripHistory {
  /** The deficit over all days of every station that appears in a trip. */
  readonly deficits: Map<number, number>;
  setting: TripSetting;
  /** Earlier days were dropped, except for their numbers of users, which the tables need. */
  firstKeptDay: Day | null;
  readonly #summaries: Map<Day, Summary>;
  #inOrder: Summary[] | null = null;
  readonly #monthUsers: Map<number, number>;
  readonly #days;
  readonly #users;
  readonly #alerts;

  constructor(setting: TripSetting, saved: SavedTrips | undefined) {
    this.setting = setting;
    this.firstKeptDay = saved?.firstKeptDay ?? null;
    this.#summaries = new Map(saved?.days.map((summary) => [summary.day, summary]));
    this.#monthUsers = new Map(saved?.monthUsers);
    this.deficits = new Map(saved?.deficits);
    this.#days = new UnitCache(TRIP_DAY, setting.storage);
    this.#users = new UnitCache(MONTH_USERS, setting.storage);
    this.#alerts = new UnitCache(TRIP_ALERTS, setting.storage);
    if (saved?.alertAt !== setting.levels.alertAt) for (const day of this.#summaries.keys()) this.touch(day);
  }

  setLevels(levels: AlertLevels): void {
    if (levels.alertAt !== this.setting.levels.alertAt) for (const day of this.#summaries.keys()) this.touch(day);
    this.setting = { ...this.setting, levels };
  }

  save(): SavedTrips {
    // Users are flushed first, because their queued changes also change the days.
    for (const units of [this.#users, this.#days, this.#alerts]) units.flush();
    const { alertAt } = this.setting.levels;
    const { firstKeptDay } = this;
    return {
      days: [...this.#summaries.values()],
      alertAt,
      firstKeptDay,
      monthUsers: [...this.#monthUsers],
      deficits: [...this.deficits],
    };
  }

  addHour(day: Day, startMs: number, flows: readonly Flow[]): void {
    const { departures, version } = this.touch(day);
    let hour = departures.find(([otherMs]) => otherMs === startMs);
    if (!hour) {
      hour = [startMs, 0];
      departures.push(hour);
    }
    for (const flow of flows) {
      hour[1] += flow.departures;
      this.deficits.set(flow.station, (this.deficits.get(flow.station) ?? 0) + deficitOf(flow));
    }
    this.#days.update(day, flows.length, (unit) => unit.addHour(startMs, flows, version));
  }

  addDay(day: Day, flows: readonly Flow[]): void {
    const summary = this.touch(day);
    const { version } = summary;
    summary.hasStationDays ||= flows.length > 0;
    this.#days.update(day, flows.length, (unit) => unit.stations.add(flows, version));
  }

  addUsers({ day, station, codes, pastMidnight }: UsersPane): void {
    const startDay = pastMidnight ? day + 1 : day;
    const [window, start] = [dateOf(day), dateOf(startDay)];
    for (const month of new Set([window.month, start.month])) {
      this.#users.update(month, codes.length, (users) => {
        const ids = users.idsOf(codes);
        if (month === window.month && station !== null) {
          const count = users.addToStation(day, station, ids);
          this.#days.update(day, 1, (unit) => unit.users.set(station, count));
        }
        if (month !== start.month) return;
        const { newToDay, newToMonth } = users.addToDay(start.dayOfMonth, ids);
        this.#summaryOf(startDay).users += newToDay;
        this.#monthUsers.set(month, (this.#monthUsers.get(month) ?? 0) + newToMonth);
      });
    }
  }

  /**
   * Drops the days before `firstKept`. The users of its month are kept, because that month's count is still growing.
   */
  dropBefore(firstKept: Day): void {
    this.#users.settle();
    const dropped = this.#ordered().filter(({ day }) => day < firstKept);
    if (dropped.length === 0) return;
    for (const summary of dropped) {
      for (const units of [this.#days, this.#alerts]) units.remove(summary.day);
      summary.departures.length = 0;
    }
    for (const month of this.#monthUsers.keys()) if (month < dateOf(firstKept).month) this.#users.remove(month);
    this.firstKeptDay = firstKept;
    this.#inOrder = null;
  }

  /** Marks a day as changed. A change of the stream's time counts too, because it decides which hours are final. */
  touch(day: Day): Summary {
    const summary = this.#summaryOf(day);
    summary.version = this.setting.version();
    return summary;
  }

  get days(): readonly TripDaySummary[] {
    return this.#ordered();
  }

  usersOnDay(day: Day): number {
    this.#users.settle();
    return this.#summaries.get(day)?.users ?? 0;
  }

  usersInMonth(year: number, month: number): number {
    this.#users.settle();
    return this.#monthUsers.get(monthKey(year, month)) ?? 0;
  }

  day(day: Day): TripDay {
    return this.#days.get(day);
  }

  dayWithUsers(day: Day): TripDay {
    this.#users.settle();
    return this.day(day);
  }

  alertsOn(day: Day): AlertDay {
    const summary = this.#summaries.get(day);
    const known = this.#alerts.get(day);
    if (!summary || summary.judgedVersion === summary.version) return known;
    const { calendar, levels, passedMs } = this.setting;
    const alerts = deficitAlerts(this.day(day).hours(), calendar.startOf(day + 1), levels.alertAt, (id) =>
      passedMs(day, id),
    );
    const revised = known.revised(alerts, summary.version, -Infinity);
    this.#alerts.set(day, revised);
    summary.judgedVersion = summary.version;
    return revised;
  }

  #summaryOf(day: Day): Summary {
    return entry(this.#summaries, day, () => {
      this.#inOrder = null;
      return { day, version: 0, departures: [], hasStationDays: false, users: 0, judgedVersion: 0 };
    });
  }

  #ordered(): readonly Summary[] {
    this.#inOrder ??= [...this.#summaries.values()]
      .filter(({ day }) => day >= (this.firstKeptDay ?? day))
      .sort((a, b) => a.day - b.day);
    return this.#inOrder;
  }
}
