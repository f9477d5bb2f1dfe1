import { HOUR_MS } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";
import type { Fleet } from "../plan/van.ts";
import { type FailureForecast, forecastFailures, type StationFailures } from "../policy/failures.ts";
import { type PlannedStop, planInTurn, type Van } from "../policy/policy.ts";
import type { Crew } from "./crew.ts";
import type { Learner } from "./learner.ts";

const STATIONS_AT_ONCE = 10;
/**
 * The limit on a station's bikes, and on its free docks. The work grows with both, and some feeds report thousands at a
 * station with no docks.
 */
const MOST_COUNTED = 200;

const bikesOf = ({ bikes }: Reading) => Math.min(MOST_COUNTED, bikes);
const docksOf = (reading: Reading) => bikesOf(reading) + Math.min(MOST_COUNTED, reading.freeDocks ?? MOST_COUNTED);

interface DatedForecast extends FailureForecast {
  readonly madeMs: number;
  readonly learntUntilMs: number;
  readonly stations: Map<string, StationFailures>;
}

/** Runs the policy on the present stock and vans. It yields often, so that its caller can let other tasks run. */
export class Planner {
  #forecast: DatedForecast | null = null;

  constructor(readonly learner: Learner) {}

  /** Returns each van's stops after the one that its driver is heading for. */
  *plan(fleet: Fleet, crew: Crew, readings: readonly Reading[], nowMs: number): Generator<void, PlannedStop[][]> {
    const { roads, capacity } = fleet;
    const onRoads = new Set(roads.ids);
    const usable = readings.filter((reading) => onRoads.has(reading.station) && !crew.isAheadOf(reading, nowMs));
    const stock = new Map(usable.map((reading) => [reading.station, bikesOf(reading)]));
    const vans = Array.from({ length: fleet.vans }, (_, index): Van => {
      const { at, load, heading } = crew.van(index + 1);
      return {
        station: at && onRoads.has(at.station) ? at.station : fleet.depot,
        load: Math.min(capacity, load),
        freeMs: nowMs,
        // After a replay restarts, a stop that was given earlier can lie far in the future.
        heading:
          heading && onRoads.has(heading.station)
            ? { ...heading, timeMs: Math.min(heading.timeMs, nowMs + HOUR_MS) }
            : undefined,
        skipped: crew.skippedBy(index + 1, nowMs),
      };
    });

    const forecast = yield* this.#forecastFor(usable, nowMs);
    const { calendar } = this.learner.rates;
    const plans = vans.map((): PlannedStop[] => []);
    for (const { van, stop } of planInTurn({ nowMs, calendar, roads, capacity, stock, vans }, forecast)) {
      if (stop) plans[van]?.push(stop);
      yield;
    }
    return plans.map((stops, van) => (vans[van]?.heading ? stops.slice(1) : stops));
  }

  /** Docks break and are repaired, so a station's forecast is also made again when its number of docks changes. */
  *#forecastFor(readings: readonly Reading[], nowMs: number): Generator<void, FailureForecast> {
    const { rates, untilMs } = this.learner;
    let forecast = this.#forecast;
    if (
      !forecast ||
      nowMs < forecast.madeMs ||
      nowMs >= forecast.staleMs ||
      untilMs > forecast.learntUntilMs + HOUR_MS
    ) {
      const empty = forecastFailures(rates, new Map(), nowMs);
      forecast = this.#forecast = { ...empty, stations: new Map(), madeMs: nowMs, learntUntilMs: untilMs };
    }
    const { stations, madeMs } = forecast;
    const missing = readings.filter((reading) => stations.get(reading.station)?.docks !== docksOf(reading));
    while (missing.length > 0) {
      const docks = new Map(missing.splice(0, STATIONS_AT_ONCE).map((reading) => [reading.station, docksOf(reading)]));
      for (const [id, failures] of forecastFailures(rates, docks, madeMs).stations) stations.set(id, failures);
      yield;
    }
    return forecast;
  }
}
