import { TextIds } from "../analyses/text-ids.ts";
import { entry } from "../common/collections.ts";
import type { Calendar } from "../domain/calendar.ts";
import type { Completion, Movement, StreamEvent, Tick } from "../domain/event.ts";
import { ARRIVAL, DEPARTURE, type Direction, Facts } from "../domain/facts.ts";
import { type Filters, keysOf, setFilters, tripFilter } from "../domain/filters.ts";
import type { Pane } from "../domain/pane.ts";
import { appliedFilters, type Settings } from "../domain/settings.ts";
import type { Station } from "../domain/station.ts";
import type { Absence, Reading } from "../domain/stock.ts";
import { type OpenTrip, STAFF, soFar, type Trip } from "../domain/trip.ts";
import { windowsOf } from "../domain/window.ts";
import { StationWindows } from "./station-windows.ts";
import { TableCounter } from "./table-counter.ts";

/** Holds the facts that belong to no hour or day. This window has no end, so only a tick with `closesAll` closes it. */
const openUntimedWindow = () => ({
  counted: 0,
  filtered: 0,
  duplicates: 0,
  open: 0,
  readings: [] as Reading[],
  absences: [] as Absence[],
  /** Station descriptions, grouped by their event time. */
  stations: new Map<number | null, Station[]>(),
});

/**
 * Does all the counting for one partition, in both modes. It takes events and gives panes.
 *
 * Only a tick closes a window. The wall clock, the end of a batch and a size limit never do. So the same events always
 * cause the same panes.
 */
export class Processor {
  readonly #calendar: Calendar;
  readonly #passes: ReturnType<typeof tripFilter>;
  readonly #windows: StationWindows;
  readonly #tables: TableCounter;
  readonly #textIds: TextIds;
  readonly #keepsAll: boolean;
  readonly #filters: Filters;
  /** A single movement, such as one from a topic, is counted through this batch of one row. */
  readonly #single = new Facts();
  #untimed: ReturnType<typeof openUntimedWindow> | null = null;

  constructor(settings: Settings, calendar: Calendar) {
    this.#calendar = calendar;
    this.#passes = tripFilter(appliedFilters(settings));
    this.#keepsAll = setFilters(settings.filters).length === 0;
    this.#filters = settings.filters;
    const area = keysOf(settings.filters.area);
    this.#windows = new StationWindows(calendar, area, windowsOf(settings));
    this.#tables = new TableCounter(settings, area);
    this.#textIds = new TextIds(settings);
  }

  /** Like `handle` for each fact. `emit` receives the panes that a fact causes, and the fact's row. */
  handleAll(facts: Facts, emit: (panes: Pane[], row: number) => void): void {
    for (let row = 0; row < facts.length; row++) {
      if (facts.isMovement(row)) this.#count(facts, row);
      else {
        const panes = this.handle(facts.objectAt(row));
        if (panes) emit(panes, row);
      }
    }
  }

  /** The panes that the event causes, if any. */
  handle(event: StreamEvent): Pane[] | null {
    if (event.kind === "tick") return this.#close(event);
    if (event.kind === "rejection") return [event];
    this.#untimed ??= openUntimedWindow();
    if (event.kind === "reading") this.#untimed.readings.push(event);
    else if (event.kind === "absence") this.#untimed.absences.push(event);
    else if (event.kind === "station")
      entry(this.#untimed.stations, event.timeMs ?? null, () => []).push(event.station);
    else if (event.kind === "duplicates") this.#untimed.duplicates += event.count;
    else if (event.kind === "opening") {
      this.#untimed.open++;
      if (this.#countsAtOnce(event.trip)) this.#windows.add(this.#rowOf(DEPARTURE, soFar(event.trip)), 0);
    } else if (event.kind === "completion") {
      this.#untimed.open--;
      this.#complete(event);
    } else {
      const { kind, trip } = event satisfies Movement;
      this.#count(this.#rowOf(kind === "arrival" ? ARRIVAL : DEPARTURE, trip), 0);
    }
    return null;
  }

  #rowOf(kind: Direction, trip: Trip): Facts {
    this.#single.clear();
    this.#single.pushMovement(kind, trip);
    return this.#single;
  }

  /** A departure cannot be taken back. So an open trip waits for its end if a filter asks for something that it lacks. */
  #countsAtOnce(open: OpenTrip): boolean {
    const { userTypes, ageRanges, maxStation, minDurationS, maxDurationS } = this.#filters;
    const ageRange = open.userType === STAFF ? 0 : open.ageRange;
    if ((maxStation ?? minDurationS ?? maxDurationS) !== null) return false;
    if ((userTypes && open.userType === null) || (ageRanges && ageRange === null)) return false;
    return this.#passes(soFar({ ...open, ageRange }), this.#calendar.at(open.startMs));
  }

  /** The windows get what the opening did not give them. */
  #complete({ trip, opened }: Completion): void {
    const { startMs, origin } = trip;
    const hasDeparted = origin !== null && this.#countsAtOnce({ ...opened, startMs, origin, user: null });
    const departure = this.#rowOf(DEPARTURE, trip);
    if (!this.#countInTables(departure, 0)) return;
    if (!hasDeparted) this.#windows.add(departure, 0);
    else if (!opened.hasUser && trip.user !== null) this.#windows.add(departure, 0, 0);
  }

  #count(facts: Facts, row: number): void {
    if (this.#countInTables(facts, row)) this.#windows.add(facts, row);
  }

  /** Returns whether the movement's trip passes the filters. */
  #countInTables(facts: Facts, row: number): boolean {
    this.#untimed ??= openUntimedWindow();
    const isArrival = facts.kind[row] === ARRIVAL;
    if (isArrival && this.#keepsAll) return true;
    const trip: Omit<Trip, "ageRange"> & { ageRange: number } = facts.tripAt(row);
    // Staff have no age, but EMT's files put most of them in the range "up to 16". A copy would slow every table down.
    if (trip.userType === STAFF) trip.ageRange = 0;
    const start = this.#calendar.at(trip.startMs);
    const passes = this.#keepsAll || this.#passes(trip, start);
    // The tables count a trip at its departure, since every trip has exactly one and it carries the whole trip.
    if (isArrival) return passes;
    if (passes) {
      this.#untimed.counted++;
      this.#tables.addCounted(trip, start, !facts.user.isNull(row));
    } else {
      this.#untimed.filtered++;
      this.#tables.addFiltered(trip, start, !facts.user.isNull(row));
    }
    return passes;
  }

  #close(tick: Tick): Pane[] {
    const panes = this.#windows.close(tick.closesAll ? Infinity : tick.streamMs);
    if (tick.closesAll && this.#untimed) {
      const { counted, filtered, duplicates, open, readings, absences, stations } = this.#untimed;
      this.#untimed = null;
      panes.push({ kind: "ledger", counted, filtered, duplicates, open }, ...this.#tables.close());
      if (readings.length + absences.length > 0) panes.push({ kind: "stock", readings, absences });
      for (const [timeMs, some] of stations) panes.push({ kind: "stations", stations: some, timeMs });
    }
    panes.push(tick);
    return this.#textIds.listed(panes);
  }
}
