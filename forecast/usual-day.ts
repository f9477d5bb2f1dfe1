import { type Calendar, DAY_MS, HOUR_MS } from "../domain/calendar.ts";
import type { Reading } from "../domain/stock.ts";

const SLOT_MS = HOUR_MS / 2;
const SLOTS = DAY_MS / SLOT_MS;
const BOTH_DAYS = 2 * SLOTS;
/** Where each of the four sums begins. Each has a weekday's half hours (slots), and then a weekend day's. */
const SUM = { days: 0, trend: BOTH_DAYS, traffic: 2 * BOTH_DAYS, level: 3 * BOTH_DAYS };

export type Level = Pick<Reading, "timeMs" | "bikes">;

/** A day's weight is multiplied by this for each later day of its type, so it halves after 23 such days. */
const MEMORY = 0.97;
/** The weight of weekends in a weekday's habit, and the reverse. It matters until both day types have been seen. */
const OTHER_DAY_TYPE = 0.05;
/** A larger change in an hour is probably caused by a van, which may not come again. So changes are capped at this. */
const MOST_BIKES_PER_HOUR = 11;

/** Each habit starts from a guess, which has the weight of this many observed days. */
const GUESS_DAYS = { trend: 3, traffic: 0.4, level: 0.3 };
const GUESSED_TRAFFIC = 1;
/** The median gives the smallest absolute error. It lies below the mean, because stock is more often low than high. */
const MEDIAN_TO_MEAN = 0.9;

/** What a station usually does in one half hour. */
export interface Habit {
  /** Bikes gained per hour. */
  readonly trend: number;
  /** Bikes gained or lost per hour. */
  readonly traffic: number;
  /** The stock that it is heading for. */
  readonly level: number;
}

/**
 * One station's habits in each half hour of a weekday and of a weekend day. They are means in which older days weigh
 * less, so they take constant space.
 */
export class UsualDay {
  /** `sums` holds all that has been learnt, and is changed in place. */
  constructor(
    private readonly calendar: Calendar,
    readonly sums: Float64Array = new Float64Array(4 * BOTH_DAYS),
  ) {}

  /** Spreads the change between two readings evenly over the time between them. */
  learn(from: Level, to: Level): void {
    const perHour = ((to.bikes - from.bikes) * HOUR_MS) / (to.timeMs - from.timeMs);
    const trend = Math.max(-MOST_BIKES_PER_HOUR, Math.min(MOST_BIKES_PER_HOUR, perHour));
    this.#eachSlot(from.timeMs, to.timeMs, (slot, spanMs) => {
      const share = spanMs / SLOT_MS;
      const kept = MEMORY ** share;
      const add = (sum: number, value: number) => {
        this.sums[sum + slot] = this.sums[sum + slot]! * kept + value * share;
      };
      add(SUM.days, 1);
      add(SUM.trend, trend);
      add(SUM.traffic, Math.abs(trend));
      add(SUM.level, to.bikes * MEDIAN_TO_MEAN);
    });
  }

  /** Visits the habits between two instants. Where nothing is known, the station stays at `bikes`. */
  walk(fromMs: number, toMs: number, bikes: number, visit: (habit: Habit, hours: number) => void): void {
    this.#eachSlot(fromMs, toMs, (slot, spanMs) => {
      const blend = (sum: number) =>
        this.sums[sum + slot]! + OTHER_DAY_TYPE * this.sums[sum + ((slot + SLOTS) % BOTH_DAYS)]!;
      const days = blend(SUM.days);
      const habit = {
        trend: blend(SUM.trend) / (days + GUESS_DAYS.trend),
        traffic: (blend(SUM.traffic) + GUESSED_TRAFFIC * GUESS_DAYS.traffic) / (days + GUESS_DAYS.traffic),
        level: (blend(SUM.level) + bikes * GUESS_DAYS.level) / (days + GUESS_DAYS.level),
      };
      visit(habit, spanMs / HOUR_MS);
    });
  }

  #eachSlot(fromMs: number, toMs: number, visit: (slot: number, spanMs: number) => void): void {
    for (let timeMs = fromMs; timeMs < toMs; ) {
      const { day, offsetMs, weekend } = this.calendar.at(timeMs);
      const clockMs = timeMs + offsetMs - day * DAY_MS;
      const spanMs = Math.min(toMs - timeMs, SLOT_MS - (clockMs % SLOT_MS));
      visit((weekend ? SLOTS : 0) + Math.floor(clockMs / SLOT_MS), spanMs);
      timeMs += spanMs;
    }
  }
}
