import { entry } from "../common/collections.ts";
import { enlarged, hashOf, standsAt, Texts } from "../common/text-column.ts";
import type { Calendar, Day } from "../domain/calendar.ts";
import { ARRIVAL, type Facts, NO_STATION, orNull } from "../domain/facts.ts";
import type { Flow, Pane } from "../domain/pane.ts";
import { type ChosenWindow, WINDOWS, type WindowName } from "../domain/window.ts";
import type { Area } from "./block.ts";
import { DenseKeys } from "./dense-keys.ts";
import { StepCounter } from "./step-counter.ts";

/** The group of a code that is a repeat. `Texts.grouped` leaves such codes out. */
const REPEAT = -1;

/**
 * The users of one day's window, by origin. Repeats are dropped when the window closes, which costs less than on each
 * trip. By then the codes have left the CPU cache, so each step reads them in the order in which they are stored.
 */
export class DayUsers {
  readonly #codes = new Texts();
  /** The origin of each code. */
  #origins: Int32Array = new Int32Array(8);

  /** `origin` is a station's key, or `NO_STATION`. */
  add(origin: number, users: Texts, row: number): void {
    const at = this.#codes.length;
    if (at === this.#origins.length) this.#origins = enlarged(this.#origins, 4 * at);
    this.#origins[at] = origin;
    this.#codes.pushFrom(users, row);
  }

  /** Each origin's distinct codes. Origins and codes are in order of first appearance. */
  byOrigin(): [origin: number, codes: Texts][] {
    const codes = this.#codes;
    if (codes.length === 0) return [];
    const origins = new DenseKeys();
    const groups = numbered(this.#origins.subarray(0, codes.length), origins);
    markRepeats(codes, groups);
    return codes.grouped(groups, origins.keys.length).map((own, group) => [origins.keys[group]!, own]);
  }
}

function numbered(keys: Int32Array, dense: DenseKeys): Int32Array {
  const numbers = new Int32Array(keys.length);
  for (let row = 0; row < keys.length; row++) numbers[row] = dense.numberOf(keys[row]!);
  return numbers;
}

/** Sets a row's group to `REPEAT` if an earlier row of that group has the same code. */
function markRepeats({ words, starts, length }: Texts, groups: Int32Array): void {
  // A hash table. Each slot holds a row's number plus one, or 0 if it is free.
  const slots = new Int32Array(1 << (33 - Math.clz32(length)));
  const mask = slots.length - 1;
  for (let row = 0; row < length; row++) {
    const from = starts[row]!;
    const to = starts[row + 1]!;
    const group = groups[row]!;
    let slot = (hashOf(words, from, to) + Math.imul(group, 0x9e3779b1)) & mask;
    let other = slots[slot]! - 1;
    while (other >= 0 && !(groups[other] === group && standsAt(words, from, to, words, starts[other]!))) {
      slot = (slot + 1) & mask;
      other = slots[slot]! - 1;
    }
    if (other < 0) slots[slot] = row + 1;
    else groups[row] = REPEAT;
  }
}

/**
 * Two counts for each station, departures and then arrivals, indexed by the station's number in `DenseKeys`. A shuffled
 * month of a large city keeps a million such pairs open. As objects, they would cost each movement several cache
 * misses.
 */
type Counts = Int32Array;

interface Step {
  readonly number: number;
  counts: Counts;
  isTimed: boolean;
  readonly day: DayOfUsers;
}

interface DayOfUsers {
  readonly users: DayUsers;
  /** Local midnight. In a zone such as Asia/Kolkata the last hour runs past it, and later users are kept separately. */
  readonly midnightMs: number;
  readonly usersPastMidnight: DayUsers;
}

const NAMES = Object.keys(WINDOWS) as WindowName[];
/** The shortest step, which must divide the others. */
const STEP_MS = Math.min(...NAMES.map((name) => WINDOWS[name].stepMs));
const NO_COUNTS = new Int32Array(0);
/** A step has room for this many stations that are still to come. */
const SPARE = 64;
/** Movements are counted this many at a time, so that the CPU waits for their cache misses at once. */
const GROUP = 256;

/** One partition's open windows. A movement for a period that was closed just opens it again. */
export class StationWindows {
  readonly #steps = new Map<number, Step>();
  /** The last even and the last odd step. Most movements fall in one of these, and so need no look-up. */
  readonly #recent: (Step | undefined)[] = [undefined, undefined];
  /** Each window's open periods, with the sum of their closed steps. */
  readonly #sums = new Map(NAMES.map((name) => [name, new Map<number, Counts>()]));
  readonly #days = new Map<Day, DayOfUsers>();
  readonly #stations = new DenseKeys();
  /** The stations' numbers in order of key, so that a pane does not depend on what came before its window. */
  #order: number[] = [];
  /** The movements that wait to be counted: each movement's step, and its index in that step's counts. */
  readonly #waitingSteps: Step[] = [];
  readonly #waitingAt = new Int32Array(GROUP);
  #waiting = 0;
  readonly #chosen: StepCounter | null;

  /** An end outside the area is like an end with no station: it is in no station's row, but its user counts. */
  constructor(
    private readonly calendar: Calendar,
    private readonly area: Area,
    chosen: readonly ChosenWindow[] = [],
  ) {
    this.#chosen = chosen.length > 0 ? new StepCounter(chosen, calendar, area) : null;
  }

  /** The row must be a movement. With 0 `movements`, only the rider of a departure is counted. */
  add(facts: Facts, row: number, movements: 0 | 1 = 1): void {
    this.#chosen?.add(facts, row, movements);
    const timeMs = facts.timeMs[row]!;
    const step = this.#stepAt(Math.floor(timeMs / STEP_MS) | 0);
    const station = facts.stationAt(row);
    const arrives = facts.kind[row] === ARRIVAL;
    const hasRow = station !== null && (this.area === null || this.area.has(station));
    if (hasRow && movements === 1) {
      this.#waitingSteps[this.#waiting] = step;
      this.#waitingAt[this.#waiting] = 2 * this.#stations.numberOf(station) + (arrives ? 1 : 0);
      if (++this.#waiting === GROUP) this.#countWaiting();
    }
    if (arrives) return;
    if (timeMs !== step.number * STEP_MS) step.isTimed = true;
    if (facts.user.isNull(row)) return;
    const { day } = step;
    (timeMs < day.midnightMs ? day.users : day.usersPastMidnight).add(hasRow ? station : NO_STATION, facts.user, row);
  }

  /** Closes the periods that end by `timeMs`. */
  close(timeMs: number): Pane[] {
    this.#countWaiting();
    this.#recent.fill(undefined);
    const timedHours = new Set<number>();
    for (const { number, counts, isTimed } of this.#steps.values()) {
      if ((number + 1) * STEP_MS > timeMs) continue;
      this.#steps.delete(number);
      if (isTimed) timedHours.add(number);
      for (const [window, sums] of this.#sums) {
        const period = WINDOWS[window].numberAt(number * STEP_MS, this.calendar);
        sums.set(period, added(sums.get(period) ?? NO_COUNTS, counts));
      }
    }
    const panes: Pane[] = [];
    for (const [window, sums] of this.#sums) {
      for (const [number, counts] of this.#takeEnded(window, sums, timeMs)) {
        const timed = window === "hour" && timedHours.has(number);
        if (counts.length > 0)
          panes.push({ kind: "flows", window, number, flows: this.#flowsOf(counts), ...(timed && { timed }) });
      }
    }
    for (const [day, { users, usersPastMidnight }] of this.#takeEnded("day", this.#days, timeMs)) {
      for (const [origin, codes] of users.byOrigin())
        panes.push({ kind: "users", day, station: orNull(origin), codes });
      for (const [origin, codes] of usersPastMidnight.byOrigin())
        panes.push({ kind: "users", day, station: orNull(origin), codes, pastMidnight: true });
    }
    return this.#chosen ? panes.concat(this.#chosen.close()) : panes;
  }

  /** They are sorted, so that the fold can finish one month before it loads the next. */
  #takeEnded<Value>(window: WindowName, open: Map<number, Value>, timeMs: number): [number, Value][] {
    const ended = [...open].filter(([number]) => WINDOWS[window].startOf(number + 1, this.calendar) <= timeMs);
    for (const [number] of ended) open.delete(number);
    return ended.sort(([a], [b]) => a - b);
  }

  #stepAt(number: number): Step {
    const recent = this.#recent[number & 1];
    if (recent?.number === number) return recent;
    const step = this.#steps.get(number) ?? this.#open(number);
    this.#recent[number & 1] = step;
    return step;
  }

  #countWaiting(): void {
    for (let i = 0; i < this.#waiting; i++) {
      const step = this.#waitingSteps[i]!;
      const at = this.#waitingAt[i]!;
      if (at >= step.counts.length) step.counts = enlarged(step.counts, 2 * (this.#stations.keys.length + SPARE));
      step.counts[at]!++;
    }
    this.#waiting = 0;
  }

  #flowsOf(counts: Counts): Flow[] {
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

  #open(number: number): Step {
    const day = entry(this.#days, WINDOWS.day.numberAt(number * STEP_MS, this.calendar), (date) => {
      return { midnightMs: this.calendar.startOf(date + 1), users: new DayUsers(), usersPastMidnight: new DayUsers() };
    });
    return entry(this.#steps, number, () => ({ number, counts: NO_COUNTS, isTimed: false, day }));
  }
}

function added(sum: Counts, counts: Counts): Counts {
  if (sum.length === 0) return counts.slice();
  const result = sum.length < counts.length ? enlarged(sum, counts.length) : sum;
  for (let at = 0; at < counts.length; at++) result[at]! += counts[at]!;
  return result;
}
