/** When the clocks go back, an hour occurs twice. This file decides which of the two a local time means. */
import { CLOCK_SLACK_MS } from "../../../domain/stock.ts";
import { Fault, reasonOf } from "./scalar.ts";

/** The instants that a written time may mean, the earlier one first. */
export type Occurrences = readonly [number] | readonly [number, number];

const secondsBetween = (startMs: number, endMs: number): number =>
  Math.floor(endMs / 1000) - Math.floor(startMs / 1000);

interface Span {
  readonly startMs: number;
  readonly durationS: number;
}

const errorOf = (seconds: number, durationS: number | null): number =>
  durationS === null ? (seconds < 0 ? Infinity : seconds) : Math.abs(seconds - durationS);

/** The start and end that are least wrong. If several are equally so, the earliest. */
function bestSpan(starts: Occurrences, ends: Occurrences, writtenS: number | null): Span {
  let best = { startMs: starts[0], durationS: secondsBetween(starts[0], ends[0]) };
  if (starts.length === 1 && ends.length === 1) return best;
  for (const startMs of starts) {
    for (const endMs of ends) {
      const durationS = secondsBetween(startMs, endMs);
      if (errorOf(durationS, writtenS) < errorOf(best.durationS, writtenS)) best = { startMs, durationS };
    }
  }
  return best;
}

/**
 * A trip that has a duration starts at the occurrence that fits it. Any other trip is the shortest that is not
 * negative.
 */
export function spanOf(starts: Occurrences, readEnds: () => Occurrences, durationS: number | null): Span {
  if (durationS === null) return bestSpan(starts, readEnds(), null);
  try {
    if (starts.length === 2) {
      return { startMs: bestSpan(starts, readEnds(), durationS).startMs, durationS };
    }
  } catch (thrown) {
    // A row that has a duration needs no end.
    reasonOf(thrown);
  }
  return { startMs: starts[0], durationS };
}

export const IN_THE_FUTURE = "the reading is dated later than the clock";

/** One such reading would make every other station seem silent, and end its outage. */
export const isInFuture = (timeMs: number, nowMs: number): boolean => timeMs > nowMs + CLOCK_SLACK_MS;

/** Dates the readings of one file, in the order of its rows. */
export class ReadingTimes {
  /** The time of each station's last reading. It is empty until a time in a repeated hour has been seen. */
  readonly #lastMs = new Map<string, number>();
  #nowMs = -Infinity;

  constructor(private readonly now: () => number) {}

  /**
   * The first occurrence that is later than the station's reading before, or else the first, in whole seconds. Throws a
   * `Fault` for a time in the future, unless the reading is simulated.
   */
  of(station: string, times: Occurrences, simulated = false): number {
    const isTracked = times.length === 2 || this.#lastMs.size > 0;
    let timeMs = wholeSeconds(times[0]);
    if (times.length === 2) {
      const lastMs = this.#lastMs.get(station) ?? -Infinity;
      if (timeMs <= lastMs && wholeSeconds(times[1]) > lastMs) timeMs = wholeSeconds(times[1]);
    }
    if (isInFuture(timeMs, this.#nowMs)) {
      this.#nowMs = this.now();
      if (!simulated && isInFuture(timeMs, this.#nowMs)) throw new Fault(IN_THE_FUTURE);
    }
    if (isTracked) this.#lastMs.set(station, timeMs);
    return timeMs;
  }
}

const wholeSeconds = (timeMs: number): number => Math.floor(timeMs / 1000) * 1000;
