import type { Alert, AlertKind, AlertLevels } from "../domain/alert.ts";
import { HOUR_MS, MINUTE_MS } from "../domain/calendar.ts";
import { type Reading, stateOf } from "../domain/stock.ts";

/** After a longer silence nobody knows what happened, so an outage ends at the last reading before it. */
export const LONGEST_SILENCE_MS = 3 * HOUR_MS;

/** Finds one station's outages and its `low` and `crowded` alerts, from its readings in time order. */
export class StockAlerts {
  /** In order of start. An alert that changes is replaced, never altered. */
  readonly alerts: Alert[] = [];
  /** The gaps between readings, summed, without the silences. */
  observedMs = 0;
  readonly #levels: AlertLevels;
  /** Where the open ones stand in `alerts`. */
  readonly #open = new Map<AlertKind, number>();
  #last: Reading | null = null;
  #silent = false;

  constructor(levels: AlertLevels) {
    this.#levels = levels;
  }

  observe(reading: Reading): void {
    const gapMs = reading.timeMs - (this.#last ?? reading).timeMs;
    if (gapMs <= LONGEST_SILENCE_MS) this.observedMs += gapMs;
    this.setSilent(false);
    this.#followOutage(reading);
    this.#last = reading;
    // A closed station's counts mean nothing, and missing data never clears an alert.
    if (reading.closed) return;
    const { lowAt, lowClear, crowdedAt, crowdedClear } = this.#levels;
    this.#followLevel("low", reading, reading.bikes, lowAt, lowClear);
    if (reading.freeDocks !== null) this.#followLevel("crowded", reading, reading.freeDocks, crowdedAt, crowdedClear);
  }

  /**
   * Ends the outage of a station that has stopped reporting, at its last reading. This can be undone, because the
   * station's next reading may only be late.
   */
  setSilent(silent: boolean): void {
    const last = this.#last;
    const state = last ? stateOf(last) : "ok";
    if (!last || state === "ok" || silent === this.#silent) return;
    this.#silent = silent;
    this.#change(state, () => (silent ? { endMs: last.timeMs, state: "cleared" } : { endMs: null, state: "open" }));
  }

  #followOutage(reading: Reading): void {
    const last = this.#last;
    const before = last ? stateOf(last) : "ok";
    const state = stateOf(reading);
    if (last && before !== "ok") {
      const silent = reading.timeMs - last.timeMs > LONGEST_SILENCE_MS;
      const untilMs = silent ? last.timeMs : reading.timeMs;
      this.#change(before, ({ startMs }) => ({ minutes: Math.floor((untilMs - startMs) / MINUTE_MS) }));
      if (silent || state !== before) this.#clear(before, untilMs);
    }
    if (state !== "ok" && !this.#open.has(state)) this.#raise(state, reading, null, 0);
  }

  #followLevel(kind: AlertKind, reading: Reading, count: number, opensAt: number, clearsAt: number): void {
    if (!this.#open.has(kind)) {
      if (count <= opensAt) this.#raise(kind, reading, count, null);
    } else if (count >= clearsAt) this.#clear(kind, reading.timeMs);
    else this.#change(kind, ({ peak }) => ({ peak: Math.min(peak ?? count, count) }));
  }

  #raise(kind: AlertKind, { station, timeMs }: Reading, peak: number | null, minutes: number | null): void {
    this.#open.set(kind, this.alerts.length);
    this.alerts.push({ station, kind, startMs: timeMs, endMs: null, state: "open", peak, minutes });
  }

  #clear(kind: AlertKind, endMs: number): void {
    this.#change(kind, () => ({ endMs, state: "cleared" }));
    this.#open.delete(kind);
  }

  #change(kind: AlertKind, changes: (alert: Alert) => Partial<Alert>): void {
    const index = this.#open.get(kind)!;
    const alert = this.alerts[index]!;
    this.alerts[index] = { ...alert, ...changes(alert) };
  }
}
