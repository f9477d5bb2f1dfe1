import assert from "node:assert";
import { type Forecast, StationForecaster, type StoredForecaster } from "../../dispatch/forecast/forecaster.ts";
import type { Calendar, Day } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";
import { blockOf, numbersOf } from "../store/encoding.ts";
import type { StoredUnit } from "../store/store.ts";
import { type Storage, UnitCache, type UnitKind } from "../store/unit-cache.ts";
import type { DayReadings } from "./day-readings.ts";
import { Playback } from "./playback.ts";

type StoredForecasters = [station: string, progress: StoredForecaster["progress"]][];

/** What every station's forecaster knew at the start of a day. Nothing changes it: learning makes a new one. */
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
 * They take three times the space of a day's readings. They are still saved for every day, since looking back has to
 * learn again from the last that was saved, and a second day of that would make it too slow.
 */
const FORECASTERS: UnitKind<Forecasters, StoredForecasters> = {
  name: "forecasters",
  share: 0.05,
  compress: false,
  load: Forecasters.load,
};

/** The forecasters at the start of a day, and how far copies of them have come through its readings. */
interface DayStart {
  readonly day: Day;
  readonly forecasters: Forecasters;
  readonly playback: Playback<StationForecaster>;
}

/** What the forecasts need of the readings. */
export interface ReadingDays {
  /** The days that have readings or absences, in order. */
  days(): readonly Day[];
  readingsOn(day: Day): DayReadings;
}

/** Gives the forecast that was made at any reading. It knows nothing of what came after, however late it is asked. */
export class Forecasts {
  /** What is saved for this day and those before it is right. Null when nothing is. */
  savedThrough: Day | null;
  readonly #calendar: Calendar;
  readonly #source: ReadingDays;
  readonly #saved: UnitCache<Forecasters, StoredForecasters>;
  /** The start of the day that was last asked about, which is nearly always the one that is asked about next. */
  #latest: DayStart | null = null;

  constructor(calendar: Calendar, source: ReadingDays, storage: Storage, savedThrough: Day | null) {
    this.savedThrough = savedThrough;
    this.#calendar = calendar;
    this.#source = source;
    this.#saved = new UnitCache(FORECASTERS, storage);
  }

  /** A reading was added to this day, so all that was learnt from then on has to be learnt again. */
  forgetAfter(day: Day): void {
    if (this.#latest && this.#latest.day > day) this.#latest = null;
    if (this.savedThrough !== null) this.savedThrough = Math.min(this.savedThrough, day);
  }

  /** Nothing is saved for a day until it has a reading, however many later days are saved. */
  noteNewDay(day: Day): void {
    if (this.savedThrough !== null) this.savedThrough = Math.min(this.savedThrough, day - 1);
  }

  /** Learns one more day on the way to the start of this one. Tells whether more is left. */
  learnToward(day: Day): boolean {
    if (this.#latest?.day === day) return false;
    const days = this.#source.days().filter((other) => other < day);
    const start = this.#nearestStart(day, days);
    const [learnt, next = day] = days.filter((other) => other >= start.day);
    if (learnt === undefined) this.#latest = this.#dayStart(day, start.forecasters);
    else this.#reach(next, this.#learn(start, learnt));
    return this.#latest?.day !== day;
  }

  /** Returns what forecasts from a station's last reading up to `atMs`. `day` is the last with readings by then. */
  at(day: Day, atMs: number): (reading: Reading) => Forecast[] {
    const { forecasters, playback } = this.#startOf(day);
    const readings = this.#source.readingsOn(day).stations;
    return (reading) => {
      const own = readings.get(reading.station);
      if (own) return playback.upTo(own, atMs).forecast(reading);
      const saved = forecasters.stations.get(reading.station);
      return saved ? new StationForecaster(this.#calendar, saved).forecast(reading) : [];
    };
  }

  /** Removes what was saved for these days, which are being dropped. `kept` is the first day that stays. */
  drop(days: readonly Day[], kept: Day | undefined): void {
    // What the dropped days taught is kept, as the start of the first day that stays.
    if (kept !== undefined) this.#saved.set(kept, this.#startOf(kept).forecasters);
    else this.savedThrough = null;
    this.#latest = null;
    for (const day of days) this.#saved.remove(day);
  }

  flush(): void {
    this.#saved.flush();
  }

  /** The latest known start of a day, no later than this one. `earlier` are the days before it that have readings. */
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
    for (const own of this.#source.readingsOn(day).stations.values()) {
      stations.set(own.station, start.playback.upTo(own, Infinity).save());
    }
    return new Forecasters(stations);
  }

  #dayStart(day: Day, forecasters: Forecasters): DayStart {
    const playback = new Playback<StationForecaster>({
      start: (station) => new StationForecaster(this.#calendar, forecasters.stations.get(station)),
      play: (forecaster, entry) => entry.kind === "reading" && forecaster.learn(entry),
      skips: (forecaster, readings, index) => readings.isPassingAt(index, forecaster.nextLessonMs),
    });
    return { day, forecasters, playback };
  }
}
