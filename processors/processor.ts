import { ANALYSES } from "../analyses/list.ts";
import { lacksDistrict, noDistrict } from "../analyses/no-district.ts";
import type { Calendar } from "../domain/calendar.ts";
import type { Movement, StreamEvent, Tick } from "../domain/event.ts";
import { tripFilter } from "../domain/filters.ts";
import { entry } from "../domain/maps.ts";
import type { Pane } from "../domain/pane.ts";
import type { Settings } from "../domain/settings.ts";
import type { Station } from "../domain/station.ts";
import type { Absence, Reading } from "../domain/stock.ts";
import { StationWindows } from "./station-windows.ts";
import { TallyCounter } from "./tally-counter.ts";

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
  #untimed: ReturnType<typeof openUntimedWindow> | null = null;

  constructor(settings: Settings, calendar: Calendar) {
    this.#calendar = calendar;
    this.#passes = tripFilter(settings.filters);
    this.#lacksDistrict = lacksDistrict(settings);
    this.#windows = new StationWindows(calendar);
    this.#tallyCounter = new TallyCounter(ANALYSES.filter(({ name }) => settings.analyses.includes(name)));
  }

  /** Of the first record that an open window holds, or `Infinity`. */
  get oldestOffset(): number {
    return Math.min(this.#windows.oldestOffset, this.#untimed?.offset ?? Infinity);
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
    else this.#count(event, offset, this.#untimed);
    return null;
  }

  #count(movement: Movement, offset: number, ledger: { counted: number; filtered: number }): void {
    const start = this.#calendar.at(movement.trip.startMs);
    const passes = this.#passes(movement.trip, start);
    if (passes) this.#windows.add(movement, offset);
    // A departure carries its whole trip, and every trip has exactly one.
    if (movement.kind === "arrival") return;
    if (passes) {
      ledger.counted++;
      this.#tallyCounter.add(movement.trip, start);
    } else {
      ledger.filtered++;
      if (this.#lacksDistrict(movement.trip, start)) this.#noDistrictCounter.add(movement.trip, start);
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
    return panes;
  }
}
