import { entry } from "../common/collections.ts";
import { type Calendar, HOUR_MS, MINUTE_MS } from "../domain/calendar.ts";
import { compareIds } from "../domain/station.ts";
import type { Reading } from "../domain/stock.ts";
import { type Forecast, Forecaster, HORIZONS } from "./forecaster.ts";

export const METHODS = ["forecast", "sameAsNow", "usual"] as const;
export type Method = (typeof METHODS)[number];

export type Guess = Pick<Forecast, "bikes" | "pEmpty">;

/** How the forecast and its two baselines did at one horizon, all on the same outcomes. */
export class Score {
  #outcomes = 0;
  readonly #errors = { forecast: 0, sameAsNow: 0, usual: 0 };
  readonly #squares = { forecast: 0, sameAsNow: 0, usual: 0 };

  constructor(readonly hours: Forecast["hours"]) {}

  get outcomes(): number {
    return this.#outcomes;
  }

  add(guesses: Record<Method, Guess>, bikes: number): void {
    this.#outcomes++;
    for (const method of METHODS) {
      this.#errors[method] += Math.abs(guesses[method].bikes - bikes);
      this.#squares[method] += (guesses[method].pEmpty - Number(bikes === 0)) ** 2;
    }
  }

  /** In bikes. */
  meanAbsoluteError(method: Method): number {
    return this.#errors[method] / this.#outcomes;
  }

  /** The mean squared error of the chance of being empty. */
  brier(method: Method): number {
    return this.#squares[method] / this.#outcomes;
  }
}

/** How far from the forecast time a reading may be and still be its outcome. */
const OUTCOME_WITHIN_MS = 15 * MINUTE_MS;

/** A row of `forecasts.csv`. */
export interface MadeForecast extends Forecast {
  readonly station: string;
  readonly madeAtMs: number;
}

export interface Backtest {
  /** Sorted by station, time and horizon. */
  readonly forecasts: readonly MadeForecast[];
  readonly scores: readonly Score[];
}

/** Runs the forecaster over readings given in any order, and scores the forecasts made from `splitMs` on. */
export function backtest(readings: Iterable<Reading>, splitMs: number, calendar: Calendar): Backtest {
  const forecaster = new Forecaster(calendar);
  const forecasts: MadeForecast[] = [];
  const scores = HORIZONS.map((hours) => new Score(hours));
  for (const history of historiesOf(readings)) {
    const usual = new UsualForTheHour(calendar);
    history.forEach((reading, index) => {
      const made = forecaster.observe(reading);
      if (!reading.closed) usual.add(reading);
      if (reading.timeMs < splitMs) return;
      for (const forecast of made) {
        forecasts.push({ station: reading.station, madeAtMs: reading.timeMs, ...forecast });
        const thenMs = reading.timeMs + forecast.hours * HOUR_MS;
        const outcome = nearest(history, index, thenMs);
        if (!outcome || outcome.closed) continue;
        const sameAsNow = { bikes: reading.bikes, pEmpty: Number(reading.bikes === 0) };
        const score = scores[HORIZONS.indexOf(forecast.hours)]!;
        score.add({ forecast, sameAsNow, usual: usual.at(thenMs) ?? sameAsNow }, outcome.bikes);
      }
    });
  }
  return { forecasts, scores };
}

/** Each station's readings in time order, one per time. Which duplicate is kept does not depend on file order. */
function historiesOf(readings: Iterable<Reading>): Reading[][] {
  const byStation = new Map<string, Reading[]>();
  for (const reading of readings) entry(byStation, reading.station, () => []).push(reading);
  return [...byStation]
    .sort(([a], [b]) => compareIds(a, b))
    .map(([, history]) => history.sort(byTime).filter((reading, i) => reading.timeMs !== history[i - 1]?.timeMs));
}

const byTime = (a: Reading, b: Reading): number =>
  a.timeMs - b.timeMs ||
  a.bikes - b.bikes ||
  (a.freeDocks ?? -1) - (b.freeDocks ?? -1) ||
  Number(a.closed) - Number(b.closed);

function nearest(history: readonly Reading[], after: number, timeMs: number): Reading | null {
  const offMs = (index: number) => Math.abs((history[index]?.timeMs ?? Number.POSITIVE_INFINITY) - timeMs);
  let index = after;
  while (offMs(index + 1) < offMs(index)) index++;
  return offMs(index) <= OUTCOME_WITHIN_MS ? history[index]! : null;
}

/** A baseline that ignores the present stock: one station's means so far, by day type and local hour. */
class UsualForTheHour {
  readonly #sums = new Map<number, { readings: number; bikes: number; empty: number }>();

  constructor(private readonly calendar: Calendar) {}

  add({ timeMs, bikes }: Reading): void {
    const sum = entry(this.#sums, this.#keyOf(timeMs), () => ({ readings: 0, bikes: 0, empty: 0 }));
    sum.readings++;
    sum.bikes += bikes;
    if (bikes === 0) sum.empty++;
  }

  at(timeMs: number): Guess | undefined {
    const sum = this.#sums.get(this.#keyOf(timeMs));
    return sum && { bikes: sum.bikes / sum.readings, pEmpty: sum.empty / sum.readings };
  }

  #keyOf(timeMs: number): number {
    const { weekend, hour } = this.calendar.at(timeMs);
    return weekend ? 24 + hour : hour;
  }
}
