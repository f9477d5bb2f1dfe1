import { entry } from "../../common/collections.ts";
import { type Calendar, HOUR_MS } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";
import { FLOWS, RENTALS, RETURNS, type RiderFlow, StationRates, slotAt } from "./station-rates.ts";

/** Readings that are further apart are not compared, because rentals and returns between them cancel out. */
const LONGEST_SPAN_MS = 1.5 * HOUR_MS;
/**
 * We assume that a van caused a change if it has at least `bikes` bikes, and lies `deviations` standard deviations
 * above the usual traffic. The usual traffic is taken to be at least `perHour`. Otherwise all changes at a new, busy
 * station would look like vans, and it would never learn.
 */
const VAN_JUMP = { bikes: 6, deviations: 4, perHour: 6 };
/** The weight of today's riders falls by a factor of e in this time. */
const TODAY_MEMORY_MS = HOUR_MS;
/** Added to both the observed and the usual riders, so that a few riders at night have little effect. */
const TODAY_GUESS = 40;
/** How long a quiet or busy period is expected to last. */
const SPELL_MS = 4 * HOUR_MS;
const MOST_BUSYNESS = 2;

/**
 * The city's recent rentals or returns, both observed and usual. In these sums at `timeMs`, older riders weigh less.
 */
export interface Today {
  readonly timeMs: number;
  readonly seen: number;
  readonly usual: number;
}

const NOTHING_YET: Today = { timeMs: 0, seen: 0, usual: 0 };

/** Plain data. Each station's bytes have a fixed length, and may be stored separately. */
export interface SavedRates {
  readonly today: readonly [rentals: Today, returns: Today];
  readonly stations: Iterable<readonly [string, Uint8Array]>;
}

/** What riders could do at a station during some time. */
export interface Possible {
  readonly rentals: boolean;
  readonly returns: boolean;
}

const possibleAt = ({ bikes, freeDocks, refusesReturns }: Reading): Possible => ({
  rentals: bikes > 0,
  returns: freeDocks !== 0 && !refusesReturns,
});

/**
 * How often riders come to each station, learnt from the stream. A rate is a count divided by the time in which such
 * trips were possible. An empty station shows no rentals, however many riders wanted one, so that time is left out.
 *
 * With trips, call `count` for each departure and arrival, and `watch` for the time that passes. With only stock
 * readings, call `compare`.
 */
export class Rates {
  readonly #stations = new Map<string, StationRates>();
  readonly #today: [Today, Today] = [NOTHING_YET, NOTHING_YET];

  constructor(
    readonly calendar: Calendar,
    saved?: SavedRates,
  ) {
    if (!saved) return;
    this.#today = [...saved.today];
    for (const [station, bytes] of saved.stations) this.#stations.set(station, StationRates.fromBytes(bytes));
  }

  save(): SavedRates {
    return { today: [...this.#today], stations: Array.from(this.#stations, ([id, rates]) => [id, rates.toBytes()]) };
  }

  count(station: string, flow: RiderFlow, timeMs: number, bikes = 1): void {
    this.#of(station).count(flow, slotAt(this.calendar, timeMs).slot, bikes);
    this.#addToToday(flow, timeMs, bikes, 0);
  }

  watch(station: string, fromMs: number, toMs: number, possible: Possible): void {
    const rates = this.#of(station);
    this.#eachSlot(fromMs, toMs, (slot, middleMs, spanMs) => {
      for (const flow of FLOWS) {
        if (!(flow === RENTALS ? possible.rentals : possible.returns)) continue;
        this.#addToToday(flow, middleMs, 0, (rates.perHour(flow, slot) * spanMs) / HOUR_MS);
        rates.pass(flow, slot, spanMs);
      }
    });
  }

  /** Learns from two readings of a station, one after the other: a fall counts as rentals, and a rise as returns. */
  compare(from: Reading, to: Reading): void {
    const { station } = from;
    const wholeMs = to.timeMs - from.timeMs;
    if (from.closed || to.closed || wholeMs <= 0 || wholeMs > LONGEST_SPAN_MS) return;
    const flow = to.bikes < from.bikes ? RENTALS : RETURNS;
    const bikes = Math.abs(to.bikes - from.bikes);
    const usual = (this.#of(station).perHour(flow, slotAt(this.calendar, from.timeMs).slot) * wholeMs) / HOUR_MS;
    const believed = Math.max(usual, (VAN_JUMP.perHour * wholeMs) / HOUR_MS);
    if (bikes >= VAN_JUMP.bikes && bikes > believed + VAN_JUMP.deviations * Math.sqrt(believed)) return;

    // We do not know when a station became empty or full, so each reading counts for half of the time.
    const middleMs = from.timeMs + wholeMs / 2;
    this.watch(station, from.timeMs, middleMs, possibleAt(from));
    this.watch(station, middleMs, to.timeMs, possibleAt(to));
    this.#eachSlot(from.timeMs, to.timeMs, (_slot, timeMs, spanMs) =>
      this.count(station, flow, timeMs, (bikes * spanMs) / wholeMs),
    );
  }

  /** Riders per hour on a usual day. It is 0 for a station that has not been seen. */
  perHour(station: string, flow: RiderFlow, slot: number): number {
    return this.#stations.get(station)?.perHour(flow, slot) ?? 0;
  }

  /**
   * The city's expected traffic at an instant, as a multiple of the usual. This is how rain and holidays affect plans.
   */
  busyness(flow: RiderFlow, timeMs: number): number {
    const { seen, usual, timeMs: asOfMs } = this.#today[flow];
    const lasting = Math.exp(-Math.max(0, timeMs - asOfMs) / SPELL_MS);
    return 1 + lasting * (Math.min(MOST_BUSYNESS, (seen + TODAY_GUESS) / (usual + TODAY_GUESS)) - 1);
  }

  #of(station: string): StationRates {
    return entry(this.#stations, station, () => new StationRates());
  }

  #addToToday(flow: RiderFlow, timeMs: number, seen: number, usual: number): void {
    const before = this.#today[flow];
    const newestMs = Math.max(before.timeMs, timeMs);
    const kept = Math.exp((before.timeMs - newestMs) / TODAY_MEMORY_MS);
    const weight = Math.exp((timeMs - newestMs) / TODAY_MEMORY_MS);
    this.#today[flow] = {
      timeMs: newestMs,
      seen: before.seen * kept + seen * weight,
      usual: before.usual * kept + usual * weight,
    };
  }

  #eachSlot(fromMs: number, toMs: number, visit: (slot: number, middleMs: number, spanMs: number) => void): void {
    for (let timeMs = fromMs; timeMs < toMs; ) {
      const { slot, leftMs } = slotAt(this.calendar, timeMs);
      const spanMs = Math.min(toMs - timeMs, leftMs);
      visit(slot, timeMs + spanMs / 2, spanMs);
      timeMs += spanMs;
    }
  }
}
