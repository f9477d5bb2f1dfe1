import { entry } from "../common/maps.ts";
import { enlarged } from "../common/text-column.ts";
import { type Calendar, type Day, HOUR_MS } from "../domain/calendar.ts";
import { ARRIVAL, type Facts, NO_STATION, orNull } from "../domain/facts.ts";
import type { Flow, Pane } from "../domain/pane.ts";
import type { Area } from "./block.ts";
import { DayUsers } from "./day-users.ts";
import { DenseKeys } from "./dense-keys.ts";

/**
 * Two counts for each station, departures and then arrivals, indexed by the station's number in `DenseKeys`. A shuffled
 * month of a large city keeps a million such pairs open. As objects, they would cost each movement several cache
 * misses.
 */
interface Counted {
  counts: Int32Array;
}

/** A day's counts include only the hours that have closed. */
interface DayWindow extends Counted {
  /** The end of the day's last hourly window. */
  readonly endMs: number;
  readonly users: DayUsers;
  /** Local midnight. In a zone such as Asia/Kolkata the last hour runs past it, and later users are kept separately. */
  readonly midnightMs: number;
  readonly usersPastMidnight: DayUsers;
}

interface HourWindow extends Counted {
  readonly hour: number;
  /** The hour's day. It is open for at least as long as the hour is. */
  readonly day: DayWindow;
}

const NO_COUNTS = new Int32Array(0);
/** A window has room for this many stations that are still to come. */
const SPARE = 64;
/** Movements are counted this many at a time, so that the CPU waits for their cache misses at once. */
const GROUP = 256;

/** One partition's open hours and days. A movement for a window that was closed just opens it again. */
export class StationWindows {
  readonly #calendar: Calendar;
  readonly #area: Area;
  /** By hours since 1970. */
  readonly #hours = new Map<number, HourWindow>();
  /** The last even and the last odd hour. Most movements fall in one of these, and so need no look-up. */
  readonly #recent: (HourWindow | undefined)[] = [undefined, undefined];
  readonly #days = new Map<Day, DayWindow>();
  readonly #stations = new DenseKeys();
  /** The stations' numbers in order of key, so that a pane does not depend on what came before its window. */
  #order: number[] = [];
  /** The movements that wait to be counted: each movement's hour, and its index in that hour's counts. */
  readonly #waitingHours: HourWindow[] = [];
  readonly #waitingAt = new Int32Array(GROUP);
  #waiting = 0;

  /** An end outside the area is like an end with no station: it is in no station's row, but its user counts. */
  constructor(calendar: Calendar, area: Area) {
    this.#area = area;
    this.#calendar = calendar;
  }

  /** Counts the movement in this row. The row must be a movement. */
  add(facts: Facts, row: number): void {
    const timeMs = facts.timeMs[row]!;
    const window = this.#windowAt(Math.floor(timeMs / HOUR_MS) | 0);
    const station = facts.stationAt(row);
    const arrives = facts.kind[row] === ARRIVAL;
    const hasRow = station !== null && (this.#area === null || this.#area.has(station));
    if (hasRow) {
      this.#waitingHours[this.#waiting] = window;
      this.#waitingAt[this.#waiting] = 2 * this.#stations.numberOf(station) + (arrives ? 1 : 0);
      if (++this.#waiting === GROUP) this.#countWaiting();
    }
    if (arrives || facts.user.isNull(row)) return;
    const { day } = window;
    (timeMs < day.midnightMs ? day.users : day.usersPastMidnight).add(hasRow ? station : NO_STATION, facts.user, row);
  }

  /** Closes the windows that end by `timeMs`. */
  close(timeMs: number): Pane[] {
    this.#countWaiting();
    this.#recent.fill(undefined);
    const panes: Pane[] = [];
    for (const [hour, { counts, day }] of this.#hours) {
      if ((hour + 1) * HOUR_MS > timeMs) continue;
      this.#hours.delete(hour);
      const flows = this.#flowsOf(counts);
      if (flows.length > 0) panes.push({ kind: "hour", startMs: hour * HOUR_MS, flows });
      if (day.counts.length < counts.length) day.counts = enlarged(day.counts, counts.length);
      for (let at = 0; at < counts.length; at++) day.counts[at]! += counts[at]!;
    }
    // A long trip's arrival opens its day early, so the days are sorted. The fold can then finish one month before it
    // loads the next.
    const ended = [...this.#days].filter(([, { endMs }]) => endMs <= timeMs).sort(([a], [b]) => a - b);
    for (const [day, { counts, users, usersPastMidnight }] of ended) {
      this.#days.delete(day);
      panes.push({ kind: "day", day, flows: this.#flowsOf(counts) });
      for (const [origin, codes] of users.byOrigin())
        panes.push({ kind: "users", day, station: orNull(origin), codes });
      for (const [origin, codes] of usersPastMidnight.byOrigin())
        panes.push({ kind: "users", day, station: orNull(origin), codes, pastMidnight: true });
    }
    return panes;
  }

  #windowAt(hour: number): HourWindow {
    const recent = this.#recent[hour & 1];
    if (recent?.hour === hour) return recent;
    const window = this.#hours.get(hour) ?? this.#open(hour);
    this.#recent[hour & 1] = window;
    return window;
  }

  #countWaiting(): void {
    for (let i = 0; i < this.#waiting; i++) {
      const window = this.#waitingHours[i]!;
      const at = this.#waitingAt[i]!;
      if (at >= window.counts.length) window.counts = enlarged(window.counts, 2 * (this.#stations.keys.length + SPARE));
      window.counts[at]!++;
    }
    this.#waiting = 0;
  }

  #flowsOf(counts: Int32Array): Flow[] {
    const { keys } = this.#stations;
    if (this.#order.length < keys.length) this.#order = [...keys.keys()].sort((a, b) => keys[a]! - keys[b]!);
    const flows: Flow[] = [];
    for (const number of this.#order) {
      if (2 * number >= counts.length) continue;
      const departures = counts[2 * number]!;
      const arrivals = counts[2 * number + 1]!;
      if (departures + arrivals > 0) flows.push({ station: keys[number]!, departures, arrivals });
    }
    return flows;
  }

  #open(hour: number): HourWindow {
    const day = entry(this.#days, this.#calendar.at(hour * HOUR_MS).day, (date) => {
      const [endMs, midnightMs] = [this.#calendar.firstHourOf(date + 1), this.#calendar.startOf(date + 1)];
      return { endMs, midnightMs, counts: NO_COUNTS, users: new DayUsers(), usersPastMidnight: new DayUsers() };
    });
    return entry(this.#hours, hour, () => ({ counts: NO_COUNTS, hour, day }));
  }
}
