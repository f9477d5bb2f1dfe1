import type { AlertLevels } from "../domain/alert.ts";
import { type Calendar, type Day, hourStartMs } from "../domain/calendar.ts";
import { entry } from "../domain/maps.ts";
import { compareIds } from "../domain/station.ts";
import type { Reading } from "../domain/stock.ts";
import { type StockHour, StockSeries } from "./stock-series.ts";

/** Every station's stock readings. A reading that comes again changes nothing. */
export class StockTotals {
  readonly stations = new Map<string, StockSeries>();
  /** The dates that have readings, each with the totals' version when it last changed. */
  readonly days = new Map<Day, number>();
  readingCount = 0;
  #newestMs = -Infinity;
  readonly #calendar: Calendar;
  readonly #levels: AlertLevels;

  constructor(calendar: Calendar, levels: AlertLevels) {
    this.#calendar = calendar;
    this.#levels = levels;
  }

  add(readings: readonly Reading[], version: number): void {
    const noSeries = (station: string) => new StockSeries(station, this.#levels);
    for (const reading of readings) {
      if (!entry(this.stations, reading.station, noSeries).add(reading, version)) continue;
      this.readingCount++;
      this.days.set(this.#calendar.at(hourStartMs(reading.timeMs)).day, version);
      this.#newestMs = Math.max(this.#newestMs, reading.timeMs);
    }
    for (const series of this.stations.values()) series.noteNewest(this.#newestMs, version);
  }

  /** In order of station id. */
  get series(): StockSeries[] {
    return [...this.stations.values()].sort((a, b) => compareIds(a.station, b.station));
  }

  /** By hour, then station. */
  hoursOn(day: Day): StockHour[] {
    const [fromMs, toMs] = [this.#calendar.firstHourOf(day), this.#calendar.firstHourOf(day + 1)];
    return this.series.flatMap((series) => series.hours(fromMs, toMs)).sort((a, b) => a.startMs - b.startMs);
  }
}
