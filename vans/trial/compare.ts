import assert from "node:assert";
import { LearningDispatcher } from "./learning-dispatcher.ts";
import { Play } from "./play.ts";
import { failed, type LoggedStop, type Trial, type TrialPolicy, type TrialScore, WARM_UP_DAYS } from "./rules.ts";
import { THRESHOLDS, ThresholdRule, type Thresholds } from "./threshold-rule.ts";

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
