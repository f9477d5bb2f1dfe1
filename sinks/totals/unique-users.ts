import { DAY_MS, type Day } from "../../domain/calendar.ts";
import { entry } from "../../domain/maps.ts";
import { TextSet } from "../../domain/text-set.ts";
import type { UserCode } from "../../domain/trip.ts";
import { IdSet } from "./id-set.ts";

const noIds = () => new IdSet();
const monthKey = (year: number, month: number) => year * 12 + month;

/** The union of the processors' user sets, by station-day, day and month. Exact; each code is held once. */
export class UniqueUsers {
  readonly #codes = new TextSet();
  readonly #days = new Map<Day, { all: IdSet; stations: Map<number | null, IdSet> }>();
  readonly #months = new Map<number, IdSet>();

  unite(day: Day, station: number | null, codes: readonly UserCode[]): void {
    const date = new Date(day * DAY_MS);
    const inMonth = entry(this.#months, monthKey(date.getUTCFullYear(), date.getUTCMonth() + 1), noIds);
    const onDay = entry(this.#days, day, () => ({ all: new IdSet(), stations: new Map() }));
    const atStation = entry(onDay.stations, station, noIds);
    for (const code of codes) {
      const id = typeof code === "number" ? code : this.#codes.idOf(code);
      if (atStation.add(id) && onDay.all.add(id)) inMonth.add(id);
    }
  }

  atStation(day: Day, station: number): number {
    return this.#days.get(day)?.stations.get(station)?.size ?? 0;
  }

  onDay(day: Day): number {
    return this.#days.get(day)?.all.size ?? 0;
  }

  inMonth(year: number, month: number): number {
    return this.#months.get(monthKey(year, month))?.size ?? 0;
  }
}
