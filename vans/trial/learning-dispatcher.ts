import { DAY_MS, type Day, HOUR_MS, hourStartMs } from "../../domain/calendar.ts";
import { DAY_FROM_HOUR } from "../../domain/trip.ts";
import { type FailureForecast, forecastFailures } from "../policy/failures.ts";
import { type PlannedStop, planInTurn } from "../policy/policy.ts";
import { Rates } from "../policy/rates.ts";
import { RENTALS, RETURNS, type RiderFlow } from "../policy/station-rates.ts";
import type { Present, Ride, Trial, TrialPolicy } from "./rules.ts";

const ALWAYS = { rentals: true, returns: true };

/**
 * Our policy in the trial. Up to the split it learns from each recorded ride, once that has ended. From then on it sees
 * only what a live system would: the rentals and returns that succeed, and when stations are empty or full.
 */
export class LearningDispatcher implements TrialPolicy {
  readonly #rates: Rates;
  readonly #splitMs: number;
  /** The rides that end before the split and are not learnt yet. The earliest end is last, so `pop` returns it. */
  readonly #history: Ride[];
  /** The `days` of that history. The rest of any other date is missing, and not a time with no riders. */
  readonly #days = new Set<Day>();
  #historyMs: number | undefined;
  readonly #watchedMs = new Map<string, number>();
  #forecast: FailureForecast | undefined;

  constructor(private readonly trial: Trial) {
    this.#rates = new Rates(trial.calendar);
    this.#splitMs = trial.calendar.startOf(trial.split);
    this.#history = trial.rides.filter(({ endMs }) => endMs < this.#splitMs).sort((a, b) => b.endMs - a.endMs);
    for (const { startMs } of this.#history) {
      const { day, hour } = trial.calendar.at(startMs);
      if (hour >= DAY_FROM_HOUR) this.#days.add(day);
    }
  }

  nextStop(van: number, present: Present) {
    return this.#plan(van, present);
  }

  bikesToTake(van: number, station: string, present: Present): number {
    const heading = { station, timeMs: present.nowMs };
    const vans = present.vans.map((other, index) => (index === van ? { ...other, heading } : other));
    return this.#plan(van, { ...present, vans })?.bikes ?? 0;
  }

  beforeChange(station: string, flow: RiderFlow | null, present: Present): void {
    if (present.nowMs < this.#splitMs) return;
    this.#learnHistory(this.#splitMs);
    this.#watch(station, present);
    if (flow !== null) this.#rates.count(station, flow, present.nowMs);
  }

  #plan(van: number, present: Present): PlannedStop | null {
    const { calendar, roads, capacity, docks } = this.trial;
    const { nowMs } = present;
    if (!this.#forecast || nowMs >= this.#forecast.staleMs) {
      this.#learnHistory(Math.min(nowMs, this.#splitMs));
      if (nowMs >= this.#splitMs) for (const station of roads.ids) this.#watch(station, present);
      this.#forecast = forecastFailures(this.#rates, docks, nowMs);
    }
    // This van decides now, so its turn comes early, and the stops after it need not be planned.
    for (const planned of planInTurn({ ...present, calendar, roads, capacity }, this.#forecast)) {
      if (planned.van === van) return planned.stop;
    }
    return null;
  }

  #watch(station: string, { nowMs, stock }: Present): void {
    const bikes = stock.get(station);
    const possible = { rentals: bikes !== 0, returns: bikes !== this.trial.docks.get(station) };
    this.#rates.watch(station, this.#watchedMs.get(station) ?? this.#splitMs, nowMs, possible);
    this.#watchedMs.set(station, nowMs);
  }

  /** The recorded rides do not say when a station was empty or full, so we assume that it never was. */
  #learnHistory(untilMs: number): void {
    for (let ride = this.#history.at(-1); ride && ride.endMs < untilMs; ride = this.#history.at(-1)) {
      this.#history.pop();
      this.#historyMs ??= ride.startMs;
      // Time advances a whole hour before that hour's rides are counted, so that it does not lower their weight.
      if (ride.endMs >= this.#historyMs) this.#passHistory(Math.min(untilMs, hourStartMs(ride.endMs) + HOUR_MS));
      if (this.#isOnDay(ride.startMs)) this.#rates.count(ride.origin, RENTALS, ride.startMs);
      if (this.#isOnDay(ride.endMs)) this.#rates.count(ride.destination, RETURNS, ride.endMs);
    }
    this.#passHistory(untilMs);
  }

  /** More than a day without any ride is a gap in the files, so it does not count as time with no riders. */
  #passHistory(toMs: number): void {
    const fromMs = this.#historyMs;
    if (fromMs === undefined || toMs <= fromMs) return;
    this.#historyMs = toMs;
    if (toMs - fromMs > DAY_MS) return;
    const { calendar, roads } = this.trial;
    const midnightMs = calendar.startOf(calendar.at(fromMs).day + 1);
    const firstMs = this.#isOnDay(fromMs) ? fromMs : midnightMs;
    const lastMs = this.#isOnDay(toMs - 1) ? toMs : Math.min(toMs, midnightMs);
    for (const station of roads.ids) this.#rates.watch(station, firstMs, lastMs, ALWAYS);
  }

  #isOnDay(timeMs: number): boolean {
    return this.#days.has(this.trial.calendar.at(timeMs).day);
  }
}
