import { HOUR_MS, MINUTE_MS } from "../../domain/calendar.ts";
import { SHIFT_HOURS, shiftAt } from "../plan/van.ts";
import type { Rates } from "./rates.ts";
import { RENTALS, RETURNS, slotAt } from "./station-rates.ts";

export const STEP_MS = 5 * MINUTE_MS;
/** How far ahead a van's stops are planned. */
export const PLANNED_MS = 2 * HOUR_MS;
/** How long one forecast stays in use. */
const FRESH_MS = 30 * MINUTE_MS;

/**
 * A distant failure may still be avoided by a later visit, so its weight falls by a factor of e in this much working
 * time. Nights do not count, because no van can come then.
 */
const REVISIT_MS = 3 * HOUR_MS;
const LEAST_WEIGHT = 0.08;
/**
 * Riders come in groups and the rates are only estimates, so stock varies more than a chain of single riders predicts.
 * This share of the traffic is added, half as rentals and half as returns. That widens the spread of the stock and does
 * not change its trend.
 */
const EXTRA_TRAFFIC = 0.5;

export interface StationFailures {
  readonly docks: number;
  /** For each step, and then for each stock from 0 to `docks`: the weighted failures from then on, if no van comes. */
  readonly failures: Float32Array;
  /** For each step, the expected returns minus the expected rentals before it. */
  readonly gained: Float32Array;
}

/**
 * The failures that each possible stock would cause, at each station and in each step of the next hours. It covers
 * every stock, so new readings do not make it out of date.
 */
export interface FailureForecast {
  /** The start of the first step. */
  readonly fromMs: number;
  /** From this instant on, plans need a new forecast. */
  readonly staleMs: number;
  readonly steps: number;
  readonly stations: ReadonlyMap<string, StationFailures>;
}

interface ForecastStep {
  readonly slot: number;
  /** Hours of usual traffic that the step is expected to bring. */
  readonly rentalHours: number;
  readonly returnHours: number;
  readonly weight: number;
}

/** `docks` has each station's working docks. */
export function forecastFailures(rates: Rates, docks: ReadonlyMap<string, number>, nowMs: number): FailureForecast {
  const { calendar } = rates;
  const { opensMs, closesMs } = shiftAt(calendar, nowMs);
  const fromMs = Math.floor(nowMs / STEP_MS) * STEP_MS;
  // A van may be busy for a while yet, and its plan starts after that.
  const kept = Math.ceil((Math.max(nowMs, opensMs) + 2 * FRESH_MS + PLANNED_MS - fromMs) / STEP_MS);
  const steps: ForecastStep[] = [];
  for (let timeMs = fromMs, weight = 1; weight > LEAST_WEIGHT || steps.length < kept; timeMs += STEP_MS) {
    steps.push({
      slot: slotAt(calendar, timeMs).slot,
      rentalHours: (rates.busyness(RENTALS, timeMs) * STEP_MS) / HOUR_MS,
      returnHours: (rates.busyness(RETURNS, timeMs) * STEP_MS) / HOUR_MS,
      weight,
    });
    const { hour } = calendar.at(timeMs);
    if (hour >= SHIFT_HOURS[0] && hour < SHIFT_HOURS[1]) weight *= Math.exp(-STEP_MS / REVISIT_MS);
  }
  const stations = new Map(Array.from(docks, ([id, count]) => [id, runBackwards(rates, id, count, steps, kept)]));
  return { fromMs, staleMs: Math.min(fromMs + FRESH_MS, closesMs + 1), steps: kept, stations };
}

function runBackwards(
  rates: Rates,
  id: string,
  docks: number,
  steps: readonly ForecastStep[],
  kept: number,
): StationFailures {
  const failures = new Float32Array(kept * (docks + 1));
  const gained = new Float32Array(kept);
  const ahead = new Float64Array(docks + 1);
  let usual = { slot: -1, rentals: 0, returns: 0 };
  for (let step = steps.length - 1; step >= 0; step--) {
    const { slot, rentalHours, returnHours, weight } = steps[step]!;
    if (slot !== usual.slot) {
      usual = { slot, rentals: rates.perHour(id, RENTALS, slot), returns: rates.perHour(id, RETURNS, slot) };
    }
    const rentals = usual.rentals * rentalHours;
    const returns = usual.returns * returnHours;
    const extra = (EXTRA_TRAFFIC * (rentals + returns)) / 2;
    stepBack(ahead, rentals + extra, returns + extra, weight);
    if (step < kept) failures.set(ahead, step * (docks + 1));
    if (step + 1 < kept) gained[step + 1] = returns - rentals;
  }
  for (let step = 1; step < kept; step++) gained[step]! += gained[step - 1]!;
  return { docks, failures, gained };
}

/** Each round of the loop allows at most one rider, so a round must be short enough for that to be nearly true. */
const MOST_RIDERS_PER_ROUND = 0.5;

/**
 * Moves `failures` back in time by one span. `failures` holds the expected failures for each stock, from 0 bikes to a
 * full station. This is a birth-death chain, as in Raviv and Kolka (2013): a rental fails at an empty station, and a
 * return fails at a full one.
 *
 * `rentals` and `returns` are the riders expected in the span, and `weight` is the weight of a failure in it.
 */
export function stepBack(failures: Float64Array, rentals: number, returns: number, weight: number): void {
  const docks = failures.length - 1;
  const rounds = Math.ceil((rentals + returns) / MOST_RIDERS_PER_ROUND);
  const [rentalChance, returnChance] = [rentals / rounds, returns / rounds];
  for (let round = 0; round < rounds; round++) {
    let withFewer = failures[0]! + weight;
    for (let bikes = 0; bikes <= docks; bikes++) {
      const same = failures[bikes]!;
      const withMore = bikes < docks ? failures[bikes + 1]! : same + weight;
      failures[bikes] = same + rentalChance * (withFewer - same) + returnChance * (withMore - same);
      withFewer = same;
    }
  }
}
