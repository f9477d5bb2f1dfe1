import { HOUR_MS } from "../../domain/calendar.ts";
import type { Fact } from "../../domain/event.ts";
import { timeOfFact } from "./sequencer.ts";
import type { Step, Timeline } from "./timeline.ts";

/** A longer stretch with no departure or reading is skipped. Late arrivals do not count: a trip can take 88 days. */
export const LONGEST_WAIT_MS = 6 * HOUR_MS;

/** A place in a timeline, and in event time. */
export class Playhead {
  /** In an ordered timeline, every earlier fact has been taken. Null until a fact with a time has been seen. */
  streamMs: number | null = null;
  progress = 0;
  ended = false;
  /** Facts are due, but the last batch was full. */
  behind = false;
  readonly #steps: AsyncIterator<Step>;
  #facts: readonly Fact[] = [];
  #next = 0;
  /** Where the schedule stands. It is ahead of `streamMs` only while the replay is behind. */
  #dueMs = -Infinity;
  #lastActivityMs = -Infinity;

  constructor(timeline: Timeline) {
    this.#steps = timeline[Symbol.asyncIterator]();
  }

  /** Whole steps, whatever their time, until there are at least `least` facts. */
  async takeNext(least: number): Promise<readonly Fact[]> {
    const taken: (readonly Fact[])[] = [];
    for (let count = 0; count < least && (await this.#fill()); count += taken.at(-1)!.length) {
      taken.push(this.#next === 0 ? this.#facts : this.#facts.slice(this.#next));
      this.#next = this.#facts.length;
    }
    const facts = taken.length === 1 ? taken[0]! : ([] as Fact[]).concat(...taken);
    const latest = facts.findLast(isActivity);
    if (latest) this.streamMs = this.#dueMs = this.#lastActivityMs = timeOfFact(latest)!;
    return facts;
  }

  /** Moves on by this much event time, and takes what is then due, up to `most` facts. */
  async takeDue(elapsedMs: number, most: number): Promise<readonly Fact[]> {
    const taken: Fact[] = [];
    this.#dueMs += elapsedMs;
    this.behind = false;
    while (this.#next < this.#facts.length || (await this.#fill())) {
      const fact = this.#facts[this.#next]!;
      const timeMs = timeOfFact(fact);
      if (timeMs !== null) {
        // Files given out of order go back in time, and are played from there rather than all at once.
        const jumps = isActivity(fact) ? Math.abs(timeMs - this.#lastActivityMs) : timeMs - this.#lastActivityMs;
        if (jumps > LONGEST_WAIT_MS) this.#dueMs = timeMs;
        if (timeMs > this.#dueMs) break;
        if (isActivity(fact)) this.#lastActivityMs = timeMs;
        this.streamMs = timeMs;
      }
      this.#next++;
      this.behind = taken.push(fact) >= most;
      if (this.behind) return taken;
    }
    if (!this.ended) this.streamMs = Math.floor(this.#dueMs);
    return taken;
  }

  async close(): Promise<void> {
    await this.#steps.return?.();
  }

  /** Tells whether any fact is left. */
  async #fill(): Promise<boolean> {
    while (this.#next === this.#facts.length && !this.ended) {
      const { done, value } = await this.#steps.next();
      this.ended = done === true;
      this.#facts = done ? [] : value.facts;
      this.#next = 0;
      this.progress = done ? 1 : value.progress;
    }
    return !this.ended;
  }
}

const isActivity = ({ kind }: Fact) => kind === "departure" || kind === "reading";
