import { endianness } from "node:os";
import TinyQueue from "tinyqueue";
import { HOUR_MS } from "../../domain/calendar.ts";
import type { Fact } from "../../domain/event.ts";
import { DEPARTURE, Facts } from "../../domain/facts.ts";

/** More than the busiest real day. Files that are further out of order are replayed roughly in order. */
const MOST_HELD = 100_000;
/** After this share of that many trips in a row have come in order, the file is taken to be sorted. */
const SORTED_AFTER = 0.1;

const LOW = endianness() === "LE" ? 0 : 1;

/** Sorts the facts of one hour: those with no time first, then by time, and otherwise as they stand. */
export function inTimeOrder(facts: Facts, hour: number): Facts {
  // As numbers, time in the high half and index in the low, which sort several times faster than objects do.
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

/** One hour's facts, with those that have no time and were read before it left. */
export interface Hour {
  readonly hour: number;
  readonly facts: Facts;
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
  readonly #hours = new Map<number, Facts>();
  readonly #earliest = new TinyQueue<number>();
  #timeless: Fact[] = [];
  #duplicates = 0;
  #lastStartHour = -Infinity;
  #startsInOrder = 0;

  constructor(mostHeld = MOST_HELD) {
    this.#mostHeld = mostHeld;
  }

  /** Appends to `released` whatever has to leave to make room. */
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
    if (++this.held > this.#mostHeld) released.push(this.#release());
    if (facts.kind[row] === DEPARTURE) this.#noteStart(hour, released);
  }

  /** All that is left. */
  *drain(): Generator<Hour> {
    while (this.held > 0 || this.#duplicates > 0 || this.#timeless.length > 0) yield this.#release();
  }

  *releaseBefore(hour: number): Generator<Hour> {
    while ((this.#earliest.peek() ?? Infinity) < hour) yield this.#release();
  }

  /**
   * Of a sorted file only the last hours need holding.
   * It goes by the start before this one, so that a single row from the future releases nothing.
   */
  #noteStart(hour: number, released: Hour[]): void {
    const before = this.#lastStartHour;
    this.#lastStartHour = hour;
    this.#startsInOrder = hour < before - 1 ? 0 : this.#startsInOrder + 1;
    if (this.#startsInOrder < SORTED_AFTER * this.#mostHeld) return;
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
