import { type Alert, isOutage } from "../../domain/alert.ts";
import { MINUTE_MS } from "../../domain/calendar.ts";
import { firstWhere } from "../../domain/lists.ts";
import { entry } from "../../domain/maps.ts";
import type { StockSeries } from "../../state/stock-series.ts";
import { latestIndex } from "./moment.ts";

/**
 * Finds one station's alerts around a moment without reading its whole history. Its outages never overlap, nor do its
 * `low` alerts, nor its `crowded` ones, so each of these tracks is in order of end as well as of start.
 */
export class StockAlertIndex {
  readonly #series: StockSeries;
  /** Places in `#alerts`. */
  readonly #tracks = new Map<string, number[]>();
  #alerts: readonly Alert[] = [];
  #count = 0;

  constructor(series: StockSeries) {
    this.#series = series;
  }

  catchUp(): void {
    const { alerts } = this.#series;
    // A late reading makes the series judge afresh, into a new array.
    if (alerts !== this.#alerts) {
      this.#alerts = alerts;
      this.#tracks.clear();
      this.#count = 0;
    }
    for (; this.#count < alerts.length; this.#count++) {
      const alert = alerts[this.#count]!;
      entry(this.#tracks, isOutage(alert) ? "outage" : alert.kind, () => []).push(this.#count);
    }
  }

  /** Those open at this time, as they stood then, and those that had ended since `sinceMs`. */
  around(atMs: number, sinceMs: number): Alert[] {
    this.catchUp();
    const found: Alert[] = [];
    for (const track of this.#tracks.values()) {
      for (let i = this.#countStarted(track, atMs) - 1; i >= 0; i--) {
        const alert = this.#alerts[track[i]!]!;
        if (alert.endMs === null || alert.endMs > atMs) found.push(this.#asItStood(alert, atMs));
        else if (alert.endMs >= sinceMs) found.push(alert);
        else break;
      }
    }
    return found;
  }

  #asItStood(alert: Alert, atMs: number): Alert {
    const { readings } = this.#series;
    const last = latestIndex(this.#series, atMs);
    if (last === readings.length - 1) return alert;
    const open = { ...alert, endMs: null, state: "open" } as const;
    if (isOutage(alert)) return { ...open, minutes: Math.floor((readings[last]!.timeMs - alert.startMs) / MINUTE_MS) };

    let peak = Infinity;
    for (let i = this.#series.countBefore(alert.startMs); i <= last; i++) {
      const { closed, bikes, freeDocks } = readings[i]!;
      if (!closed) peak = Math.min(peak, (alert.kind === "low" ? bikes : freeDocks) ?? peak);
    }
    return { ...open, peak };
  }

  #countStarted(track: readonly number[], atMs: number): number {
    const isLater = (place: number) => this.#alerts[place]!.startMs > atMs;
    // Most questions are about the present.
    return isLater(track.at(-1)!) ? firstWhere(track, isLater) : track.length;
  }
}
