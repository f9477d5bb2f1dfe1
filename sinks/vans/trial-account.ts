import type { Comparison } from "../../dispatch/trial/compare.ts";
import { type Trial, WARM_UP_DAYS } from "../../dispatch/trial/rules.ts";
import { dateText } from "../../domain/calendar.ts";
import { counted, printable } from "../../domain/text.ts";

/** A trial's scores, and what became of the trips. */
export interface TrialAccount extends Comparison {
  readonly trial: Trial;
  /** Trips whose start was known only to the hour, and the seed that spread them over it. */
  readonly spread: number;
  readonly seed: number;
  /** Trips that took no part. */
  readonly withoutStation: number;
  readonly withoutDuration: number;
  readonly duplicates: number;
  readonly rejected: number;
  readonly simulated: boolean;
  readonly credit: string | null;
}

/** What the trial assumed and what it cannot show, in sentences. */
export function trialNotes(account: TrialAccount): string[] {
  const { trial, spread, seed } = account;
  const reasons = Object.entries({
    "without a listed station at both ends": account.withoutStation,
    "without a duration of 0 or more": account.withoutDuration,
    repeated: account.duplicates,
    unreadable: account.rejected,
  }).flatMap(([reason, trips]) => (trips > 0 ? [`${counted(trips, "trip")} ${reason}`] : []));
  const notes = [
    account.simulated && "The data is simulated.",
    `Scored from ${dateText(trial.split)} to ${dateText(trial.to)}, at ${counted(trial.docks.size, "station")}, in the time zone ${trial.calendar.timeZone}. Vans hold ${counted(trial.capacity, "bike")} and start at station ${printable(trial.depot)}.`,
    "Recorded trips are only those that succeeded, under the operator's own vans. Riders who found no bike are missing, so the trial compares policies and cannot tell how many riders fail in the street.",
    `The starting stock is assumed: ${Number((100 * trial.fill).toFixed(1))}% of each station's docks, ${WARM_UP_DAYS} days before the first scored day.`,
    spread > 0 &&
      `The start of ${counted(spread, "trip")} is known only to the hour. Each was spread over its hour at random, with seed ${seed}.`,
    reasons.length > 0 && `Left out: ${reasons.join(", ")}.`,
    !account.simulated && account.credit !== null && printable(account.credit),
  ];
  return notes.filter((note) => note !== false);
}
