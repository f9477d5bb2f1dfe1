import { PARKING_S, PER_BIKE_S } from "../plan/van.ts";
import type { Present, Trial, TrialPolicy } from "./rules.ts";

/** Both are shares of a station's docks. */
export interface Thresholds {
  /** A station is nearly empty with this many bikes or fewer, and nearly full with this many free docks or fewer. */
  readonly margin: number;
  readonly target: number;
}

/** The candidates that tuning chooses from. */
export const THRESHOLDS: readonly Thresholds[] = [0, 0.1, 0.2, 0.3, 0.4].flatMap((margin) =>
  [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7].map((target) => ({ margin, target })),
);

/**
 * The common rule: fill or empty a nearly empty or full station to a fixed share of its docks. The van goes to the
 * station where it moves most bikes per minute.
 */
export class ThresholdRule implements TrialPolicy {
  constructor(
    private readonly trial: Trial,
    private readonly thresholds: Thresholds,
  ) {}

  nextStop(van: number, present: Present) {
    const { roads, docks } = this.trial;
    const from = roads.indexOf(present.vans[van]?.station ?? this.trial.depot);
    const taken = new Set(present.vans.map(({ heading }) => heading?.station));
    let best: { station: string; bikes: number } | null = null;
    let bestRate = 0;
    for (const [to, station] of roads.ids.entries()) {
      const [stock = 0, count = 0] = [present.stock.get(station), docks.get(station)];
      if (Math.min(stock, count - stock) > this.thresholds.margin * count || taken.has(station)) continue;
      const bikes = this.bikesToTake(van, station, present);
      const rate = Math.abs(bikes) / (roads.seconds(from, to) + PARKING_S + PER_BIKE_S * Math.abs(bikes));
      if (rate > bestRate) [best, bestRate] = [{ station, bikes }, rate];
    }
    return best;
  }

  bikesToTake(van: number, station: string, { stock, vans }: Present): number {
    const { docks, capacity } = this.trial;
    const load = vans[van]?.load ?? 0;
    const over = (stock.get(station) ?? 0) - Math.round(this.thresholds.target * (docks.get(station) ?? 0));
    return Math.max(0 - load, Math.min(capacity - load, over));
  }
}
