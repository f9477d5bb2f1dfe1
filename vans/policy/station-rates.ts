import assert from "node:assert";
import { type Calendar, DAY_MS, HOUR_MS } from "../../domain/calendar.ts";

const SLOT_MS = HOUR_MS / 2;
const DAY_SLOTS = DAY_MS / SLOT_MS;
/** The half hours of a weekday, and then those of a weekend day. */
const SLOTS = 2 * DAY_SLOTS;

/** A day's weight is multiplied by this for each later day of its type, so it halves after ten such days. */
const MEMORY = 0.93;
/** The weights, in a half hour's rate, of the half hours beside it and of the other day type. */
const NEIGHBOUR = 0.15;
const OTHER_DAY_TYPE = 0.05;
/** Hours with no riders, added to every rate. Without them, one rental in one observed minute would mean 60 an hour. */
const GUESS_HOURS = 0.25;

export const RENTALS = 0;
export const RETURNS = 1;
export const FLOWS = [RENTALS, RETURNS] as const;
export type RiderFlow = (typeof FLOWS)[number];

/** The half hour and day type of an instant, and how much of that half hour is left. */
export function slotAt(calendar: Calendar, timeMs: number): { slot: number; leftMs: number } {
  const { day, offsetMs, weekend } = calendar.at(timeMs);
  const clockMs = timeMs + offsetMs - day * DAY_MS;
  return { slot: (weekend ? DAY_SLOTS : 0) + Math.floor(clockMs / SLOT_MS), leftMs: SLOT_MS - (clockMs % SLOT_MS) };
}

/**
 * One station's rentals and returns in each half hour, and the time in which each was possible. Old days weigh less.
 */
export class StationRates {
  static readonly BYTES = 4 * SLOTS * Float64Array.BYTES_PER_ELEMENT;
  readonly #counts = new Float64Array(2 * SLOTS);
  readonly #hours = new Float64Array(2 * SLOTS);

  count(flow: RiderFlow, slot: number, bikes: number): void {
    this.#counts[flow * SLOTS + slot]! += bikes;
  }

  /**
   * Adds time in which the flow was possible. Only such time ages the sums, so an empty station keeps its rental rate.
   */
  pass(flow: RiderFlow, slot: number, spanMs: number): void {
    const at = flow * SLOTS + slot;
    const kept = MEMORY ** (spanMs / SLOT_MS);
    this.#counts[at]! *= kept;
    this.#hours[at] = this.#hours[at]! * kept + spanMs / HOUR_MS;
  }

  perHour(flow: RiderFlow, slot: number): number {
    return blend(this.#counts, flow, slot) / (blend(this.#hours, flow, slot) + GUESS_HOURS);
  }

  toBytes(): Uint8Array {
    const view = new DataView(new ArrayBuffer(StationRates.BYTES));
    for (const [index, value] of [...this.#counts, ...this.#hours].entries()) view.setFloat64(8 * index, value, true);
    return new Uint8Array(view.buffer);
  }

  static fromBytes(bytes: Uint8Array): StationRates {
    assert.equal(bytes.length, StationRates.BYTES, "These bytes are not a station's rates.");
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const rates = new StationRates();
    for (let index = 0; index < 2 * SLOTS; index++) {
      rates.#counts[index] = view.getFloat64(8 * index, true);
      rates.#hours[index] = view.getFloat64(8 * (2 * SLOTS + index), true);
    }
    return rates;
  }
}

function blend(sums: Float64Array, flow: RiderFlow, slot: number): number {
  const clock = slot % DAY_SLOTS;
  const around = (first: number) =>
    sums[first + clock]! +
    NEIGHBOUR * (sums[first + ((clock + 1) % DAY_SLOTS)]! + sums[first + ((clock + DAY_SLOTS - 1) % DAY_SLOTS)]!);
  const own = slot - clock;
  return around(flow * SLOTS + own) + OTHER_DAY_TYPE * around(flow * SLOTS + DAY_SLOTS - own);
}
