import { type Forecast, Forecaster, HORIZONS } from "../../dispatch/forecast/forecaster.ts";
import type { Calendar } from "../../domain/calendar.ts";
import type { Reading } from "../../domain/stock.ts";
import type { StockSeries } from "../../state/stock-series.ts";

/** Bikes and the two chances, for each horizon. */
const FIELDS = 3;
const WIDTH = HORIZONS.length * FIELDS;
const NO_FORECAST = 0xffff;
const PER_MILLE = 1000;

/**
 * The forecast that was made at each of one station's readings. Kept, because one made again for a past hour would
 * know what came after; packed, because a year of a city is six million of them.
 */
export class ForecastLog {
  readonly #series: StockSeries;
  readonly #calendar: Calendar;
  #forecaster: Forecaster;
  #packed = new Uint16Array(64 * WIDTH);
  #count = 0;
  #last: Reading | undefined;

  constructor(series: StockSeries, calendar: Calendar) {
    this.#series = series;
    this.#calendar = calendar;
    this.#forecaster = new Forecaster(calendar);
  }

  /** No further than needed, or replaying an earlier month would relearn the later one at every tick. */
  learnUpTo(index: number): void {
    const { readings } = this.#series;
    const lateOneCame = this.#count > 0 && readings[this.#count - 1] !== this.#last;
    if (lateOneCame) {
      this.#forecaster = new Forecaster(this.#calendar);
      this.#count = 0;
    }
    if (this.#packed.length <= index * WIDTH) {
      const roomier = new Uint16Array(2 * index * WIDTH);
      roomier.set(this.#packed);
      this.#packed = roomier;
    }
    for (; this.#count <= index; this.#count++) {
      this.#last = readings[this.#count]!;
      this.#store(this.#count, this.#forecaster.observe(this.#last));
    }
  }

  /** Made at the reading with this index. Empty for a closed station. */
  at(index: number): Forecast[] {
    this.learnUpTo(index);
    const packed = this.#packed;
    if (index < 0 || packed[index * WIDTH] === NO_FORECAST) return [];
    return HORIZONS.map((hours, horizon) => {
      const at = index * WIDTH + horizon * FIELDS;
      return { hours, bikes: packed[at]!, pEmpty: packed[at + 1]! / PER_MILLE, pFull: packed[at + 2]! / PER_MILLE };
    });
  }

  #store(index: number, forecasts: readonly Forecast[]): void {
    this.#packed[index * WIDTH] = NO_FORECAST;
    for (const { hours, bikes, pEmpty, pFull } of forecasts) {
      const at = index * WIDTH + HORIZONS.indexOf(hours) * FIELDS;
      this.#packed[at] = Math.min(NO_FORECAST - 1, bikes);
      this.#packed[at + 1] = Math.round(pEmpty * PER_MILLE);
      this.#packed[at + 2] = Math.round(pFull * PER_MILLE);
    }
  }
}
