import { endianness } from "node:os";
import TinyQueue from "tinyqueue";
import { HOUR_MS } from "../../domain/calendar.ts";
import type { Fact } from "../../domain/event.ts";
import { DEPARTURE, Facts } from "../../domain/facts.ts";

/**
 * The most facts that are held, which is more than the busiest real day has. A file that is further out of order is
 * replayed only roughly in order.
 */
const MOST_HELD = 100_000;
/** A file counts as sorted once this share of `MOST_HELD` trips have come in order, one after another. */
const SORTED_AFTER = 0.1;

const LOW = endianness() === "LE" ? 0 : 1;

/** Sorts the facts of one hour by time. Facts with no time come first, and equal times keep their order. */
export function inTimeOrder(facts: Facts, hour: number): Facts {
  // Each fact becomes a 64-bit number, with its time in the high half and its index in the low half. Numbers sort
  // several times faster than objects.
  const places = new BigUint64Array(facts.length);
  const halves = new Uint32Array(places.buffer);
  for (let i = 0; i < facts.length; i++) {
    const timeMs = facts.timeMs[i]!;
    halves[2 * i + LOW] = i;
    halves[2 * i + 1 - LOW] = Number.isNaN(timeMs) ? 0 : timeMs - hour * HOUR_MS + 1;
  }
  places.sort();
  const sorted = new Facts(facts.length);
  for (let i = 0; i < facts.length; i++) sorted.pushFrom(facts, halves[2 * i + LOW]!);
  return sorted;
}

/** One hour's facts, together with the facts with no time that were read before the hour was released. */
export interface Hour {
  readonly hour: number;
  readonly facts: Facts;
}

/**
 * A bounded buffer that puts facts in event-time order. It holds arrivals until they are due, and sorts shuffled rows.
 *
 * Its output depends only on its input. So after a crash, a replay can find its position again by counting facts. Any
 * change to the order of the output, or to the encoding of a fact, needs a new `ORDER`.
 */
export class Sequencer {
  static readonly ORDER = 2;
  held = 0;
  readonly #hours = new Map<number, Facts>();
  readonly #earliest = new TinyQueue<number>();
  #timeless: Fact[] = [];
  #duplicates = 0;
  #lastStartHour = -Infinity;
  #startsInOrder = 0;

  constructor(private readonly mostHeld = MOST_HELD) {}

  /** Adds a fact. If hours must leave the buffer to make room, they are appended to `released`. */
  add(facts: Facts, row: number, released: Hour[]): void {
    const timeMs = facts.timeMs[row]!;
    if (Number.isNaN(timeMs)) {
      const fact = facts.objectAt(row);
      if (fact.kind === "duplicates") this.#duplicates += fact.count;
      else this.#timeless.push(fact);
      return;
    }
    const hour = Math.floor(timeMs / HOUR_MS) | 0;
    (this.#hours.get(hour) ?? this.#open(hour)).pushFrom(facts, row);
    if (++this.held > this.mostHeld) released.push(this.#release());
    if (facts.kind[row] === DEPARTURE) this.#noteStart(hour, released);
  }

  /** Releases all remaining hours. */
  *drain(): Generator<Hour> {
    while (this.held > 0 || this.#duplicates > 0 || this.#timeless.length > 0) yield this.#release();
  }

  *releaseBefore(hour: number): Generator<Hour> {
    while ((this.#earliest.peek() ?? Infinity) < hour) yield this.#release();
  }

  /**
   * For a sorted file, only the latest hours need to be held. The previous start is considered too, so that a single
   * row with a date far in the future releases nothing.
   */
  #noteStart(hour: number, released: Hour[]): void {
    const before = this.#lastStartHour;
    this.#lastStartHour = hour;
    this.#startsInOrder = hour < before - 1 ? 0 : this.#startsInOrder + 1;
    if (this.#startsInOrder < SORTED_AFTER * this.mostHeld) return;
    while (this.#earliest.peek()! < Math.min(before, hour) - 1) released.push(this.#release());
  }

  #open(hour: number): Facts {
    const facts = new Facts();
    this.#hours.set(hour, facts);
    this.#earliest.push(hour);
    return facts;
  }

  #release(): Hour {
    const hour = this.#earliest.pop() ?? 0;
    const facts = this.#hours.get(hour) ?? new Facts();
    this.#hours.delete(hour);
    this.held -= facts.length;
    if (this.#duplicates > 0) this.#timeless.push({ kind: "duplicates", count: this.#duplicates });
    for (const fact of this.#timeless) facts.push(fact);
    this.#timeless = [];
    this.#duplicates = 0;
    return { hour, facts: facts.length > 1 ? inTimeOrder(facts, hour) : facts };
  }
}
