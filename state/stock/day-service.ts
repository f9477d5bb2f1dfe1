import { type Alert, isOutage, OUTAGE_KINDS } from "../../domain/alert.ts";
import { HOUR_MS } from "../../domain/calendar.ts";
import { LONGEST_OF_EACH_KIND } from "../../domain/service.ts";
import { compareIds } from "../../domain/station.ts";
import { blockOf, numbersOf, type StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";
import type { Carry, StationTracker } from "./station-tracker.ts";

const KINDS = ["observed", ...OUTAGE_KINDS] as const;
/**
 * A row has one of two forms: a kind's index in `KINDS` with a start and an end in seconds, or `RENTALS` with an hour
 * and a count.
 */
const FIELDS = 3;
const RENTALS = -1;

/** A period in which a station was observed, or was in an outage. */
export interface Stretch {
  readonly kind: (typeof KINDS)[number];
  readonly fromMs: number;
  readonly toMs: number;
}

export interface StationDayService {
  readonly station: string;
  readonly stretches: readonly Stretch[];
  readonly rentals: readonly (readonly [hourMs: number, count: number])[];
}

export interface StoredService {
  /** The start of the day's first hour. The times in the rows are relative to it. */
  readonly originMs: number;
  /** Each station's id and its number of rows. */
  readonly stations: readonly (readonly [string, number])[];
  /** The longest of the outages that were seen to end on this day. */
  readonly longest: readonly Alert[];
}

/**
 * What one day's readings add to the service figures. It is much smaller than the readings. It says nothing about
 * neighbours, so a new station or another catalogue changes nothing that is stored.
 *
 * The time between two readings belongs to the day of the later reading, so a stretch may begin on the day before.
 */
export class DayService {
  constructor(
    readonly shape: StoredService,
    private readonly rows: Int32Array,
  ) {}

  /** Builds it from the trackers at the end of the day, and from the previous day's carries. */
  static of(trackers: readonly StationTracker[], before: readonly Carry[], originMs: number): DayService {
    const carried = new Map(before.map(({ station, outage }) => [station, outage]));
    const rows: number[] = [];
    const addStretch = (kind: string, fromMs: number, toMs: number) => {
      const place = (KINDS as readonly string[]).indexOf(kind);
      if (toMs > fromMs) rows.push(place, (fromMs - originMs) / 1000, (toMs - originMs) / 1000);
    };
    const stations = trackers.map(({ carry: { station, outage }, observed, rentals, ended, open }) => {
      const first = rows.length;
      for (const [fromMs, toMs] of observed) addStretch("observed", fromMs, toMs);
      for (const [hourMs, count] of rentals) rows.push(RENTALS, (hourMs - originMs) / HOUR_MS, count);
      const old = carried.get(station);
      for (const { kind, startMs, endMs } of ended.concat(open).filter(isOutage)) {
        const goesOn = old?.kind === kind && old.startMs === startMs;
        addStretch(kind, goesOn ? old.seenMs : startMs, endMs ?? outage?.seenMs ?? startMs);
      }
      return [station, (rows.length - first) / FIELDS] as const;
    });
    const longest = longestOf(trackers.flatMap(({ ended }) => ended));
    return new DayService({ originMs, stations, longest }, Int32Array.from(rows));
  }

  get sizeBytes(): number {
    return 10_000 + 100 * this.shape.stations.length + this.rows.byteLength;
  }

  save(): StoredUnit<StoredService> {
    return { data: this.shape, blocks: [blockOf(this.rows)] };
  }

  *stations(): Generator<StationDayService> {
    const { originMs } = this.shape;
    const { rows } = this;
    let at = 0;
    for (const [station, rowCount] of this.shape.stations) {
      const stretches: Stretch[] = [];
      const rentals: [number, number][] = [];
      for (const end = at + rowCount * FIELDS; at < end; at += FIELDS) {
        const [place, first, second] = [rows[at]!, rows[at + 1]!, rows[at + 2]!];
        if (place === RENTALS) rentals.push([originMs + first * HOUR_MS, second]);
        else stretches.push({ kind: KINDS[place]!, fromMs: originMs + 1000 * first, toMs: originMs + 1000 * second });
      }
      yield { station, stretches, rentals };
    }
  }
}

export const DAY_SERVICE: UnitKind<DayService, StoredService> = {
  name: "stock-service",
  share: 0.05,
  compress: true,
  load: (stored) =>
    new DayService(
      stored?.data ?? { originMs: 0, stations: [], longest: [] },
      numbersOf(Int32Array, stored?.blocks[0]),
    ),
};

const longestFirst = (a: Alert, b: Alert): number =>
  (b.minutes ?? 0) - (a.minutes ?? 0) || a.startMs - b.startMs || compareIds(a.station, b.station);

/** The longest outages of each kind among these alerts, longest first. Outages under a minute are left out. */
export const longestOf = (alerts: readonly Alert[]): Alert[] =>
  OUTAGE_KINDS.flatMap((wanted) =>
    alerts
      .filter(({ kind, minutes }) => kind === wanted && minutes)
      .sort(longestFirst)
      .slice(0, LONGEST_OF_EACH_KIND),
  ).sort(longestFirst);
