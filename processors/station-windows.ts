import { type Calendar, type Day, HOUR_MS } from "../domain/calendar.ts";
import { type Movement, stationOf, timeOf } from "../domain/event.ts";
import { entry } from "../domain/maps.ts";
import type { Flow, Pane } from "../domain/pane.ts";
import type { UserCode } from "../domain/trip.ts";

interface Window {
  /** Of the record that opened it. */
  readonly offset: number;
  readonly endMs: number;
  readonly flows: Map<number, Flow>;
}

interface DayWindow extends Window {
  /** By origin. A trip with none still has a user on that day. */
  readonly users: Map<number | null, Set<UserCode>>;
}

const noFlow = (station: number): Flow => ({ station, departures: 0, arrivals: 0 });
const noUsers = () => new Set<UserCode>();

/** One partition's open hours and days. A movement for a window that was closed just opens it again. */
export class StationWindows {
  readonly #calendar: Calendar;
  /** By hours since 1970. */
  readonly #hours = new Map<number, Window>();
  readonly #days = new Map<Day, DayWindow>();

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  /** Of the record that opened the oldest open window, or `Infinity`. */
  get oldestOffset(): number {
    // A map keeps its entries in the order of their making.
    const [hour] = this.#hours.values();
    const [day] = this.#days.values();
    return Math.min(hour?.offset ?? Infinity, day?.offset ?? Infinity);
  }

  add(movement: Movement, offset: number): void {
    const hour = Math.floor(timeOf(movement) / HOUR_MS) | 0;
    const { day } = this.#calendar.at(hour * HOUR_MS);
    const dayWindow = this.#days.get(day) ?? this.#openDay(day, offset);
    const station = stationOf(movement);
    const departs = movement.kind === "departure";
    if (departs && movement.trip.user !== null) entry(dayWindow.users, station, noUsers).add(movement.trip.user);
    if (station === null) return;

    const hourly = entry((this.#hours.get(hour) ?? this.#openHour(hour, offset)).flows, station, noFlow);
    const daily = entry(dayWindow.flows, station, noFlow);
    if (departs) {
      hourly.departures++;
      daily.departures++;
    } else {
      hourly.arrivals++;
      daily.arrivals++;
    }
  }

  /** Closes the windows that end by `timeMs`. */
  close(timeMs: number): Pane[] {
    const panes: Pane[] = [];
    for (const [hour, { endMs, flows }] of this.#hours) {
      if (endMs > timeMs) continue;
      this.#hours.delete(hour);
      panes.push({ kind: "hour", startMs: hour * HOUR_MS, flows: [...flows.values()] });
    }
    for (const [day, { endMs, flows, users }] of this.#days) {
      if (endMs > timeMs) continue;
      this.#days.delete(day);
      panes.push({ kind: "day", day, flows: [...flows.values()] });
      for (const [station, codes] of users) panes.push({ kind: "users", day, station, codes: [...codes] });
    }
    return panes;
  }

  #openHour(hour: number, offset: number): Window {
    return entry(this.#hours, hour, () => ({ offset, endMs: (hour + 1) * HOUR_MS, flows: new Map() }));
  }

  #openDay(day: Day, offset: number): DayWindow {
    const endMs = this.#calendar.startOf(day + 1);
    return entry(this.#days, day, () => ({ offset, endMs, flows: new Map(), users: new Map() }));
  }
}
