import assert from "node:assert";
import { type Forecast, StationForecaster, type StoredForecaster } from "../../dispatch/forecast/forecaster.ts";
import type { Calendar, Day } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";
import { blockOf, numbersOf } from "../store/encoding.ts";
import type { StoredUnit } from "../store/store.ts";
import { type Storage, UnitCache } from "../store/unit-cache.ts";
import type { DayReadings } from "./day-readings.ts";
import { Playback, type Player } from "./playback.ts";

/**
 * The forecasters are saved at the start of each period of this many days. They take three times the space of a day's
 * readings, and a longer period makes looking back slower, since that learns again from the period's start.
 */
const PERIOD_DAYS = 2;
const periodOf = (day: Day) => Math.floor(day / PERIOD_DAYS);

type StoredForecasters = [station: string, progress: StoredForecaster["progress"]][];

/** Every station's forecaster at the start of a day. Nothing changes it: learning makes a new one. */
class Forecasters {
  constructor(readonly stations: ReadonlyMap<string, StationForecaster>) {}

  get sizeBytes(): number {
    return 1000 + 3500 * this.stations.size;
  }

  save(): StoredUnit<StoredForecasters> {
    const saved = [...this.stations].map(([station, forecaster]) => ({ station, ...forecaster.save() }));
    return {
      data: saved.map(({ station, progress }) => [station, progress]),
      blocks: saved.map(({ habits }) => blockOf(habits)),
    };
  }
}

interface Learner extends Player {
  readonly forecaster: StationForecaster;
}

/** The forecasters at the start of a day, and how far copies of them have come through its readings. */
interface DayStart {
  readonly day: Day;
  readonly forecasters: Forecasters;
  readonly playback: Playback<Learner>;
}

/** What the forecasts need of the readings. */
export interface ReadingDays {
  /** The days that have readings or absences, in order. */
  days(): readonly Day[];
  readingsOn(day: Day): DayReadings;
}

/** Gives the forecast that was made at any reading. It knows nothing of what came after, however late it is asked. */
export class Forecasts {
  /** What is saved for this period and those before it is right. Null when nothing is. */
  savedThrough: number | null;
  readonly #calendar: Calendar;
  readonly #source: ReadingDays;
  readonly #saved: UnitCache<Forecasters, StoredForecasters>;
  /** The start of the day that was last asked about, which is nearly always the one that is asked about next. */
  #latest: DayStart | null = null;

  constructor(calendar: Calendar, source: ReadingDays, storage: Storage, savedThrough: number | null) {
    this.savedThrough = savedThrough;
    this.#calendar = calendar;
    this.#source = source;
    const load = (stored: StoredUnit<StoredForecasters> | null) => {
      const restored = stored?.data.map(([station, progress], place) => {
        const habits = numbersOf(Float64Array, stored.blocks[place]);
        return [station, new StationForecaster(calendar, { progress, habits })] as const;
      });
      return new Forecasters(new Map(restored));
    };
    this.#saved = new UnitCache({ name: "forecasters", share: 0.05, compress: false, load }, storage);
  }

  /** A reading was added to this day, so all that was learnt from then on has to be learnt again. */
  forgetAfter(day: Day): void {
    if (this.#latest && this.#latest.day > day) this.#latest = null;
    if (this.savedThrough !== null) this.savedThrough = Math.min(this.savedThrough, periodOf(day));
  }

  /** Nothing is saved for a period until it has a day, however many later periods are saved. */
  noteNewDay(day: Day, isKnown: (day: Day) => boolean): void {
    const period = periodOf(day);
    const days = Array.from({ length: PERIOD_DAYS }, (_, place) => period * PERIOD_DAYS + place);
    if (this.savedThrough !== null && !days.some(isKnown)) this.savedThrough = Math.min(this.savedThrough, period - 1);
  }

  /** Learns one more day on the way to the start of this one. Tells whether more is left. */
  learnToward(day: Day): boolean {
    if (this.#latest?.day === day) return false;
    const days = this.#source.days().filter((other) => other < day);
    const start = this.#nearestStart(day, days);
    const [learnt, next = day] = days.filter((other) => other >= start.day);
    if (learnt === undefined) this.#latest = this.#dayStart(day, start.forecasters);
    else this.#reach(next, periodOf(next) > periodOf(learnt), this.#learn(start, learnt));
    return this.#latest?.day !== day;
  }

  /** Returns what forecasts from a station's last reading up to `atMs`. `day` is the last with readings by then. */
  at(day: Day, atMs: number): (reading: Reading) => Forecast[] {
    const { forecasters, playback } = this.#startOf(day);
    const readings = this.#source.readingsOn(day).stations;
    return (reading) => {
      const own = readings.get(reading.station);
      return (
        (own ? playback.upTo(own, atMs).forecaster : forecasters.stations.get(reading.station))?.forecast(reading) ?? []
      );
    };
  }

  /** Removes what was saved for these days, which are being dropped. `kept` is the first day that stays. */
  drop(days: readonly Day[], kept: Day | undefined): void {
    if (kept !== undefined) {
      // What the dropped days taught is kept, as the start of the first period that stays.
      this.#saved.set(periodOf(kept), this.#startOf(kept).forecasters);
    } else this.savedThrough = null;
    this.#latest = null;
    for (const period of new Set(days.map(periodOf))) if (period !== periodOf(kept ?? NaN)) this.#saved.remove(period);
  }

  flush(): void {
    this.#saved.flush();
  }

  /** The latest known start of a day, no later than this one. `earlier` are the days before it that have readings. */
  #nearestStart(day: Day, earlier: readonly Day[]): DayStart {
    const first = periodOf(earlier[0] ?? day);
    const periods = [...earlier, day].map(periodOf);
    const period = periods.findLast((other) => other <= (this.savedThrough ?? -Infinity)) ?? first;
    const latest = this.#latest;
    if (latest && latest.day <= day && latest.day >= period * PERIOD_DAYS) return latest;
    return this.#dayStart(period * PERIOD_DAYS, this.#saved.get(period));
  }

  #reach(day: Day, startsPeriod: boolean, forecasters: Forecasters): void {
    this.#latest = this.#dayStart(day, forecasters);
    if (!startsPeriod || periodOf(day) <= (this.savedThrough ?? -Infinity)) return;
    this.#saved.set(periodOf(day), forecasters);
    this.savedThrough = periodOf(day);
  }

  #startOf(day: Day): DayStart {
    while (this.learnToward(day));
    assert(this.#latest, "learning has ended without reaching its day");
    return this.#latest;
  }

  #learn(start: DayStart, day: Day): Forecasters {
    const stations = new Map(start.forecasters.stations);
    for (const own of this.#source.readingsOn(day).stations.values()) {
      stations.set(own.station, start.playback.upTo(own, Infinity).forecaster);
    }
    return new Forecasters(stations);
  }

  #dayStart(day: Day, forecasters: Forecasters): DayStart {
    const playback = new Playback((station): Learner => {
      const forecaster = new StationForecaster(this.#calendar, forecasters.stations.get(station)?.save());
      return { forecaster, observe: (entry) => entry.kind === "reading" && forecaster.learn(entry) };
    });
    return { day, forecasters, playback };
  }
}
