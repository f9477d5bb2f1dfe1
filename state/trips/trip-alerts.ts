/** The `deficit` and `surplus` alerts: those of the hours that have ended, and the early ones of the hour in progress. */

import type { Alert } from "../../domain/alert.ts";
import { type Day, HOUR_MS, hourStartMs } from "../../domain/calendar.ts";
import { compareIds } from "../../domain/station.ts";
import { AlertDay, type StoredAlerts } from "../alert-day.ts";
import type { HistoryContext } from "../day-index.ts";
import { deficitAlerts, eachRunningDeficit, type Hours, type PassedMs } from "../running-deficit.ts";
import { UnitCache, type UnitKind } from "../store/unit-cache.ts";

const TRIP_ALERTS: UnitKind<AlertDay, StoredAlerts> = {
  name: "trip-alerts",
  share: 0.05,
  compress: true,
  load: (stored) => AlertDay.load(stored?.data),
};

/** A running deficit that was seen at the level within an hour: when it was first seen so, and at its largest. */
type Reached = [startMs: number, station: number, firstDeficit: number, peak: number];

const reachedUnit = (all: Reached[]) => ({
  all,
  sizeBytes: 100 * (1 + all.length),
  save: () => ({ data: all, blocks: [] }),
});

const REACHED: UnitKind<ReturnType<typeof reachedUnit>, Reached[]> = {
  name: "reached",
  share: 0.02,
  compress: true,
  load: (stored) => reachedUnit(stored?.data ?? []),
};

const byStart = (a: Alert, b: Alert) => a.startMs - b.startMs || compareIds(a.station, b.station);

export class TripAlerts {
  readonly #alerts;
  readonly #reached;

  constructor(
    private readonly context: HistoryContext,
    public level: number,
  ) {
    this.#alerts = new UnitCache(TRIP_ALERTS, context.storage);
    this.#reached = new UnitCache(REACHED, context.storage);
  }

  flush(): void {
    for (const units of [this.#alerts, this.#reached]) units.flush();
  }

  remove(day: Day): void {
    for (const units of [this.#alerts, this.#reached]) units.remove(day);
  }

  /**
   * Notes the stations that are at the level in their hour in progress. The sums of an hour cannot show later that they
   * were, so this runs as the panes are folded. The same panes then give the same notes after any restart, and an early
   * alert cannot flap.
   */
  noteReached(day: Day, hours: Hours): void {
    const presentMs = (station: number) => hourStartMs(this.context.clock.passedMs(day, station));
    const visit = (startMs: number, station: number, deficit: number) => {
      const isSame = ([ms, key, first]: Reached) => ms === startMs && key === station && first * deficit > 0;
      this.#reached.update(day, 1, ({ all }) => {
        const known = all.findLast(isSame);
        if (known) known[3] = Math.max(known[3], Math.abs(deficit));
        else all.push([startMs, station, deficit, Math.abs(deficit)]);
      });
    };
    eachRunningDeficit(
      hours,
      (station) => presentMs(station) + HOUR_MS,
      (startMs, { station }, deficit) => {
        if (Math.abs(deficit) >= this.level && startMs === presentMs(station)) visit(startMs, station, deficit);
      },
    );
  }

  /** The day's alerts as they were last judged. */
  known(day: Day): AlertDay {
    return this.#alerts.get(day);
  }

  /** Judges the day again, and marks what has changed with this version. */
  judge(day: Day, hours: Hours, version: number): AlertDay {
    const { calendar, clock, stationKeys } = this.context;
    const known = this.known(day);
    const midnightMs = calendar.startOf(day + 1);
    const passedMs = (station: number) => clock.passedMs(day, station);
    const { alerts } = this.at(day, hours, midnightMs, passedMs);
    // Another replay may pass through this day again. A station's alerts then stay until the last one's end is passed.
    const waiting = known.alerts.filter(
      ({ station, endMs }) =>
        endMs !== null && Math.min(endMs + HOUR_MS, midnightMs) > passedMs(stationKeys.keyOf(station)),
    );
    const stations = new Set(waiting.map(({ station }) => station));
    const isWaiting = ({ station }: Alert) => stations.has(station);
    const all = [...alerts.filter((alert) => !isWaiting(alert)), ...known.alerts.filter(isWaiting)];
    if (waiting.length > 0) all.sort(byStart);
    const revised = known.revised(all, version, -Infinity);
    this.#alerts.set(day, revised);
    return revised;
  }

  /** The alerts by the time that each station has passed, and the early ones whose hour ended below the level. */
  at(day: Day, hours: Hours, midnightMs: number, passedMs: PassedMs): { alerts: Alert[]; recovered: Alert[] } {
    const { clock, stationKeys } = this.context;
    const alerts = deficitAlerts(hours, midnightMs, this.level, passedMs, stationKeys);
    const [early, recovered]: [Alert[], Alert[]] = [[], []];
    for (const [startMs, key, firstDeficit, peak] of this.#reached.get(day).all) {
      const [station, kind] = [String(stationKeys.idOf(key)), firstDeficit > 0 ? "deficit" : "surplus"] as const;
      const covers = (alert: Alert) =>
        alert.station === station &&
        alert.kind === kind &&
        alert.startMs <= startMs &&
        (alert.endMs ?? Infinity) >= startMs;
      if (peak < this.level || alerts.some(covers)) continue;
      // The level may have been raised since.
      const firstPeak = Math.max(this.level, Math.abs(firstDeficit));
      const alert = { station, kind, startMs, peak, firstPeak, minutes: null };
      const endMs = startMs + HOUR_MS;
      if (passedMs(key) >= endMs) recovered.push({ ...alert, endMs, state: "cleared" });
      // The moment at which the level was reached is not kept, so only the present can show the alert.
      else if (passedMs(key) >= startMs && clock.passedMs(day, key) < endMs)
        early.push({ ...alert, endMs: null, state: "open", isEarly: true });
    }
    return { alerts: early.length === 0 ? alerts : [...alerts, ...early].sort(byStart), recovered };
  }
}
