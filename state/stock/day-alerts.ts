import { entry } from "../../common/collections.ts";
import { type Alert, isOutage } from "../../domain/alert.ts";
import type { Day } from "../../domain/calendar.ts";
import { AlertDay, type StoredAlerts } from "../alert-day.ts";
import type { StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";
import type { StationService } from "../totals.ts";
import type { Carry } from "./station-tracker.ts";

export interface StoredDayAlerts {
  readonly alerts: StoredAlerts;
  readonly carries: readonly Carry[];
  readonly observedMs: readonly number[];
}

/** The alerts and carries that result from a day's readings and from the previous day's carries. */
export class DayAlerts {
  constructor(
    readonly day: Day,
    /** The alerts that were seen to end on this day, and the alerts that are open at its end. Ordered by station. */
    readonly found: AlertDay,
    /** The carry of every station seen so far, in order of id. */
    readonly carries: readonly Carry[],
    /** For each carry, how long its station was observed on this day. */
    readonly observedMs: readonly number[],
  ) {}

  get sizeBytes(): number {
    return this.found.sizeBytes + 400 * this.carries.length;
  }

  get endedOutages(): Alert[] {
    return this.found.alerts.filter((alert) => alert.endMs !== null && isOutage(alert));
  }

  get open(): Alert[] {
    return this.found.alerts.filter(({ endMs }) => endMs === null);
  }

  save(): StoredUnit<StoredDayAlerts> {
    return { data: { alerts: this.found.save().data, carries: this.carries, observedMs: this.observedMs }, blocks: [] };
  }
}

export const DAY_ALERTS: UnitKind<DayAlerts, StoredDayAlerts> = {
  name: "stock-alerts",
  share: 0.1,
  compress: true,
  load: (stored, day) =>
    new DayAlerts(day, AlertDay.load(stored?.data.alerts), stored?.data.carries ?? [], stored?.data.observedMs ?? []),
};

type Sums = { -readonly [Field in keyof StationService]: StationService[Field] };

const noSums = (station: string): Sums => ({ station, observedMs: 0, outageMs: {}, outages: {} });

/** Each station's observed time and ended outages over all days, kept up to date so that no day has to be loaded. */
export class ServiceSums {
  readonly #stations: Map<string, Sums>;

  constructor(saved: readonly StationService[] = []) {
    this.#stations = new Map(saved.map((sums) => [sums.station, { ...sums }]));
  }

  save(): StationService[] {
    return [...this.#stations.values()];
  }

  /** A sign of -1 subtracts a day that was added before. */
  add(day: DayAlerts, sign: 1 | -1): void {
    for (const [place, { station }] of day.carries.entries()) {
      entry(this.#stations, station, noSums).observedMs += sign * (day.observedMs[place] ?? 0);
    }
    for (const outage of day.endedOutages) {
      addOutage(entry(this.#stations, outage.station, noSums), outage, outage.endMs ?? outage.startMs, sign);
    }
  }

  /** The sums plus the outages that are open on the last day. In order of id, without stations that have no reading. */
  upTo(last: DayAlerts): StationService[] {
    return last.carries.flatMap(({ station, reading, outage }) => {
      const sums = structuredClone(this.#stations.get(station) ?? noSums(station));
      if (outage) addOutage(sums, outage, outage.seenMs, 1);
      return reading ? [sums] : [];
    });
  }
}

function addOutage(sums: Sums, { kind, startMs }: Pick<Alert, "kind" | "startMs">, toMs: number, sign: number): void {
  sums.outageMs[kind] = (sums.outageMs[kind] ?? 0) + sign * (toMs - startMs);
  sums.outages[kind] = (sums.outages[kind] ?? 0) + sign;
}
