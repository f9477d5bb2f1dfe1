import { entry } from "../../common/collections.ts";
import { enlarged, type Texts } from "../../common/text-column.ts";
import { TextSet } from "../../common/text-set.ts";
import type { Day } from "../../domain/calendar.ts";
import { blockOf, numbersOf, type StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";

/** A set of 32-bit ids, as an array in ascending order. It takes a tenth of the memory of a `Set`. */
export type IdSet = Int32Array;

export const NO_IDS: IdSet = new Int32Array(0);

/** Returns a new set, which also has these ids. They may come in any order, and may repeat. */
export function withIds(set: IdSet, ids: Int32Array): IdSet {
  const all = new Int32Array(set.length + ids.length);
  all.set(set);
  all.set(ids, set.length);
  all.sort();
  let size = 0;
  for (let i = 0; i < all.length; i++) if (size === 0 || all[i] !== all[size - 1]) all[size++] = all[i]!;
  return size === all.length ? all : all.subarray(0, size);
}

/** The station-days, each with its number of users, in the order in which one block holds their `IdSet`s. */
export type StoredUsers = [day: Day, station: number, count: number][];

/** The exact union of the processors' user sets in one month. Each code is stored once, and the sets hold its id. */
export class MonthUsers {
  readonly #codes: TextSet;
  /** By id, a bit for each day of the month on which that user rode. */
  #daysOf: Int32Array;
  readonly #stationDays = new Map<Day, Map<number, IdSet>>();
  #memberCount = 0;

  constructor(stored: StoredUnit<StoredUsers> | null) {
    const [days, members, ...codes] = stored?.blocks ?? [];
    this.#codes = TextSet.fromPages(codes.map((page) => numbersOf(Int32Array, page)));
    this.#daysOf = numbersOf(Int32Array, days);
    const ids = numbersOf(Int32Array, members);
    for (const [day, station, count] of stored?.data ?? []) {
      this.#stationsOn(day).set(station, ids.subarray(this.#memberCount, this.#memberCount + count));
      this.#memberCount += count;
    }
  }

  get sizeBytes(): number {
    return this.#codes.sizeBytes + this.#daysOf.byteLength + 8 * this.#memberCount;
  }

  idsOf(codes: Texts): Int32Array {
    return this.#codes.idsOf(codes);
  }

  /** Returns how many users have now left the station on that day. */
  addToStation(day: Day, station: number, ids: Int32Array): number {
    const stations = this.#stationsOn(day);
    const before = stations.get(station) ?? NO_IDS;
    const users = withIds(before, ids);
    stations.set(station, users);
    this.#memberCount += users.length - before.length;
    return users.length;
  }

  /** Returns how many of these users are new to that day, and how many are new to the whole month. */
  addToDay(dayOfMonth: number, ids: Int32Array): { newToDay: number; newToMonth: number } {
    const bit = 1 << dayOfMonth;
    let newToDay = 0;
    let newToMonth = 0;
    for (const id of ids) {
      if (id >= this.#daysOf.length) this.#daysOf = enlarged(this.#daysOf, Math.ceil(1.5 * id) + 1024);
      const days = this.#daysOf[id]!;
      if (days === 0) newToMonth++;
      if ((days & bit) === 0) newToDay++;
      this.#daysOf[id] = days | bit;
    }
    return { newToDay, newToMonth };
  }

  save(): StoredUnit<StoredUsers> {
    const data: StoredUsers = [];
    const members = new Int32Array(this.#memberCount);
    let next = 0;
    for (const [day, stations] of this.#stationDays) {
      for (const [station, users] of stations) {
        data.push([day, station, users.length]);
        members.set(users, next);
        next += users.length;
      }
    }
    return { data, blocks: [this.#daysOf, members, ...this.#codes.pages].map(blockOf) };
  }

  #stationsOn(day: Day): Map<number, IdSet> {
    return entry(this.#stationDays, day, () => new Map());
  }
}

/**
 * The share of the cache is enough for Madrid's busiest month, plus the start of the next month, which its last hours
 * open. User codes are random, so compressing them would gain little.
 */
export const MONTH_USERS: UnitKind<MonthUsers, StoredUsers> = {
  name: "users",
  share: 0.25,
  compress: false,
  load: (stored) => new MonthUsers(stored),
};
