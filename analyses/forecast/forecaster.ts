import { type Calendar, HOUR_MS } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";
import { UsualDay } from "./usual-day.ts";

export interface Forecast {
  readonly hours: 1 | 3;
  readonly bikes: number;
  readonly pEmpty: number;
  readonly pFull: number;
}

const HORIZONS = [
  { hours: 1, pull: 0.13, spread: 1.3 },
  { hours: 3, pull: 0.35, spread: 2.1 },
] as const;

/** Each station's bikes now, plus its usual change, pulled toward its usual level. */
export class Forecaster {
  readonly #stations = new Map<string, { last: Reading; usual: UsualDay }>();

  constructor(private readonly calendar: Calendar) {}

  /** Learns from a reading and forecasts from it. One not later than its station's last is ignored. */
  observe(reading: Reading): readonly Forecast[] {
    const { last, usual = new UsualDay(this.calendar) } = this.#stations.get(reading.station) ?? {};
    if (last && reading.timeMs <= last.timeMs) return [];
    this.#stations.set(reading.station, { last: reading, usual });
    if (reading.closed) return [];
    if (last && !last.closed && reading.timeMs - last.timeMs <= 3 * HOUR_MS) usual.learn(last, reading);
    const docks = reading.bikes + (reading.freeDocks ?? Number.POSITIVE_INFINITY);
    return HORIZONS.map(({ hours, pull, spread }) => {
      const thenMs = reading.timeMs + hours * HOUR_MS;
      const drifted = reading.bikes + usual.change(reading.timeMs, thenMs);
      const centre = drifted + pull * (usual.level(thenMs, drifted) - drifted);
      const chance = (distance: number) => 1 / (1 + Math.exp((distance + 0.5) / spread));
      const bikes = Math.max(0, Math.min(docks, Math.round(centre)));
      return { hours, bikes, pEmpty: chance(centre), pFull: chance(docks - centre) };
    });
  }
}
