import { DAY_MS, type Day } from "../domain/calendar.ts";
import { entry } from "../domain/maps.ts";
import type { UsersPane } from "../domain/pane.ts";
import { TextSet } from "../domain/text-set.ts";
import type { UserCode } from "../domain/trip.ts";
import { IdSet } from "./id-set.ts";

/** A day's or a month's users. Those first seen in it are only counted; the few that came from another are kept. */
class Period {
  own = 0;
  readonly visitors = new IdSet();

  get size(): number {
    return this.own + this.visitors.size;
  }
}

interface DayUsers {
  readonly all: Period;
  readonly month: Period;
  readonly stations: Map<number | null, IdSet>;
}

const noIds = () => new IdSet();
const monthKey = (year: number, month: number) => year * 12 + month;

/** The union of the processors' user sets, by station-day, day and month. Exact; each code is held once. */
export class UniqueUsers {
  readonly #codes = new TextSet();
  /** By a code's id, the day on which it was first seen. */
  readonly #firstDays: (DayUsers | undefined)[][] = [];
  readonly #days = new Map<Day, DayUsers>();
  readonly #months = new Map<number, Period>();

  unite({ day, station, codes, pastMidnight }: UsersPane): void {
    const usersOn = (date: Day) => entry(this.#days, date, () => this.#open(date));
    const today = usersOn(pastMidnight ? day + 1 : day);
    const atStation = entry(usersOn(day).stations, station, noIds);
    atStation.reserve(codes.length);
    for (const id of this.#idsOf(codes)) {
      atStation.add(id);
      // In pages, because ids arrive out of order and one long array with gaps would turn into a dictionary.
      this.#firstDays[id >>> 12] ??= new Array(4096);
      const page = this.#firstDays[id >>> 12]!;
      const first = page[id & 4095];
      if (first === undefined) {
        page[id & 4095] = today;
        today.all.own++;
        today.month.own++;
      } else if (first !== today) {
        today.all.visitors.add(id);
        if (first.month !== today.month) today.month.visitors.add(id);
      }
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

  /** A replay has swapped all its codes for numbers, or none. */
  #idsOf(codes: readonly UserCode[]): Int32Array {
    return typeof codes[0] === "number" ? new Int32Array(codes as number[]) : this.#codes.idsOf(codes as string[]);
  }

  #open(day: Day): DayUsers {
    const date = new Date(day * DAY_MS);
    const month = entry(this.#months, monthKey(date.getUTCFullYear(), date.getUTCMonth() + 1), () => new Period());
    return { all: new Period(), month, stations: new Map() };
  }
}
