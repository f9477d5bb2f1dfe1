import { HOUR_MS } from "../../domain/calendar.ts";
import { type StockState, stateOf } from "../../domain/stock.ts";
import { stockDeficit } from "../running-deficit.ts";
import { blockOf, numbersOf, type StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";
import type { StockHour } from "../totals.ts";
import type { StationTracker } from "./station-tracker.ts";

/** A station-hour's fields. Files and topics show the first four. `STATE` indexes `STATES`, and 0 means no reading. */
const [STATE, BIKES, FREE_DOCKS, DEFICIT, READING_MS, VERSION] = [0, 1, 2, 3, 4, 5];
const FIELDS = 6;
const STATES = [null, "closed", "empty", "no_returns", "full", "ok"] as const satisfies (StockState | null)[];

export interface StoredHours {
  readonly firstHourMs: number;
  readonly hourCount: number;
  /** Each station's id and its bikes at the day's first reading, in order of id. */
  readonly stations: [string, number][];
}

/**
 * Each station's last reading in each hour of one day. It is small, so twenty days can be loaded to find a usual day.
 */
export class DayHours {
  readonly #places: ReadonlyMap<string, number>;

  constructor(
    private readonly shape: StoredHours,
    private readonly cells: Int32Array,
  ) {
    this.#places = new Map(shape.stations.map(([station], place) => [station, place]));
  }

  get sizeBytes(): number {
    return 1000 + 100 * this.#places.size + this.cells.byteLength;
  }

  save(): StoredUnit<StoredHours> {
    return { data: this.shape, blocks: [blockOf(this.cells)] };
  }

  /** Rebuilds the day from these trackers, which must be in order of id. Each changed station-hour gets `version`. */
  revised(trackers: readonly StationTracker[], [fromMs, toMs]: [number, number], version: number): DayHours {
    const hourCount = Math.round((toMs - fromMs) / HOUR_MS);
    const found = trackers.flatMap(({ first, lastOfHours }) => (first ? [{ first, lastOfHours }] : []));
    const cells = new Int32Array(found.length * hourCount * FIELDS);
    for (const [place, { first, lastOfHours }] of found.entries()) {
      const oldPlace = this.#places.get(first.station) ?? -1;
      for (const reading of lastOfHours) {
        const hour = Math.floor((reading.timeMs - fromMs) / HOUR_MS);
        const at = (place * hourCount + hour) * FIELDS;
        cells[at + STATE] = STATES.indexOf(stateOf(reading));
        cells[at + BIKES] = reading.bikes;
        cells[at + FREE_DOCKS] = reading.freeDocks ?? -1;
        cells[at + READING_MS] = reading.timeMs - fromMs;
        cells[at + DEFICIT] = stockDeficit(first.bikes, reading.bikes);
        const oldAt = (oldPlace * hourCount + hour) * FIELDS;
        let isSame = oldAt >= 0;
        for (let field = 0; isSame && field < READING_MS; field++)
          isSame = this.cells[oldAt + field] === cells[at + field];
        cells[at + VERSION] = isSame ? this.cells[oldAt + VERSION]! : version;
      }
    }
    const stations = found.map(({ first }): [string, number] => [first.station, first.bikes]);
    return new DayHours({ firstHourMs: fromMs, hourCount, stations }, cells);
  }

  /** Null if the station has no reading on this day. */
  firstBikes(station: string): number | null {
    return this.shape.stations[this.#places.get(station) ?? -1]?.[1] ?? null;
  }

  /** Ordered by hour and then station. If `only` is given, it returns only that station's rows. */
  rows(only?: string): StockHour[] {
    const { cells } = this;
    const { firstHourMs, hourCount, stations } = this.shape;
    const rows: StockHour[] = [];
    const places = only === undefined ? [...this.#places.values()] : [this.#places.get(only) ?? []].flat();
    for (let hour = 0; hour < hourCount; hour++) {
      for (const place of places) {
        const at = (place * hourCount + hour) * FIELDS;
        const state = STATES[cells[at + STATE]!];
        if (!state) continue;
        rows.push({
          station: stations[place]![0],
          startMs: firstHourMs + hour * HOUR_MS,
          readingMs: firstHourMs + cells[at + READING_MS]!,
          bikes: cells[at + BIKES]!,
          freeDocks: cells[at + FREE_DOCKS]! < 0 ? null : cells[at + FREE_DOCKS]!,
          state,
          runningDeficit: cells[at + DEFICIT]!,
          version: cells[at + VERSION]! >>> 0,
        });
      }
    }
    return rows;
  }
}

export const DAY_HOURS: UnitKind<DayHours, StoredHours> = {
  name: "stock-hours",
  share: 0.1,
  compress: true,
  load: (stored) =>
    new DayHours(
      stored?.data ?? { firstHourMs: 0, hourCount: 0, stations: [] },
      numbersOf(Int32Array, stored?.blocks[0]),
    ),
};
