import { type Alert, isOutage } from "../../domain/alert.ts";
import type { Day } from "../../domain/calendar.ts";
import { AlertDay, type StoredAlerts } from "../alert-day.ts";
import type { StoredUnit } from "../store/store.ts";
import type { UnitKind } from "../store/unit-cache.ts";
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
