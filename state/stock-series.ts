import type { Alert, AlertLevels } from "../domain/alert.ts";
import { hourStartMs } from "../domain/calendar.ts";
import { firstWhere } from "../domain/lists.ts";
import { type Reading, type StockState, stateOf } from "../domain/stock.ts";
import { LONGEST_SILENCE_MS, StockAlerts } from "./stock-alerts.ts";

/** A station's stock at an hour's last reading. */
export interface StockHour {
  readonly station: string;
  readonly startMs: number;
  readonly bikes: number;
  readonly freeDocks: number | null;
  readonly state: StockState;
  /** The fall in bikes since the day's first reading. It includes van moves. */
  readonly runningDeficit: number;
  /** The totals' version when it last changed. */
  readonly version: number;
}

/** A total order, so that readings which disagree about one second give the same result however they arrive. */
const compare = (a: Reading, b: Reading): number =>
  a.timeMs - b.timeMs ||
  stateOf(a).charCodeAt(0) - stateOf(b).charCodeAt(0) ||
  a.bikes - b.bikes ||
  (a.freeDocks ?? -1) - (b.freeDocks ?? -1);

/** One station's distinct readings in time order, whatever order they came in. */
export class StockSeries {
  readonly #readings: Reading[] = [];
  readonly #versions: number[] = [];
  readonly #levels: AlertLevels;
  #alerts: StockAlerts;
  #judged = 0;
  #silent = false;
  /** The totals' version when it last changed. */
  version = 0;

  constructor(
    readonly station: string,
    levels: AlertLevels,
  ) {
    this.#levels = levels;
    this.#alerts = new StockAlerts(levels);
  }

  get readings(): readonly Reading[] {
    return this.#readings;
  }

  /** Outages, `low` and `crowded`, in order of start. */
  get alerts(): readonly Alert[] {
    return this.#judge().alerts;
  }

  /** The gaps of up to three hours between its readings, summed. */
  get observedMs(): number {
    return this.#judge().observedMs;
  }

  /** Takes the time of the newest reading of any station, which tells whether this one has stopped reporting. */
  noteNewest(newestMs: number, version: number): void {
    const silent = newestMs - (this.#readings.at(-1)?.timeMs ?? newestMs) > LONGEST_SILENCE_MS;
    if (silent !== this.#silent) this.version = version;
    this.#silent = silent;
  }

  /** Tells whether the reading was new. */
  add(reading: Reading, version: number): boolean {
    const index = firstWhere(this.#readings, (other) => compare(other, reading) >= 0);
    const next = this.#readings[index];
    if (next && compare(next, reading) === 0) return false;
    this.#readings.splice(index, 0, reading);
    this.#versions.splice(index, 0, version);
    this.version = version;
    if (index < this.#judged) {
      this.#alerts = new StockAlerts(this.#levels);
      this.#judged = 0;
    }
    return true;
  }

  /** How many readings are earlier than this time. */
  countBefore(timeMs: number): number {
    return firstWhere(this.#readings, (reading) => reading.timeMs >= timeMs);
  }

  /** The hours that have a reading, in the day that runs from `fromMs` up to `toMs`. */
  hours(fromMs: number, toMs: number): StockHour[] {
    const hours: StockHour[] = [];
    const first = this.countBefore(fromMs);
    const end = this.countBefore(toMs);
    for (let index = first; index < end; index++) {
      const reading = this.#readings[index]!;
      const startMs = hourStartMs(reading.timeMs);
      if (index + 1 < end && hourStartMs(this.#readings[index + 1]!.timeMs) === startMs) continue;
      hours.push({
        station: this.station,
        startMs,
        bikes: reading.bikes,
        freeDocks: reading.freeDocks,
        state: stateOf(reading),
        runningDeficit: this.#readings[first]!.bikes - reading.bikes,
        version: Math.max(this.#versions[first]!, this.#versions[index]!),
      });
    }
    return hours;
  }

  #judge(): StockAlerts {
    while (this.#judged < this.#readings.length) this.#alerts.observe(this.#readings[this.#judged++]!);
    this.#alerts.setSilent(this.#silent);
    return this.#alerts;
  }
}
