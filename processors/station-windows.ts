import { type Calendar, type Day, HOUR_MS } from "../domain/calendar.ts";
import { type Movement, stationOf, timeOf } from "../domain/event.ts";
import { entry } from "../domain/maps.ts";
import type { Flow, Pane } from "../domain/pane.ts";
import type { UserCode } from "../domain/trip.ts";

interface DayWindow {
  /** Of the record that opened it. */
  readonly offset: number;
  /** That of its last hour. */
  readonly endMs: number;
  /** Of its hours that have closed. */
  readonly flows: Map<number, Flow>;
  /** By origin. A trip with none still has a user on that day. */
  readonly users: Map<number | null, Set<UserCode>>;
  /** Local midnight. In a zone such as Asia/Kolkata the last hour runs past it, and those users are kept apart. */
  readonly midnightMs: number;
  readonly usersPastMidnight: DayWindow["users"];
}

interface HourWindow {
  readonly flows: Map<number, Flow>;
  /** It opens no later, and closes no sooner, than the hour. */
  readonly day: DayWindow;
}

const noFlow = (station: number): Flow => ({ station, departures: 0, arrivals: 0 });
const noUsers = () => new Set<UserCode>();

/** One partition's open hours and days. A movement for a window that was closed just opens it again. */
export class StationWindows {
  readonly #calendar: Calendar;
  /** By hours since 1970. */
  readonly #hours = new Map<number, HourWindow>();
  readonly #days = new Map<Day, DayWindow>();

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  /** Of the record that opened the oldest open window, or `Infinity`. */
  get oldestOffset(): number {
    // A map keeps its entries in the order of their making.
    const [oldest] = this.#days.values();
    return oldest?.offset ?? Infinity;
  }

  add(movement: Movement, offset: number): void {
    const hour = Math.floor(timeOf(movement) / HOUR_MS) | 0;
    const { flows, day } = this.#hours.get(hour) ?? this.#open(hour, offset);
    const station = stationOf(movement);
    const { user } = movement.trip;
    if (movement.kind === "arrival") {
      if (station !== null) entry(flows, station, noFlow).arrivals++;
      return;
    }
    if (station !== null) entry(flows, station, noFlow).departures++;
    if (user === null) return;
    entry(movement.trip.startMs < day.midnightMs ? day.users : day.usersPastMidnight, station, noUsers).add(user);
  }

  /** Closes the windows that end by `timeMs`. */
  close(timeMs: number): Pane[] {
    const panes: Pane[] = [];
    for (const [hour, { flows, day }] of this.#hours) {
      if ((hour + 1) * HOUR_MS > timeMs) continue;
      this.#hours.delete(hour);
      if (flows.size > 0) panes.push({ kind: "hour", startMs: hour * HOUR_MS, flows: [...flows.values()] });
      for (const { station, departures, arrivals } of flows.values()) {
        const daily = entry(day.flows, station, noFlow);
        daily.departures += departures;
        daily.arrivals += arrivals;
      }
    }
    for (const [day, { endMs, flows, users, usersPastMidnight }] of this.#days) {
      if (endMs > timeMs) continue;
      this.#days.delete(day);
      panes.push({ kind: "day", day, flows: [...flows.values()] });
      for (const [station, codes] of users) panes.push({ kind: "users", day, station, codes: [...codes] });
      for (const [station, codes] of usersPastMidnight)
        panes.push({ kind: "users", day, station, codes: [...codes], pastMidnight: true });
    }
    return panes;
  }

  #open(hour: number, offset: number): HourWindow {
    const day = entry(this.#days, this.#calendar.at(hour * HOUR_MS).day, (date) => {
      const [endMs, midnightMs] = [this.#calendar.firstHourOf(date + 1), this.#calendar.startOf(date + 1)];
      return { offset, endMs, midnightMs, flows: new Map(), users: new Map(), usersPastMidnight: new Map() };
    });
    return entry(this.#hours, hour, () => ({ flows: new Map(), day }));
  }
}
