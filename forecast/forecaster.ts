import { entry } from "../common/collections.ts";
import { type Calendar, HOUR_MS, MINUTE_MS } from "../domain/calendar.ts";
import type { Reading } from "../domain/stock.ts";
import { type Level, UsualDay } from "./usual-day.ts";

export const HORIZONS = [1, 3] as const;

export interface Forecast {
  readonly hours: 1 | 3;
  /** The median, in whole bikes: it is as likely to be too high as too low. */
  readonly bikes: number;
  readonly pEmpty: number;
  readonly pFull: number;
}

/** Habits are learnt from spans of about an hour, so that they mean the same however often a station reports. */
const LEAST_LESSON_MS = 50 * MINUTE_MS;
const MOST_LESSON_MS = 3 * HOUR_MS;

/** With each bike of traffic, a station's stock moves this share of the distance to its usual level. */
const PULL = 0.08;
/** The most likely outcome by far is that the stock stays the same, so a forecast change is reduced by this much. */
const INERTIA = 0.25;
/** The scale of the (logistic) error, per square root of the traffic expected. */
const SPREAD = 0.65;

export interface StoredForecaster {
  /** The time of the last reading, and where the span being learnt began. Plain data. */
  readonly progress: { readonly lastMs: number | null; readonly start: Level | null };
  readonly habits: Float64Array;
}

/** Forecasts one station's stock by walking its usual day forward from its present bikes. */
export class StationForecaster {
  readonly #usual: UsualDay;
  #lastMs: number | null;
  #start: Level | null;

  /** With `saved`, it continues from a copy of that state. */
  constructor(calendar: Calendar, saved?: StoredForecaster) {
    this.#usual = new UsualDay(calendar, saved?.habits.slice());
    this.#lastMs = saved?.progress.lastMs ?? null;
    this.#start = saved?.progress.start ?? null;
  }

  save(): StoredForecaster {
    return { progress: { lastMs: this.#lastMs, start: this.#start }, habits: this.#usual.sums };
  }

  /** When it can next learn a span. Before that time, only a reading of a closed station affects what it learns. */
  get nextLessonMs(): number {
    return this.#start ? this.#start.timeMs + LEAST_LESSON_MS : -Infinity;
  }

  /** Ignores a reading that is not later than the last one, and then returns false. */
  learn({ timeMs, bikes, closed }: Reading): boolean {
    if (this.#lastMs !== null && timeMs <= this.#lastMs) return false;
    this.#lastMs = timeMs;
    if (this.#start && !closed) {
      const spanMs = timeMs - this.#start.timeMs;
      if (spanMs < LEAST_LESSON_MS) return true;
      if (spanMs <= MOST_LESSON_MS) this.#usual.learn(this.#start, { timeMs, bikes });
    }
    this.#start = closed ? null : { timeMs, bikes };
    return true;
  }

  /** Returns no forecasts for a closed station. */
  forecast(reading: Reading): Forecast[] {
    return reading.closed ? [] : forecast(this.#usual, reading);
  }
}

/** Stations share no state. So no forecast depends on a later reading, however the stations' readings are mixed. */
export class Forecaster {
  readonly #stations = new Map<string, StationForecaster>();

  constructor(private readonly calendar: Calendar) {}

  /** Learns from a reading and forecasts from it. A reading that is not later than its station's last gives nothing. */
  observe(reading: Reading): readonly Forecast[] {
    const station = entry(this.#stations, reading.station, () => new StationForecaster(this.calendar));
    return station.learn(reading) ? station.forecast(reading) : [];
  }
}

function forecast(usual: UsualDay, { timeMs, bikes, freeDocks }: Reading): Forecast[] {
  const docks = bikes + (freeDocks ?? Number.POSITIVE_INFINITY);
  let stock = bikes;
  let trafficSoFar = 0;
  let reachedMs = timeMs;
  return HORIZONS.map((hours) => {
    const thenMs = timeMs + hours * HOUR_MS;
    usual.walk(reachedMs, thenMs, bikes, ({ trend, traffic, level }, stepHours) => {
      const perHour = trend + PULL * traffic * (level - stock);
      stock = Math.max(0, Math.min(docks, stock + perHour * stepHours));
      trafficSoFar += traffic * stepHours;
    });
    reachedMs = thenMs;

    const change = Math.sign(stock - bikes) * Math.round(Math.abs(stock - bikes) - INERTIA);
    const chanceOfNone = (expected: number) =>
      1 / (1 + Math.exp((expected - 0.5) / (SPREAD * Math.sqrt(trafficSoFar))));
    const pEmpty = chanceOfNone(stock);
    // A station with neither a bike nor a free dock counts as empty.
    return { hours, bikes: bikes + change, pEmpty, pFull: Math.min(chanceOfNone(docks - stock), 1 - pEmpty) };
  });
}
