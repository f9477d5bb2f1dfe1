import { type Alert, type AlertKind, opens, type Shortage, type ShortageKind } from "../../domain/alert.ts";
import { HOUR_MS, hourStartMs, MINUTE_MS } from "../../domain/calendar.ts";
import { FEWEST_BIKES_OF_A_VAN } from "../../domain/service.ts";
import { type Absence, type Reading, stateOf } from "../../domain/stock.ts";
import type { StockEntry } from "./station-readings.ts";

/** If a station is silent for longer, we cannot know what happened, so its outage ends at the last reading. */
export const LONGEST_SILENCE_MS = 3 * HOUR_MS;

interface OpenOutage {
  readonly kind: AlertKind;
  readonly startMs: number;
  /** The time of its last reading. */
  seenMs: number;
  /** Set if a result file says that the outage ends at `seenMs`. */
  readonly endsThere?: true;
}

interface OpenShortage {
  readonly startMs: number;
  /** The fewest bikes, or free docks. */
  peak: number;
  readonly firstPeak: number;
}

/** What a station carries from one day into the next. It is plain data, and is stored as it is. */
export interface Carry extends Partial<Record<ShortageKind, OpenShortage | null>> {
  readonly station: string;
  reading: Reading | null;
  absent: Absence["reason"] | null;
  outage: OpenOutage | null;
}

/** Finds one station's outages and shortages, from its readings in time order. */
export class StationTracker {
  readonly carry: Carry;
  ended: Alert[] = [];
  /** The first reading that the tracker has observed. `lastOfHours` has the last reading of each hour. */
  first: Reading | null = null;
  lastOfHours: Reading[] = [];
  /** The periods between readings, without the gaps that are longer than `LONGEST_SILENCE_MS`. */
  observed: [fromMs: number, toMs: number][] = [];
  /**
   * The bikes that were seen to leave. A fall in stock counts in the hour that is half way between its two readings.
   */
  rentals: [hourMs: number, count: number][] = [];
  readonly #shortages: readonly Shortage[];
  /** Outages from a result file that have not begun yet, in order of start. */
  readonly #inherited: Alert[];

  /** Starts from a copy of `before`. */
  constructor(station: string, before: Carry | undefined, shortages: readonly Shortage[], inherited: readonly Alert[]) {
    this.#inherited = [...inherited];
    const { reading = null, absent = null, outage = null } = before ?? {};
    this.carry = { station, reading, absent, outage: outage && { ...outage } };
    for (const { kind } of shortages) this.carry[kind] = before?.[kind] ? { ...before[kind] } : null;
    this.#shortages = shortages;
  }

  observe(entry: StockEntry): void {
    if (this.#inherited.length > 0) this.#inheritUpTo(entry.timeMs - 1);
    if (entry.kind === "absence") this.#leave(entry.reason);
    else this.#read(entry);
  }

  /**
   * Returns a copy that shows the state at `untilMs`. `newestMs` is the time of the newest reading of any station, and
   * shows whether this station has stopped reporting. Only the copy may act on that, because this station's next
   * reading may just be late.
   */
  standingAt(untilMs: number, newestMs: number): StationTracker {
    const copy = new StationTracker(this.carry.station, this.carry, this.#shortages, this.#inherited);
    copy.ended = [...this.ended];
    copy.observed = this.observed;
    copy.rentals = this.rentals;
    copy.first = this.first;
    copy.lastOfHours = this.lastOfHours;
    copy.#inheritUpTo(untilMs);
    copy.#endOutageIfOver(copy.carry.outage?.endsThere ? untilMs : newestMs);
    return copy;
  }

  /** Whether no alert is open, and no inherited outage is still to begin. */
  get isCalm(): boolean {
    return !this.carry.outage && this.#inherited.length === 0 && this.#shortages.every(({ kind }) => !this.carry[kind]);
  }

  get open(): Alert[] {
    const open = this.carry.outage ? [this.#outageAlert(this.carry.outage, null)] : [];
    for (const { kind } of this.#shortages) {
      const shortage = this.carry[kind];
      if (shortage) open.push(this.#shortageAlert(kind, shortage, null));
    }
    return open;
  }

  #read(reading: Reading): void {
    const { carry } = this;
    if (carry.reading && !carry.absent) this.#followGap(carry.reading, reading);
    const isSameHour = this.first !== null && hourStartMs(carry.reading?.timeMs ?? 0) === hourStartMs(reading.timeMs);
    this.lastOfHours[this.lastOfHours.length - Number(isSameHour)] = reading;
    this.first ??= reading;
    carry.reading = reading;
    carry.absent = null;
    // The outages of approximate readings are inherited with their exact times.
    if (!("approximate" in reading)) this.#followOutage(reading);
    // A closed station's counts mean nothing, and missing data never clears an alert.
    if (reading.closed) return;
    for (const rule of this.#shortages) this.#followShortage(rule, reading);
  }

  #followGap(before: Reading, after: Reading): void {
    const gapMs = after.timeMs - before.timeMs;
    if (gapMs > LONGEST_SILENCE_MS) return;
    const stretch = this.observed.at(-1);
    if (stretch?.[1] === before.timeMs) stretch[1] = after.timeMs;
    else this.observed.push([before.timeMs, after.timeMs]);

    const fall = before.bikes - after.bikes;
    const isVan = fall >= FEWEST_BIKES_OF_A_VAN && fall > gapMs / MINUTE_MS;
    if (fall <= 0 || isVan || before.closed || after.closed) return;
    const hourMs = hourStartMs(before.timeMs + gapMs / 2);
    const hour = this.rentals.at(-1);
    if (hour?.[0] === hourMs) hour[1] += fall;
    else this.rentals.push([hourMs, fall]);
  }

  #followOutage(reading: Reading): void {
    const { timeMs } = reading;
    const state = stateOf(reading);
    this.#endOutageIfOver(timeMs);
    const { outage } = this.carry;
    if (outage?.kind === state) {
      outage.seenMs = Math.max(outage.seenMs, timeMs);
      return;
    }
    if (outage) this.#endOutage(outage, timeMs);
    if (state !== "ok") this.carry.outage = { kind: state, startMs: timeMs, seenMs: timeMs };
  }

  #endOutageIfOver(nowMs: number): void {
    const { outage } = this.carry;
    const isOver = outage && (outage.endsThere ? nowMs >= outage.seenMs : nowMs - outage.seenMs > LONGEST_SILENCE_MS);
    if (isOver) this.#endOutage(outage, outage.seenMs);
  }

  /** Starts the inherited outages that begin by this time. The first may continue the outage that is already open. */
  #inheritUpTo(timeMs: number): void {
    for (let next = this.#inherited[0]; next && next.startMs <= timeMs; next = this.#inherited[0]) {
      const { kind, startMs, endMs, minutes } = next;
      const { outage } = this.carry;
      if (outage && (outage.kind !== kind || outage.startMs !== startMs)) this.#endOutage(outage, outage.seenMs);
      const seenMs = endMs ?? startMs + (minutes ?? 0) * MINUTE_MS;
      this.carry.outage = { kind, startMs, seenMs, ...(endMs !== null && { endsThere: true }) };
      this.#inherited.shift();
    }
  }

  #followShortage(rule: Shortage, reading: Reading): void {
    const count = reading[rule.count] ?? null;
    if (count === null) return;
    const shortage = this.carry[rule.kind];
    if (!shortage) {
      if (opens(rule, count)) this.carry[rule.kind] = { startMs: reading.timeMs, peak: count, firstPeak: count };
    } else if (count >= rule.clearsAt) this.#endShortage(rule.kind, reading.timeMs);
    else shortage.peak = Math.min(shortage.peak, count);
  }

  #leave(reason: Absence["reason"]): void {
    const { reading, outage } = this.carry;
    this.carry.absent = reason;
    if (outage) this.#endOutage(outage, outage.seenMs);
    if (reading) for (const { kind } of this.#shortages) this.#endShortage(kind, reading.timeMs);
  }

  #endOutage(outage: OpenOutage, endMs: number): void {
    this.ended.push(this.#outageAlert(outage, endMs));
    this.carry.outage = null;
  }

  #endShortage(kind: ShortageKind, endMs: number): void {
    const shortage = this.carry[kind];
    if (shortage) this.ended.push(this.#shortageAlert(kind, shortage, endMs));
    this.carry[kind] = null;
  }

  #outageAlert({ kind, startMs, seenMs }: OpenOutage, endMs: number | null): Alert {
    const minutes = Math.floor(((endMs ?? seenMs) - startMs) / MINUTE_MS);
    const { station } = this.carry;
    return { station, kind, startMs, endMs, state: stateAt(endMs), peak: null, firstPeak: null, minutes };
  }

  #shortageAlert(kind: AlertKind, { startMs, peak, firstPeak }: OpenShortage, endMs: number | null): Alert {
    const { station } = this.carry;
    return { station, kind, startMs, endMs, state: stateAt(endMs), peak, firstPeak, minutes: null };
  }
}

const stateAt = (endMs: number | null) => (endMs === null ? "open" : "cleared");
