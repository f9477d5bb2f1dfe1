import TinyQueue from "tinyqueue";
import { HOUR_MS } from "../../domain/calendar.ts";
import { type Fact, timeOf } from "../../domain/event.ts";

/** More than the busiest real day. Files that are further out of order are replayed roughly in order. */
const MOST_HELD = 100_000;

/** Null for facts that have no time, such as a rejected row. */
export function timeOfFact(fact: Fact): number | null {
  if (fact.kind === "departure" || fact.kind === "arrival") return timeOf(fact);
  return fact.kind === "reading" ? fact.timeMs : null;
}

/** Facts with no time first, then the rest by time. The sort is stable. */
export const inTimeOrder = (facts: Fact[]): Fact[] =>
  facts.sort((a, b) => (timeOfFact(a) ?? -Number.MAX_SAFE_INTEGER) - (timeOfFact(b) ?? -Number.MAX_SAFE_INTEGER));

/** One hour's facts, with those that have no time and were read before it left. */
export interface Hour {
  readonly hour: number;
  readonly facts: Fact[];
}

/**
 * A bounded buffer that puts facts in event-time order: it holds arrivals until they are due, and orders shuffled rows.
 *
 * What comes out depends on nothing but the facts that went in, so a replay that goes on after a crash can count its
 * way to where it was. A change to that order needs a new `ORDER`.
 */
export class Sequencer {
  static readonly ORDER = 1;
  held = 0;
  readonly #mostHeld: number;
  readonly #hours = new Map<number, Fact[]>();
  readonly #earliest = new TinyQueue<number>();
  #timeless: Fact[] = [];
  #duplicates = 0;

  constructor(mostHeld = MOST_HELD) {
    this.#mostHeld = mostHeld;
  }

  /** Appends to `released` whatever has to leave to make room. */
  add(fact: Fact, released: Hour[]): void {
    const timeMs = timeOfFact(fact);
    if (timeMs === null) {
      if (fact.kind === "duplicates") this.#duplicates += fact.count;
      else this.#timeless.push(fact);
      return;
    }
    const hour = Math.floor(timeMs / HOUR_MS) | 0;
    const facts = this.#hours.get(hour);
    if (facts) facts.push(fact);
    else {
      this.#hours.set(hour, [fact]);
      this.#earliest.push(hour);
    }
    if (++this.held > this.#mostHeld) released.push(this.#release());
  }

  /** All that is left. */
  *drain(): Generator<Hour> {
    while (this.held > 0 || this.#duplicates > 0 || this.#timeless.length > 0) yield this.#release();
  }

  #release(): Hour {
    const hour = this.#earliest.pop() ?? 0;
    const timed = inTimeOrder(this.#hours.get(hour) ?? []);
    this.#hours.delete(hour);
    this.held -= timed.length;
    if (this.#duplicates > 0) this.#timeless.push({ kind: "duplicates", count: this.#duplicates });
    const facts = this.#timeless.length === 0 ? timed : this.#timeless.concat(timed);
    this.#timeless = [];
    this.#duplicates = 0;
    return { hour, facts };
  }
}
