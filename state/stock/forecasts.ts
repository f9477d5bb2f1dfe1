import assert from "node:assert";
import type { Calendar, Day } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";
import { type Forecast, StationForecaster, type StoredForecaster } from "../../forecast/forecaster.ts";
import { blockOf, numbersOf, type StoredUnit } from "../store/store.ts";
import { type Storage, UnitCache, type UnitKind } from "../store/unit-cache.ts";
import type { DayReadings } from "./day-readings.ts";
import { Playback } from "./playback.ts";

type StoredForecasters = [station: string, progress: StoredForecaster["progress"]][];

/** The state of every station's forecaster at the start of a day. It is immutable: learning creates a new one. */
class Forecasters {
  constructor(readonly stations: ReadonlyMap<string, StoredForecaster>) {}

  static load(stored: StoredUnit<StoredForecasters> | null): Forecasters {
    const stations = stored?.data.map(
      ([station, progress], place) =>
        [station, { progress, habits: numbersOf(Float64Array, stored.blocks[place]) }] as const,
    );
    return new Forecasters(new Map(stations));
  }

  get sizeBytes(): number {
    return 1000 + 3500 * this.stations.size;
  }

  save(): StoredUnit<StoredForecasters> {
    return {
      data: Array.from(this.stations, ([station, { progress }]) => [station, progress]),
      blocks: Array.from(this.stations.values(), ({ habits }) => blockOf(habits)),
    };
  }
}

/**
 * The forecasters take three times the space of a day's readings. We still save them for every day. A question about
 * the past must learn again from the last saved day, and learning more than one day would be too slow.
 */
const FORECASTERS: UnitKind<Forecasters, StoredForecasters> = {
  name: "forecasters",
  share: 0.05,
  compress: false,
  load: Forecasters.load,
};

/** The forecasters at the start of a day, and a playback that runs copies of them through that day's readings. */
interface DayStart {
  readonly day: Day;
  readonly forecasters: Forecasters;
  readonly playback: Playback<StationForecaster>;
}

/** What the forecasts need of the readings. */
export interface ReadingDays {
  /** The days that have readings or absences, in order. */
  readonly days: readonly { readonly day: Day }[];
  readingsOn(day: Day): DayReadings;
}

/** Gives the forecast as it was at any reading. A forecast never uses later readings, however late it is requested. */
export class Forecasts {
  readonly #saved: UnitCache<Forecasters, StoredForecasters>;
  /** The start of the day that was last requested. The next request is nearly always for the same day. */
  #latest: DayStart | null = null;

  constructor(
    private readonly calendar: Calendar,
    private readonly source: ReadingDays,
    storage: Storage,
    /** The saved forecasters are valid for this day and all earlier days. Null if none are valid. */
    public savedThrough: Day | null,
  ) {
    this.#saved = new UnitCache(FORECASTERS, storage);
  }

  /** Call it when a reading is added to this day. Everything that was learnt from that day on must be learnt again. */
  forgetAfter(day: Day): void {
    if (this.#latest && this.#latest.day > day) this.#latest = null;
    if (this.savedThrough !== null) this.savedThrough = Math.min(this.savedThrough, day);
  }

  /** Call it when a day gets its first reading. Nothing is saved for that day yet, even if later days are saved. */
  noteNewDay(day: Day): void {
    if (this.savedThrough !== null) this.savedThrough = Math.min(this.savedThrough, day - 1);
  }

  /** Learns one more day on the way to the start of `day`. Returns whether more days are left to learn. */
  learnToward(day: Day): boolean {
    if (this.#latest?.day === day) return false;
    const days = this.source.days.map((other) => other.day).filter((other) => other < day);
    const start = this.#nearestStart(day, days);
    const [learnt, next = day] = days.filter((other) => other >= start.day);
    if (learnt === undefined) this.#latest = this.#dayStart(day, start.forecasters);
    else this.#reach(next, this.#learn(start, learnt));
    return this.#latest?.day !== day;
  }

  /**
   * Returns a function that forecasts from a station's last reading up to `atMs`. `day` is the last day that has
   * readings by that time.
   */
  at(day: Day, atMs: number): (reading: Reading) => Forecast[] {
    const { forecasters, playback } = this.#startOf(day);
    const readings = this.source.readingsOn(day).stations;
    return (reading) => {
      const own = readings.get(reading.station);
      if (own) return playback.upTo(own, atMs).forecast(reading);
      const saved = forecasters.stations.get(reading.station);
      return saved ? new StationForecaster(this.calendar, saved).forecast(reading) : [];
    };
  }

  /** Removes what was saved for these days, which are being dropped. `kept` is the first day that stays. */
  drop(days: readonly Day[], kept: Day | undefined): void {
    // Keep what was learnt from the dropped days, as the start of the first day that stays.
    if (kept !== undefined) this.#saved.set(kept, this.#startOf(kept).forecasters);
    else this.savedThrough = null;
    this.#latest = null;
    for (const day of days) this.#saved.remove(day);
  }

  flush(): void {
    this.#saved.flush();
  }

  /** The latest known day start that is not after `day`. `earlier` lists the days before `day` that have readings. */
  #nearestStart(day: Day, earlier: readonly Day[]): DayStart {
    const saved = [...earlier, day].findLast((other) => other <= (this.savedThrough ?? -Infinity)) ?? earlier[0] ?? day;
    const latest = this.#latest;
    if (latest && latest.day <= day && latest.day >= saved) return latest;
    return this.#dayStart(saved, this.#saved.get(saved));
  }

  #reach(day: Day, forecasters: Forecasters): void {
    this.#latest = this.#dayStart(day, forecasters);
    if (day <= (this.savedThrough ?? -Infinity)) return;
    this.#saved.set(day, forecasters);
    this.savedThrough = day;
  }

  #startOf(day: Day): DayStart {
    while (this.learnToward(day));
    assert(this.#latest, "learning has ended without reaching its day");
    return this.#latest;
  }

  #learn(start: DayStart, day: Day): Forecasters {
    const stations = new Map(start.forecasters.stations);
    for (const own of this.source.readingsOn(day).stations.values()) {
      stations.set(own.station, start.playback.upTo(own, Infinity).save());
    }
    return new Forecasters(stations);
  }

  #dayStart(day: Day, forecasters: Forecasters): DayStart {
    const playback = new Playback<StationForecaster>({
      start: (station) => new StationForecaster(this.calendar, forecasters.stations.get(station)),
      play: (forecaster, entry) => entry.kind === "reading" && forecaster.learn(entry),
      skips: (forecaster, readings, index) => readings.isPassingAt(index, forecaster.nextLessonMs),
    });
    return { day, forecasters, playback };
  }
}
