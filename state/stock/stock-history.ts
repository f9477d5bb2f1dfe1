import { isDeepStrictEqual } from "node:util";
import { entry, sum } from "../../common/collections.ts";
import type { Alert, AlertLevels } from "../../domain/alert.ts";
import { type Day, HOUR_MS } from "../../domain/calendar.ts";
import { areaTest, type Filters, keepsDate } from "../../domain/filters.ts";
import { WINDOWS } from "../../domain/window.ts";
import { DayIndex, type HistoryContext } from "../day-index.ts";
import { UnitCache } from "../store/unit-cache.ts";
import type { StationService } from "../totals.ts";
import { DAY_ALERTS, DayAlerts, ServiceSums } from "./day-alerts.ts";
import { DAY_HOURS, type DayHours } from "./day-hours.ts";
import { DAY_READINGS, type DayReadings } from "./day-readings.ts";
import { DAY_SERVICE, DayService } from "./day-service.ts";
import { alertsOf, DayTracking } from "./day-tracking.ts";
import { Forecasts } from "./forecasts.ts";
import type { StockEntry } from "./station-readings.ts";

interface Summary {
  readonly day: Day;
  readings: number;
  newestMs: number | null;
  version: number;
  /** The fold's version when the day's alerts were last computed. */
  alertsVersion: number;
  /** Whether the day's readings, or the previous day's carries, have changed since then. */
  outdated: boolean;
  /** Whether some partition may still bring readings that are older than the day's newest. */
  isAhead?: boolean;
}

export interface SavedStock {
  readonly days: readonly Summary[];
  readonly levels: AlertLevels;
  readonly service: readonly StationService[];
  readonly forecastsSavedThrough: number | null;
  readonly firstKeptDay: Day | null;
  readonly voidedHours: [station: string, startMs: number][];
  readonly area: Filters["area"];
}

/**
 * All stock readings, by day, and the figures that are computed from them.
 *
 * A day's hours and alerts are computed on demand, from its readings and from the previous day's carries. If a late
 * reading changes a day's carries, the next day is computed again too, and so on.
 */
export class StockHistory {
  readonly forecasts: Forecasts;
  /** The stations that get rows. A store keeps the area that it began with. */
  readonly area: Filters["area"];
  readonly hasRows: (station: string) => boolean;
  readonly voidedHours: [station: string, startMs: number][];
  levels: AlertLevels;
  readonly #context: HistoryContext;
  /** Only the area and the filters on dates apply to stock. */
  readonly #filters: Filters;
  readonly #summaries: DayIndex<Summary>;
  #hasOutdated = true;
  /** The tracking of the day that was computed last. The next computation is nearly always for the same day. */
  #tracking: DayTracking | null = null;
  /** Earlier days were dropped. A reading for such a day is ignored, since it would recreate the day almost empty. */
  #firstKeptDay: Day | null;
  /** The sum of every day's stored alerts. */
  readonly service: ServiceSums;
  readonly #readings;
  readonly #hours;
  /** A reader that goes through all days may `peek` at these two, after `bringUpToDate`. */
  readonly dayAlerts;
  readonly serviceDays;

  constructor(context: HistoryContext, levels: AlertLevels, filters: Filters, saved: SavedStock | undefined) {
    const { calendar, storage } = context;
    this.#context = context;
    this.#filters = filters;
    this.levels = saved?.levels ?? levels;
    this.#summaries = new DayIndex(saved?.days, (day) => {
      this.forecasts.noteNewDay(day);
      return { day, readings: 0, newestMs: null, version: 0, alertsVersion: 0, outdated: true };
    });
    this.area = (saved ?? filters).area;
    this.hasRows = areaTest(this);
    this.#firstKeptDay = saved?.firstKeptDay ?? null;
    this.voidedHours = saved?.voidedHours ?? [];
    this.service = new ServiceSums(saved?.service);
    this.#readings = new UnitCache(DAY_READINGS, storage);
    this.#hours = new UnitCache(DAY_HOURS, storage);
    this.dayAlerts = new UnitCache(DAY_ALERTS, storage);
    this.serviceDays = new UnitCache(DAY_SERVICE, storage);
    this.forecasts = new Forecasts(calendar, this, storage, saved?.forecastsSavedThrough ?? null);
    this.setLevels(levels);
  }

  save(): SavedStock {
    for (const units of [this.#readings, this.#hours, this.dayAlerts, this.serviceDays, this.forecasts]) units.flush();
    return {
      days: this.days,
      levels: this.levels,
      service: this.service.save(),
      forecastsSavedThrough: this.forecasts.savedThrough,
      firstKeptDay: this.#firstKeptDay,
      voidedHours: this.voidedHours,
      area: this.area,
    };
  }

  setLevels(levels: AlertLevels): void {
    if (isDeepStrictEqual(levels, this.levels)) return;
    this.levels = levels;
    this.#tracking = null;
    for (const summary of this.#summaries.all) summary.outdated = this.#hasOutdated = true;
  }

  /** A tick may show that the stations of a slower partition are really silent. */
  noteTick(): void {
    for (const { day, isAhead, outdated } of this.#summaries.all) if (isAhead && !outdated) this.#touch(day);
  }

  /** A repeated reading changes nothing. */
  add(entries: readonly StockEntry[]): void {
    const byDay = new Map<Day, StockEntry[]>();
    let own: StockEntry[] = [];
    let hour = NaN;
    for (const added of this.#ofKeptDates(entries)) {
      if (Math.floor(added.timeMs / HOUR_MS) !== hour) {
        hour = Math.floor(added.timeMs / HOUR_MS);
        own = entry(byDay, this.dayOf(added.timeMs), () => []);
      }
      own.push(added);
    }
    for (const [day, some] of byDay) {
      if (day >= (this.#firstKeptDay ?? day))
        this.#readings.update(day, some.length, (unit) => this.#addTo(unit, day, some));
    }
  }

  /**
   * Adds an outage from a result file. It is stored on the day on which it starts, or on the day of `fromMs` if that is
   * later. Each station's outages must be given in order of start.
   */
  inherit(outage: Alert, fromMs: number): void {
    const day = this.dayOf(Math.max(outage.startMs, fromMs));
    this.#readings.update(day, 1, ({ inherited }) => {
      inherited.push(outage);
      this.#touch(day);
    });
  }

  dayOf(timeMs: number): Day {
    return WINDOWS.day.numberAt(timeMs, this.#context.calendar);
  }

  /** The days that have readings or absences, in order. */
  get days(): readonly Summary[] {
    this.#readings.settle();
    return this.#summaries.all;
  }

  readingsOn(day: Day): DayReadings {
    return this.#readings.get(day);
  }

  hoursOn(day: Day): DayHours {
    this.bringUpToDate();
    return this.#hours.get(day);
  }

  /** Without a day, it returns the empty state that precedes the first reading. */
  alertsOn(day: Day | undefined): DayAlerts {
    this.bringUpToDate();
    return this.#storedAlertsOn(day);
  }

  get lastDay(): DayAlerts {
    return this.alertsOn(this.days.at(-1)?.day);
  }

  /** Does a little of the work for the next question, or for the forecasts at this time. Returns whether more is left. */
  workAhead(forecastsAtMs?: number): boolean {
    if (this.#workOutNextDay()) return true;
    if (forecastsAtMs === undefined) return false;
    const last = this.days.findLast(({ day }) => day <= this.dayOf(forecastsAtMs));
    return last !== undefined && this.forecasts.learnToward(last.day);
  }

  bringUpToDate(): void {
    while (this.#workOutNextDay());
  }

  /** Recomputes the first day that is outdated. Returns whether there was such a day. */
  #workOutNextDay(): boolean {
    const days = this.days;
    const place = this.#hasOutdated ? days.findIndex(({ outdated }) => outdated) : -1;
    const summary = days[place];
    this.#hasOutdated = summary !== undefined;
    if (!summary) return false;

    const { calendar, clock } = this.#context;
    const { day } = summary;
    const version = this.#context.version;
    const span: [number, number] = [calendar.firstHourOf(day), calendar.firstHourOf(day + 1)];
    const readings = this.#readings.get(day);
    const before = this.#storedAlertsOn(days[place - 1]?.day).carries;
    if (!this.#tracking?.isOf(before, readings))
      this.#tracking = new DayTracking(before, readings, this.levels, { hasRows: this.hasRows });
    const reachedMs = summary.isAhead ? clock.reachedMs : Infinity;
    summary.isAhead = reachedMs < span[1];
    const trackers = this.#tracking.upTo(span[1] - 1, reachedMs);
    const old = this.dayAlerts.get(day);
    const carries = trackers.map(({ carry }) => carry);
    const observedMs = trackers.map(({ observed }) => sum(observed, ([fromMs, toMs]) => toMs - fromMs));
    const fresh = new DayAlerts(day, old.found.revised(alertsOf(trackers), version, span[0]), carries, observedMs);
    this.#replaceAlerts(old, fresh);
    this.#hours.set(day, this.#hours.get(day).revised(trackers, span, version));
    this.serviceDays.set(day, DayService.of(trackers, before, span[0]));
    summary.outdated = false;
    summary.alertsVersion = version;
    const next = days[place + 1];
    if (next && !next.outdated) next.outdated = JSON.stringify(old.carries) !== JSON.stringify(carries);
    return true;
  }

  /** Drops the days before this one. The first remaining day is then recomputed with no carries. */
  dropBefore(firstKept: Day): void {
    const dropped = this.days.flatMap(({ day }) => (day < firstKept ? [day] : []));
    const kept = this.days[dropped.length];
    if (dropped.length === 0) return;
    this.#firstKeptDay = firstKept;
    this.forecasts.drop(dropped, kept?.day);
    for (const day of dropped) this.#remove(day);
    if (kept) kept.outdated = this.#hasOutdated = true;
  }

  #ofKeptDates(entries: readonly StockEntry[]): readonly StockEntry[] {
    const [{ calendar }, filters] = [this.#context, this.#filters];
    const keepsAll = (filters.season ?? filters.firstDay ?? filters.lastDay) === null;
    return keepsAll ? entries : entries.filter(({ timeMs }) => keepsDate(filters, calendar.at(timeMs).day));
  }

  hasReadingAfter(timeMs: number): boolean {
    return this.days.some(({ newestMs }) => newestMs !== null && newestMs > timeMs);
  }

  /** Drops everything that is dated after this time. The figures are then those of a history that never had it. */
  dropAfter(timeMs: number): void {
    for (const { day } of this.days.filter(({ day }) => day >= this.dayOf(timeMs)).reverse()) {
      const { kept, inherited, hoursAfter } = this.#readings.get(day).splitAt(timeMs);
      for (const hour of hoursAfter) this.voidedHours.push(hour);
      const unit = DAY_READINGS.load(null, day);
      unit.inherited.push(...inherited);
      this.#readings.set(day, unit);
      Object.assign(this.#touch(day), { readings: 0, newestMs: null });
      this.#addTo(unit, day, kept);
      if (kept.length + inherited.length === 0) this.#removeLast(day);
    }
  }

  /** The day before takes the last day's alerts over, so that computing it again tells readers what became of them. */
  #removeLast(day: Day): void {
    const { found } = this.dayAlerts.get(day);
    this.#remove(day);
    const before = this.days.at(-1)?.day;
    if (before === undefined) return;
    const old = this.dayAlerts.get(before);
    const merged = old.found.with(found, this.#context.version);
    this.#replaceAlerts(old, new DayAlerts(before, merged, old.carries, old.observedMs));
    this.#touch(before);
  }

  #replaceAlerts(old: DayAlerts, fresh: DayAlerts): void {
    this.dayAlerts.set(fresh.day, fresh);
    this.service.add(old, -1);
    this.service.add(fresh, 1);
  }

  #remove(day: Day): void {
    this.service.add(this.dayAlerts.peek(day), -1);
    for (const units of [this.#readings, this.#hours, this.dayAlerts, this.serviceDays]) units.remove(day);
    this.#summaries.remove(day);
  }

  #addTo(unit: DayReadings, day: Day, entries: readonly StockEntry[]): void {
    let summary: Summary | undefined;
    for (const added of entries) {
      if (!unit.add(added)) continue;
      summary ??= this.#touch(day);
      if (added.kind === "absence") continue;
      if (this.hasRows(added.station)) summary.readings++;
      summary.newestMs = Math.max(summary.newestMs ?? added.timeMs, added.timeMs);
    }
  }

  #touch(day: Day): Summary {
    const summary = this.#summaries.open(day);
    summary.version = this.#context.version;
    summary.isAhead = summary.outdated = this.#hasOutdated = true;
    this.forecasts.forgetAfter(day);
    return summary;
  }

  #storedAlertsOn(day: Day | undefined): DayAlerts {
    return day === undefined ? DAY_ALERTS.load(null, 0) : this.dayAlerts.get(day);
  }
}
