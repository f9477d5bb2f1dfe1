import { type Day, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { STEP_FIELDS, type StepsPane } from "../../domain/pane.ts";
import { type ChosenWindow, windowsOf } from "../../domain/window.ts";
import { DayIndex, type HistoryContext } from "../day-index.ts";
import { UnitCache } from "../store/unit-cache.ts";
import type { WindowRow, WindowTotals } from "../totals.ts";
import type { TripHistory } from "../trips/trip-history.ts";
import { DAY_STEPS, Sweep } from "./day-steps.ts";

interface Summary {
  readonly day: Day;
  /** For each window that has a row on this day, the version of its last change. */
  readonly versions: Record<string, number>;
}

/** What a history had already counted when a window was added to it. A window that overlaps that is never given. */
export interface Uncounted {
  /** The time after the latest movement, or null if there was none. */
  readonly beforeMs: number | null;
  /** The later hours that held a movement, such as the arrival of a trip whose duration is weeks. */
  readonly hoursMs: readonly number[];
}

export interface SavedWindows {
  readonly names: readonly string[];
  readonly days: readonly Summary[];
  readonly uncounted: [name: string, uncounted: Uncounted][];
}

/** The chosen windows, by the local date on which they start. No day depends on another. */
export class WindowHistory implements WindowTotals {
  chosen: readonly ChosenWindow[];
  readonly #summaries: DayIndex<Summary>;
  readonly #uncounted: Map<string, Uncounted>;
  readonly #steps;
  /** The day that `on` was last asked about. It serves all windows, until that day changes. */
  #swept: { readonly day: Day; readonly sweep: Sweep } | null = null;

  constructor(
    private readonly context: HistoryContext,
    private readonly trips: TripHistory,
    names: readonly string[] | undefined,
    saved: SavedWindows | undefined,
  ) {
    this.chosen = windowsOf({ windows: saved?.names ?? names });
    this.#summaries = new DayIndex(saved?.days, (day) => ({ day, versions: {} }));
    this.#uncounted = new Map(saved?.uncounted);
    this.#steps = new UnitCache(DAY_STEPS, context.storage);
  }

  get names(): string[] {
    return this.chosen.map(({ name }) => name);
  }

  /** Call it after the trips' `save`, which applies the changes that wait for their users' ids. */
  save(): SavedWindows {
    this.#steps.flush();
    return { names: this.names, days: this.#summaries.all, uncounted: [...this.#uncounted] };
  }

  choose(name: string, uncounted: Uncounted): void {
    this.chosen = windowsOf({ windows: [...this.names, name] });
    this.#uncounted.set(name, uncounted);
  }

  add({ day, rows, codes }: StepsPane): void {
    // A trip just after the first midnight that is kept also belongs to windows of the day before.
    if (this.context.calendar.firstHourOf(day) < this.trips.keptFromMs) return;
    const { version } = this.context;
    for (const window of this.chosen) {
      const [firstMs, lastMs] = this.#boundsOn(window, day);
      if (firstMs <= lastMs && holdsStep(rows, firstMs, lastMs + window.sizeMs))
        this.#summaries.open(day).versions[window.name] = version;
    }
    if (this.#swept?.day === day) this.#swept = null;
    this.trips.withUserIds(day, codes, (users) =>
      this.#steps.update(day, rows.length / STEP_FIELDS, (steps) => steps.add(rows, users, version)),
    );
  }

  /** Call it after the trips' `dropBefore`, for the same reason as `save`. */
  dropBefore(firstKept: Day): void {
    this.#swept = null;
    for (const { day } of this.#summaries.all.filter((summary) => summary.day < firstKept)) {
      this.#summaries.remove(day);
      this.#steps.remove(day);
    }
  }

  daysOf({ name }: ChosenWindow): { day: Day; version: number }[] {
    return this.#summaries.all.flatMap(({ day, versions }) => (versions[name] ? { day, version: versions[name] } : []));
  }

  countedFromMs({ name, stepMs }: ChosenWindow): number {
    return Math.ceil((this.#uncounted.get(name)?.beforeMs ?? -Infinity) / stepMs) * stepMs;
  }

  isCounted(window: ChosenWindow, startMs: number): boolean {
    const overlaps = (hourMs: number) => hourMs < startMs + window.sizeMs && startMs < hourMs + HOUR_MS;
    return startMs >= this.countedFromMs(window) && !this.#uncounted.get(window.name)?.hoursMs.some(overlaps);
  }

  on(window: ChosenWindow, day: Day, since = 0): Iterable<[startMs: number, rows: WindowRow[]]> {
    if ((this.#summaries.get(day)?.versions[window.name] ?? 0) <= since) return [];
    if (this.#swept?.day !== day) this.#swept = { day, sweep: this.#sweepOf(day) };
    return this.#swept.sweep.windows(this.#startsOn(window, day), window.sizeMs, since);
  }

  ofStation(window: ChosenWindow, station: number, day: Day): [startMs: number, row: WindowRow][] {
    const found = this.#sweepOf(day, (_, key) => key === station).windows(
      this.#startsOn(window, day),
      window.sizeMs,
      0,
    );
    return Array.from(found, ([startMs, rows]) => [startMs, rows[0]!]);
  }

  at(window: ChosenWindow, startMs: number): WindowRow[] {
    const { sizeMs, stepMs } = window;
    if (startMs % stepMs !== 0 || !this.isCounted(window, startMs)) return [];
    const sweep = this.#sweepOf(this.context.calendar.at(startMs).day, (ms) => ms >= startMs && ms < startMs + sizeMs);
    const [found] = sweep.windows([startMs], sizeMs, 0);
    return found?.[1] ?? [];
  }

  #sweepOf(day: Day, isWanted?: (stepMs: number, station: number) => boolean): Sweep {
    this.trips.settleUsers();
    const steps = this.#steps.get(day);
    return new Sweep(isWanted ? steps.rowsWhere(isWanted) : steps.rows, this.context.stationKeys);
  }

  #startsOn(window: ChosenWindow, day: Day): number[] {
    const [firstMs, lastMs] = this.#boundsOn(window, day);
    const starts: number[] = [];
    for (let startMs = firstMs; startMs <= lastMs; startMs += window.stepMs)
      if (this.isCounted(window, startMs)) starts.push(startMs);
    return starts;
  }

  /** The first and the last start on this day. */
  #boundsOn(window: ChosenWindow, day: Day): [firstMs: number, lastMs: number] {
    const { stepMs } = window;
    const firstOn = (date: Day) => Math.ceil(this.context.calendar.startOf(date) / stepMs) * stepMs;
    return [Math.max(firstOn(day), this.countedFromMs(window)), firstOn(day + 1) - stepMs];
  }
}

function holdsStep(rows: Int32Array, fromMs: number, toMs: number): boolean {
  for (let at = 0; at < rows.length; at += STEP_FIELDS)
    if (rows[at]! * MINUTE_MS >= fromMs && rows[at]! * MINUTE_MS < toMs) return true;
  return false;
}
