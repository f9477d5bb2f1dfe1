import { type Alert, type AlertLevels, type Shortage, shortagesAt } from "../../domain/alert.ts";
import { compareIds } from "../../domain/station.ts";
import type { DayReadings } from "./day-readings.ts";
import { Playback } from "./playback.ts";
import { type Carry, StationTracker } from "./station-tracker.ts";

/** Runs a tracker for every station through one day's readings, starting from the previous day's carries. */
export class DayTracking {
  readonly #playback: Playback<StationTracker>;
  readonly #carries: ReadonlyMap<string, Carry>;
  readonly #shortages: readonly Shortage[];
  readonly #inheritedCount: number;
  readonly #hasRows: (station: string) => boolean;

  /**
   * `alertsOnly` skips readings for speed. The trackers' carries and alerts stay right, but their hours and sums do
   * not. Stations that fail `hasRows` are left out, but their readings still show that the others have fallen silent.
   */
  constructor(
    private readonly before: readonly Carry[],
    private readonly readings: DayReadings,
    levels: AlertLevels,
    { alertsOnly = false, hasRows = (_station: string): boolean => true } = {},
  ) {
    const shortages = shortagesAt(levels);
    this.#shortages = shortages;
    this.#playback = new Playback<StationTracker>({
      start: (station) => this.#start(station),
      play: (tracker, entry) => tracker.observe(entry),
      skips: (tracker, own, index) =>
        alertsOnly && tracker.isCalm && own.isCalmAt(index, shortages) && own.isCalmAt(index + 1, shortages),
    });
    this.#carries = new Map(before.map((carry) => [carry.station, carry]));
    this.#hasRows = hasRows;
    this.#inheritedCount = readings.inherited.length;
  }

  /** Whether this object has the same inputs, so that it can be reused and only has to process the new readings. */
  isOf(before: readonly Carry[], readings: DayReadings): boolean {
    const isSameStart = before === this.before || before.length + this.before.length === 0;
    return isSameStart && readings === this.readings && readings.inherited.length === this.#inheritedCount;
  }

  /**
   * Every station seen so far, after the readings up to and including this time. In order of id. No station counts as
   * silent after `reachedMs`, because its readings may still be on their way.
   */
  upTo(untilMs: number, reachedMs = Infinity): StationTracker[] {
    const trackers = new Map<string, StationTracker>();
    let newestMs = -Infinity;
    for (const own of this.readings.stations.values()) {
      if (own.timeAt(0) > untilMs) continue;
      const tracker = this.#playback.upTo(own, untilMs);
      trackers.set(own.station, tracker);
      newestMs = Math.max(newestMs, tracker.carry.reading?.timeMs ?? -Infinity);
    }
    newestMs = Math.min(newestMs, reachedMs);
    const inherited = this.readings.inherited.flatMap(({ station, startMs }) => (startMs <= untilMs ? [station] : []));
    const stations = [...new Set([...this.#carries.keys(), ...trackers.keys(), ...inherited])].filter(this.#hasRows);
    if (stations.length > this.before.length) stations.sort(compareIds);
    // A silent station's next reading can only be on a later day, and so is later than `newestMs`. So if `standingAt`
    // ends an outage because of the silence, no later day can undo that.
    return stations.map((station) => (trackers.get(station) ?? this.#start(station)).standingAt(untilMs, newestMs));
  }

  #start(station: string): StationTracker {
    const inherited = this.readings.inherited.filter((outage) => outage.station === station);
    return new StationTracker(station, this.#carries.get(station), this.#shortages, inherited);
  }
}

export const alertsOf = (trackers: readonly StationTracker[]): Alert[] =>
  trackers.flatMap(({ ended, open }) => ended.concat(open));
