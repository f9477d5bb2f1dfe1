import { type Calendar, type Day, HOUR_MS } from "../domain/calendar.ts";
import { ARRIVAL, type Facts } from "../domain/facts.ts";
import { entry } from "../domain/maps.ts";
import type { Flow, Pane } from "../domain/pane.ts";
import { DayUsers } from "./day-users.ts";
import { FlowCounts } from "./flow-counts.ts";

interface DayWindow {
  /** Of the record that opened it. */
  readonly offset: number;
  /** That of its last hour. */
  readonly endMs: number;
  /** Of its hours that have closed. */
  readonly flows: Map<number, Flow>;
  readonly users: DayUsers;
  /** Local midnight. In a zone such as Asia/Kolkata the last hour runs past it, and those users are kept apart. */
  readonly midnightMs: number;
  readonly usersPastMidnight: DayUsers;
}

interface HourWindow {
  readonly counts: FlowCounts;
  /** It opens no later, and closes no sooner, than the hour. */
  readonly day: DayWindow;
}

const noFlow = (station: number): Flow => ({ station, departures: 0, arrivals: 0 });
/** `entry` serves every kind of map, so V8 cannot make it fast for this one. */
const flowOf = (flows: Map<number, Flow>, station: number) => flows.get(station) ?? entry(flows, station, noFlow);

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

  /** The row is a movement's. */
  add(facts: Facts, row: number, offset: number): void {
    const timeMs = facts.timeMs[row]!;
    const hour = Math.floor(timeMs / HOUR_MS) | 0;
    const { counts, day } = this.#hours.get(hour) ?? this.#open(hour, offset);
    const station = facts.stationAt(row);
    const arrives = facts.kind[row] === ARRIVAL;
    if (station !== null) counts.add(station, arrives);
    if (arrives || facts.user.isNull(row)) return;
    (timeMs < day.midnightMs ? day.users : day.usersPastMidnight).add(station, facts.user, row);
  }

  /** Closes the windows that end by `timeMs`. */
  close(timeMs: number): Pane[] {
    const panes: Pane[] = [];
    for (const [hour, { counts, day }] of this.#hours) {
      if ((hour + 1) * HOUR_MS > timeMs) continue;
      this.#hours.delete(hour);
      const flows = counts.flows();
      if (flows.length > 0) panes.push({ kind: "hour", startMs: hour * HOUR_MS, flows });
      for (const { station, departures, arrivals } of flows) {
        const daily = flowOf(day.flows, station);
        daily.departures += departures;
        daily.arrivals += arrivals;
      }
    }
    // A long trip's arrival opens its day early. In order of date, the fold finishes one month before it opens the next.
    const ended = [...this.#days].filter(([, { endMs }]) => endMs <= timeMs).sort(([a], [b]) => a - b);
    for (const [day, { flows, users, usersPastMidnight }] of ended) {
      this.#days.delete(day);
      panes.push({ kind: "day", day, flows: [...flows.values()] });
      for (const [station, codes] of users.byStation()) panes.push({ kind: "users", day, station, codes });
      for (const [station, codes] of usersPastMidnight.byStation())
        panes.push({ kind: "users", day, station, codes, pastMidnight: true });
    }
    return panes;
  }

  #open(hour: number, offset: number): HourWindow {
    const day = entry(this.#days, this.#calendar.at(hour * HOUR_MS).day, (date) => {
      const [endMs, midnightMs] = [this.#calendar.firstHourOf(date + 1), this.#calendar.startOf(date + 1)];
      return { offset, endMs, midnightMs, flows: new Map(), users: new DayUsers(), usersPastMidnight: new DayUsers() };
    });
    return entry(this.#hours, hour, () => ({ counts: new FlowCounts(), day }));
  }
}
