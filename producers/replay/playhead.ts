import { HOUR_MS } from "../../domain/calendar.ts";
import { Facts } from "../../domain/facts.ts";
import type { Step, Timeline } from "./timeline.ts";

/** A longer stretch with no departure or reading is skipped. Late arrivals do not count: a trip can take 88 days. */
const LONGEST_WAIT_MS = 6 * HOUR_MS;

/** If the facts jump back by over an hour more often than this, they come from a shuffled file. */
const MOST_STEPS_BACK = 100;

/**
 * The stream time after these facts. For shuffled facts it is their earliest time. If it were the time of the last
 * fact, each tick would close half of the month's windows, and the next facts would open them again.
 */
function reachedBy(facts: Facts): number | null {
  let lastMs = -Infinity;
  let earliestMs = Infinity;
  let stepsBack = 0;
  for (let row = 0; row < facts.length; row++) {
    if (!facts.isActivity(row)) continue;
    const timeMs = facts.timeMs[row]!;
    if (timeMs < lastMs - HOUR_MS) stepsBack++;
    if (timeMs < earliestMs) earliestMs = timeMs;
    lastMs = timeMs;
  }
  return stepsBack > MOST_STEPS_BACK ? earliestMs : facts.lastActivityMs;
}

/** The current position of a replay, in its timeline and in event time. */
export class Playhead {
  /** In an ordered timeline, every earlier fact has been taken. Null until a fact with a time has been seen. */
  streamMs: number | null = null;
  progress = 0;
  ended = false;
  /** True if more facts are due than fitted in the last batch. */
  behind = false;
  readonly #steps: AsyncIterator<Step>;
  #facts = new Facts();
  #next = 0;
  /** The event time that the pace has reached. It is ahead of `streamMs` only while the replay is behind. */
  #dueMs = -Infinity;
  #lastActivityMs = -Infinity;

  /** The facts before `startAtMs` are always due. */
  constructor(
    timeline: Timeline,
    private readonly startAtMs = -Infinity,
  ) {
    this.#steps = timeline[Symbol.asyncIterator]();
  }

  /** Takes whole steps, whatever their time, until there are at least `least` facts. */
  async takeNext(least: number): Promise<Facts> {
    const taken: Facts[] = [];
    for (let count = 0; count < least && (await this.#fill()); count += taken.at(-1)!.length) {
      taken.push(this.#facts.slice(this.#next));
      this.#next = this.#facts.length;
    }
    const facts = Facts.joined(taken);
    const reachedMs = reachedBy(facts);
    if (reachedMs !== null) this.streamMs = this.#dueMs = this.#lastActivityMs = reachedMs;
    return facts;
  }

  /** Moves on by this much event time, and takes what is then due, up to `most` facts. */
  async takeDue(elapsedMs: number, most: number): Promise<Facts> {
    const taken = new Facts();
    this.#dueMs += elapsedMs;
    this.behind = false;
    while (this.#next < this.#facts.length || (await this.#fill())) {
      const timeMs = this.#facts.timeMs[this.#next]!;
      const isActivity = this.#facts.isActivity(this.#next);
      // An arrival long after the last departure is taken at once, and moves no time: April must not end in June.
      if (isActivity || timeMs - this.#lastActivityMs <= LONGEST_WAIT_MS) {
        // Files given out of order go back in time, and are played from there rather than all at once.
        if (isActivity && Math.abs(timeMs - this.#lastActivityMs) > LONGEST_WAIT_MS) this.#dueMs = timeMs;
        if (timeMs < this.startAtMs) this.#dueMs = this.startAtMs;
        if (timeMs > this.#dueMs) break;
        if (isActivity) this.#lastActivityMs = timeMs;
        this.streamMs = timeMs;
      }
      taken.pushFrom(this.#facts, this.#next++);
      this.behind = taken.length >= most;
      if (this.behind) return taken;
    }
    if (!this.ended) this.streamMs = Math.floor(this.#dueMs);
    return taken;
  }

  /** Forgets the time that it is behind, so that a new pace counts from the present position. */
  forgive(): void {
    if (this.behind) this.#dueMs = this.streamMs ?? this.#dueMs;
    this.behind = false;
  }

  async close(): Promise<void> {
    await this.#steps.return?.();
  }

  /** Loads the next step if necessary, and returns whether any fact is left. */
  async #fill(): Promise<boolean> {
    while (this.#next === this.#facts.length && !this.ended) {
      const { done, value } = await this.#steps.next();
      this.ended = done === true;
      this.#facts = done ? new Facts() : value.facts;
      this.#next = 0;
      this.progress = done ? 1 : value.progress;
    }
    return !this.ended;
  }
}
