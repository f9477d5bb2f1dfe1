import assert from "node:assert";
import { ANALYSES, isCounted } from "../analyses/list.ts";
import { lacksDistrict, noDistrict } from "../analyses/no-district.ts";
import { ownTablesOf } from "../analyses/own/compile.ts";
import type { Calendar } from "../domain/calendar.ts";
import type { StreamEvent, Tick } from "../domain/event.ts";
import { ARRIVAL, Facts } from "../domain/facts.ts";
import { describeFilters, tripFilter } from "../domain/filters.ts";
import { entry } from "../domain/maps.ts";
import type { Pane } from "../domain/pane.ts";
import { appliedFilters, type Settings } from "../domain/settings.ts";
import type { Station } from "../domain/station.ts";
import type { Absence, Reading } from "../domain/stock.ts";
import { StationWindows } from "./station-windows.ts";
import { TallyCounter } from "./tally-counter.ts";
import { textIdsFor } from "./text-ids.ts";

/** What belongs to no hour or day: a window without an end, which only a tick that closes all can close. */
const openUntimedWindow = (offset: number) => ({
  offset,
  counted: 0,
  filtered: 0,
  duplicates: 0,
  readings: [] as Reading[],
  absences: [] as Absence[],
  /** By the event time at which they were described. */
  stations: new Map<number | null, Station[]>(),
});

/**
 * All the counting for one partition, in both modes: events in, panes out.
 *
 * Nothing but a tick closes a window: never the wall clock, a batch boundary or a size. So the same events always
 * cause the same panes, and reading again from `oldestOffset` rebuilds the open windows with no changelog.
 */
export class Processor {
  readonly #calendar: Calendar;
  readonly #passes: ReturnType<typeof tripFilter>;
  readonly #windows: StationWindows;
  readonly #tallyCounter: TallyCounter;
  readonly #lacksDistrict: ReturnType<typeof lacksDistrict>;
  readonly #noDistrictCounter = new TallyCounter([noDistrict]);
  readonly #withTextIds: ReturnType<typeof textIdsFor>;
  readonly #keepsAll: boolean;
  /** A movement that comes alone, as from a topic, is counted as a batch of one row. */
  readonly #single = new Facts();
  #untimed: ReturnType<typeof openUntimedWindow> | null = null;

  constructor(settings: Settings, calendar: Calendar) {
    this.#calendar = calendar;
    this.#passes = tripFilter(appliedFilters(settings));
    this.#keepsAll = describeFilters(settings.filters).length === 0;
    this.#lacksDistrict = lacksDistrict(settings);
    this.#windows = new StationWindows(calendar);
    const own = ownTablesOf(settings);
    assert(own.length === (settings.ownTables?.length ?? 0), "a table that one processor skipped would lack trips");
    const analyses = [...ANALYSES.filter((analysis) => isCounted(analysis, settings)), ...own];
    this.#tallyCounter = new TallyCounter(analyses);
    this.#withTextIds = textIdsFor([...analyses, noDistrict]);
  }

  /** Of the first record that an open window holds, or `Infinity`. */
  get oldestOffset(): number {
    return Math.min(this.#windows.oldestOffset, this.#untimed?.offset ?? Infinity);
  }

  /** Like `handle` for each fact, at offsets that follow each other. `emit` gets the panes that a fact causes. */
  handleAll(facts: Facts, firstOffset: number, emit: (panes: Pane[], offset: number) => void): void {
    for (let row = 0; row < facts.length; row++) {
      const offset = firstOffset + row;
      if (facts.isMovement(row)) this.#count(facts, row, offset);
      else {
        const panes = this.handle(facts.objectAt(row), offset);
        if (panes) emit(panes, offset);
      }
    }
  }

  /** The panes that the event causes, if any. */
  handle(event: StreamEvent, offset: number): Pane[] | null {
    if (event.kind === "tick") return this.#close(event);
    if (event.kind === "rejection") return [event];
    this.#untimed ??= openUntimedWindow(offset);
    if (event.kind === "reading") this.#untimed.readings.push(event);
    else if (event.kind === "absence") this.#untimed.absences.push(event);
    else if (event.kind === "station")
      entry(this.#untimed.stations, event.timeMs ?? null, () => []).push(event.station);
    else if (event.kind === "duplicates") this.#untimed.duplicates += event.count;
    else {
      this.#single.clear();
      this.#single.push(event);
      this.#count(this.#single, 0, offset);
    }
    return null;
  }

  #count(facts: Facts, row: number, offset: number): void {
    this.#untimed ??= openUntimedWindow(offset);
    const isArrival = facts.kind[row] === ARRIVAL;
    if (isArrival && this.#keepsAll) return void this.#windows.add(facts, row, offset);
    const trip = facts.tripAt(row);
    const start = this.#calendar.at(trip.startMs);
    const passes = this.#passes(trip, start);
    if (passes) this.#windows.add(facts, row, offset);
    // A departure carries its whole trip, and every trip has exactly one.
    if (isArrival) return;
    if (passes) {
      this.#untimed.counted++;
      this.#tallyCounter.add(trip, start);
    } else {
      this.#untimed.filtered++;
      if (this.#lacksDistrict(trip, start)) this.#noDistrictCounter.add(trip, start);
    }
  }

  #close(tick: Tick): Pane[] {
    const panes = this.#windows.close(tick.closesAll ? Infinity : tick.streamMs);
    if (tick.closesAll && this.#untimed) {
      const { counted, filtered, duplicates, readings, absences, stations } = this.#untimed;
      this.#untimed = null;
      panes.push({ kind: "ledger", counted, filtered, duplicates }, ...this.#tallyCounter.close());
      panes.push(...this.#noDistrictCounter.close());
      if (absences.length > 0) panes.push({ kind: "stock", readings, absences });
      else if (readings.length > 0) panes.push({ kind: "stock", readings });
      for (const [timeMs, told] of stations) panes.push({ kind: "stations", stations: told, timeMs });
    }
    panes.push(tick);
    return this.#withTextIds(panes);
  }
}
