import assert from "node:assert";
import { PARKING_S, PER_BIKE_S } from "../plan/van.ts";
import { LearningDispatcher } from "./learning-dispatcher.ts";
import { Play } from "./play.ts";
import {
  failed,
  type LoggedStop,
  type Present,
  type Trial,
  type TrialPolicy,
  type TrialScore,
  WARM_UP_DAYS,
} from "./rules.ts";

const TUNING_DAYS = 7;

export interface Entry extends TrialScore {
  readonly policy: "bicistream" | "none" | "threshold";
  readonly vans: number;
  readonly thresholds?: Thresholds;
}

export const POLICY_NAMES = { none: "No vans", threshold: "Threshold rule", bicistream: "bicistream" } as const;

/** The failures that the last van avoids, compared with the same policy and one van fewer. Null with no vans. */
export function savedByLastVan(entries: readonly Entry[], entry: Entry): number | null {
  const fewer = entries.find(({ policy, vans }) => vans === entry.vans - 1 && (vans === 0 || policy === entry.policy));
  return fewer ? failed(fewer) - failed(entry) : null;
}

export interface Comparison {
  /** No vans, and then the threshold rule and our policy for each fleet size. */
  readonly entries: readonly Entry[];
  /** Our policy's stops, with the largest fleet. */
  readonly log: readonly LoggedStop[];
}

export interface TrialProgress {
  /** Awaited after each simulated day, so that the caller can do other work, or stop the trial by throwing. */
  pause(): Promise<void>;
  scored(entry: Entry): void;
}

const NOBODY: TrialPolicy = { nextStop: () => null, bikesToTake: () => 0 };

/** Scores no vans, the threshold rule and our policy, with each fleet size up to `mostVans`. */
export async function compare(trial: Trial, mostVans: number, progress: TrialProgress): Promise<Comparison> {
  const entries: Entry[] = [];
  const add = (entry: Entry) => {
    entries.push(entry);
    progress.scored(entry);
  };
  let log: readonly LoggedStop[] = [];
  add({ policy: "none", vans: 0, ...(await play(trial, 0, NOBODY, progress)).score });
  for (let vans = 1; vans <= mostVans; vans++) {
    const thresholds = await tune(trial, vans, progress);
    const rule = await play(trial, vans, new ThresholdRule(trial, thresholds), progress);
    add({ policy: "threshold", vans, thresholds, ...rule.score });
    const ours = await play(trial, vans, new LearningDispatcher(trial), progress);
    add({ policy: "bicistream", vans, ...ours.score });
    log = ours.log;
  }
  return { entries, log };
}

async function play(trial: Trial, vans: number, dispatcher: TrialPolicy, { pause }: TrialProgress): Promise<Play> {
  const played = new Play(trial, vans, dispatcher);
  for (let day = trial.split - WARM_UP_DAYS; day <= trial.to; day++) {
    played.until(trial.calendar.startOf(day + 1));
    await pause();
  }
  return played;
}

/** The thresholds with the fewest failures in the week before the split. */
async function tune(trial: Trial, vans: number, progress: TrialProgress): Promise<Thresholds> {
  const week = { ...trial, split: trial.split - TUNING_DAYS, to: trial.split - 1 };
  let best: { thresholds: Thresholds; failures: number } | undefined;
  for (const thresholds of THRESHOLDS) {
    const failures = failed((await play(week, vans, new ThresholdRule(week, thresholds), progress)).score);
    if (!best || failures < best.failures) best = { thresholds, failures };
  }
  assert(best);
  return best.thresholds;
}

/** Both are shares of a station's docks. */
export interface Thresholds {
  /** A station is nearly empty with this many bikes or fewer, and nearly full with this many free docks or fewer. */
  readonly margin: number;
  readonly target: number;
}

/** The candidates that tuning chooses from. */
const THRESHOLDS: readonly Thresholds[] = [0, 0.1, 0.2, 0.3, 0.4].flatMap((margin) =>
  [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7].map((target) => ({ margin, target })),
);

/**
 * The common rule: fill or empty a nearly empty or full station to a fixed share of its docks. The van goes to the
 * station where it moves most bikes per minute.
 */
class ThresholdRule implements TrialPolicy {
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
