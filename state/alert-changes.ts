import type { Alert } from "../domain/alert.ts";
import type { Day } from "../domain/calendar.ts";
import type { Totals } from "./totals.ts";

export interface AlertChange {
  /** Null for a new alert. */
  readonly before: Alert | null;
  /** Null for one that late data made vanish, as when its start moved. */
  readonly after: Alert | null;
}

const identity = ({ station, kind, startMs }: Alert) => `${kind}/${startMs}/${station}`;
const same = (a: Alert, b: Alert) =>
  a.state === b.state && a.endMs === b.endMs && a.peak === b.peak && a.minutes === b.minutes;

/** Tells one reader, each time it asks, which alerts and outages have changed since it last asked. */
export class AlertChanges {
  #version = 0;
  /** By day for trips, by station for stock. */
  readonly #told = new Map<Day | string, readonly Alert[]>();
  #openCount = 0;

  /** As of the last `take`. */
  get openCount(): number {
    return this.#openCount;
  }

  take(totals: Totals): AlertChange[] {
    const days = totals.daysSince(this.#version);
    const stock = [...totals.stock.stations.values()].filter(({ version }) => version > this.#version);
    this.#version = totals.version;
    const changes = [
      ...days.flatMap(({ day }) => this.#compare(day, totals.alertsOn(day))),
      ...stock.flatMap(({ station, alerts }) => this.#compare(station, [...alerts])),
    ];
    for (const { before, after } of changes) {
      this.#openCount += Number(after?.state === "open") - Number(before?.state === "open");
    }
    return changes;
  }

  #compare(source: Day | string, alerts: readonly Alert[]): AlertChange[] {
    const told = this.#told.get(source) ?? [];
    this.#told.set(source, alerts);
    // A station's long history stays the very same objects, which spares making a key for each.
    const byIdentity = (these: readonly Alert[], those: readonly Alert[]) =>
      new Map(these.filter((alert, i) => alert !== those[i]).map((alert) => [identity(alert), alert]));
    const [old, fresh] = [byIdentity(told, alerts), byIdentity(alerts, told)];
    return [...new Set([...old.keys(), ...fresh.keys()])]
      .map((key) => ({ before: old.get(key) ?? null, after: fresh.get(key) ?? null }))
      .filter(({ before, after }) => !before || !after || !same(before, after));
  }
}
