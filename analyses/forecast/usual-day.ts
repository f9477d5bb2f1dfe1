import { type Calendar, DAY_MS, MINUTE_MS } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";

const SLOT_MS = 30 * MINUTE_MS;
const SLOTS = DAY_MS / SLOT_MS;
const KEEP = 0.93;

/** One station's mean level and change in each half hour of a weekday and of a weekend day. */
export class UsualDay {
  readonly #weights = new Float64Array(2 * SLOTS);
  readonly #levels = new Float64Array(2 * SLOTS);
  readonly #changes = new Float64Array(2 * SLOTS);

  constructor(private readonly calendar: Calendar) {}

  learn(from: Reading, to: Reading): void {
    const change = ((to.bikes - from.bikes) * SLOT_MS) / (to.timeMs - from.timeMs);
    this.#walk(from.timeMs, to.timeMs, (slot, share) => {
      const keep = KEEP ** share;
      this.#weights[slot] = this.#weights[slot]! * keep + share;
      this.#levels[slot] = this.#levels[slot]! * keep + (share * (from.bikes + to.bikes)) / 2;
      this.#changes[slot] = this.#changes[slot]! * keep + share * change;
    });
  }

  change(fromMs: number, toMs: number): number {
    let sum = 0;
    this.#walk(fromMs, toMs, (slot, share) => {
      sum += (share * this.#changes[slot]!) / (this.#weights[slot]! + 2);
    });
    return sum;
  }

  level(timeMs: number, fallback: number): number {
    const slot = this.#slotOf(timeMs);
    return (this.#levels[slot]! + fallback) / (this.#weights[slot]! + 1);
  }

  #walk(fromMs: number, toMs: number, visit: (slot: number, share: number) => void): void {
    for (let startMs = fromMs, endMs: number; startMs < toMs; startMs = endMs) {
      endMs = Math.min(toMs, (Math.floor(startMs / SLOT_MS) + 1) * SLOT_MS);
      visit(this.#slotOf(startMs), (endMs - startMs) / SLOT_MS);
    }
  }

  #slotOf(timeMs: number): number {
    const { day, offsetMs, weekend } = this.calendar.at(timeMs);
    return (weekend ? SLOTS : 0) + Math.floor((timeMs + offsetMs - day * DAY_MS) / SLOT_MS);
  }
}
