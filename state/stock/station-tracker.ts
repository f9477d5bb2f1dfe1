import type { Alert, AlertKind, AlertLevels } from "../../domain/alert.ts";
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
}

/** What a station carries from one day into the next. It is plain data, and is stored as it is. */
export interface Carry {
  readonly station: string;
  reading: Reading | null;
  absent: Absence["reason"] | null;
  outage: OpenOutage | null;
  low: OpenShortage | null;
  crowded: OpenShortage | null;
}

/** Finds one station's outages and its `low` and `crowded` alerts, from its readings in time order. */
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
  readonly #levels: AlertLevels;
  /** Outages from a result file that have not begun yet, in order of start. */
  readonly #inherited: Alert[];

  /** Starts from a copy of `before`. */
  constructor(station: string, before: Carry | undefined, levels: AlertLevels, inherited: readonly Alert[]) {
    this.#inherited = [...inherited];
    const { reading = null, absent = null, outage = null, low = null, crowded = null } = before ?? {};
    this.carry = {
      station,
      reading,
      absent,
      outage: outage && { ...outage },
      low: low && { ...low },
      crowded: crowded && { ...crowded },
    };
    this.#levels = levels;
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
    const copy = new StationTracker(this.carry.station, this.carry, this.#levels, this.#inherited);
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
    const { outage, low, crowded } = this.carry;
    return !outage && !low && !crowded && this.#inherited.length === 0;
  }

  get open(): Alert[] {
    const { outage, low, crowded } = this.carry;
    return [
      ...(outage ? [this.#outageAlert(outage, null)] : []),
      ...(low ? [this.#shortageAlert("low", low, null)] : []),
      ...(crowded ? [this.#shortageAlert("crowded", crowded, null)] : []),
    ];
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
    const { lowAt, lowClear, crowdedAt, crowdedClear } = this.#levels;
    this.#followLevel("low", reading.timeMs, reading.bikes, lowAt, lowClear);
    if (reading.freeDocks !== null)
      this.#followLevel("crowded", reading.timeMs, reading.freeDocks, crowdedAt, crowdedClear);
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

  #followLevel(kind: "low" | "crowded", timeMs: number, count: number, opensAt: number, clearsAt: number): void {
    const shortage = this.carry[kind];
    if (!shortage) {
      if (count <= opensAt) this.carry[kind] = { startMs: timeMs, peak: count };
    } else if (count >= clearsAt) this.#endShortage(kind, timeMs);
    else shortage.peak = Math.min(shortage.peak, count);
  }

  #leave(reason: Absence["reason"]): void {
    const { reading, outage } = this.carry;
    this.carry.absent = reason;
    if (outage) this.#endOutage(outage, outage.seenMs);
    if (!reading) return;
    this.#endShortage("low", reading.timeMs);
    this.#endShortage("crowded", reading.timeMs);
  }

  #endOutage(outage: OpenOutage, endMs: number): void {
    this.ended.push(this.#outageAlert(outage, endMs));
    this.carry.outage = null;
  }

  #endShortage(kind: "low" | "crowded", endMs: number): void {
    const shortage = this.carry[kind];
    if (shortage) this.ended.push(this.#shortageAlert(kind, shortage, endMs));
    this.carry[kind] = null;
  }

  #outageAlert({ kind, startMs, seenMs }: OpenOutage, endMs: number | null): Alert {
    return this.#alert(kind, startMs, endMs, null, Math.floor(((endMs ?? seenMs) - startMs) / MINUTE_MS));
  }

  #shortageAlert(kind: AlertKind, { startMs, peak }: OpenShortage, endMs: number | null): Alert {
    return this.#alert(kind, startMs, endMs, peak, null);
  }

  #alert(kind: AlertKind, startMs: number, endMs: number | null, peak: number | null, minutes: number | null): Alert {
    return {
      station: this.carry.station,
      kind,
      startMs,
      endMs,
      state: endMs === null ? "open" : "cleared",
      peak,
      minutes,
    };
  }
}
