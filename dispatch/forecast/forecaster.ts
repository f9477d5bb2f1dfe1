import { type Calendar, HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { entry } from "../../domain/maps.ts";
import type { Reading } from "../../domain/stock.ts";
import { UsualDay } from "./usual-day.ts";

export const HORIZONS = [1, 3] as const;

export interface Forecast {
  readonly hours: 1 | 3;
  /** Whole bikes: as likely to be too many as too few. */
  readonly bikes: number;
  readonly pEmpty: number;
  readonly pFull: number;
}

/** Habits are learnt from spans of about an hour, so that they mean the same however often a station reports. */
const LEAST_LESSON_MS = 50 * MINUTE_MS;
const MOST_LESSON_MS = 3 * HOUR_MS;

/** The share of the way to its usual level that a station goes with each bike of traffic. */
const PULL = 0.08;
/** No change is the likeliest outcome by far, so a change is forecast this many bikes smaller. */
const INERTIA = 0.25;
/** The scale of the (logistic) error, per square root of the traffic expected. */
const SPREAD = 0.65;

interface Memory {
  readonly usual: UsualDay;
  lastMs: number;
  /** Where the span being learnt began. */
  start: Reading | null;
}

/**
 * Forecasts stock by walking each station's usual day forward from its present bikes. Stations share nothing,
 * so no forecast can depend on a later reading, in whatever way the stations' streams interleave.
 */
export class Forecaster {
  readonly #memories = new Map<string, Memory>();

  constructor(private readonly calendar: Calendar) {}

  /**
   * Learns from a reading and forecasts from it (none for a closed station).
   * A reading that is not later than its station's last is ignored.
   */
  observe(reading: Reading): readonly Forecast[] {
    const memory = entry(this.#memories, reading.station, () => ({
      usual: new UsualDay(this.calendar),
      lastMs: Number.NEGATIVE_INFINITY,
      start: null,
    }));
    if (reading.timeMs <= memory.lastMs) return [];
    memory.lastMs = reading.timeMs;
    learn(memory, reading);
    return reading.closed ? [] : forecast(memory.usual, reading);
  }
}

function learn(memory: Memory, reading: Reading): void {
  if (memory.start && !reading.closed) {
    const spanMs = reading.timeMs - memory.start.timeMs;
    if (spanMs < LEAST_LESSON_MS) return;
    if (spanMs <= MOST_LESSON_MS) memory.usual.learn(memory.start, reading);
  }
  memory.start = reading.closed ? null : reading;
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
