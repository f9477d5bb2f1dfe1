/** A station can have several alerts at once, and a city hundreds. This file chooses which of them the lists show. */

import { entry } from "../../common/collections.ts";
import { ALERT_RULES, type Alert, type AlertKind, isFromTrips, withoutImplied } from "../../domain/alert.ts";
import type { Stations } from "../../domain/station.ts";
import type { StationStatus } from "../../monitor/protocol.ts";

export const URGENCIES = ["urgent", "atRisk", "other"] as const;
export type Urgency = (typeof URGENCIES)[number];

/** One station's row: its main alert, and the kinds of its other alerts. */
export interface AlertRow {
  readonly alert: Alert;
  readonly alsoKinds: readonly AlertKind[];
}

/** A van cannot help while one of these lasts, whatever else is true of the station. */
const isOutOfService = ({ kind, endMs }: Alert) => endMs === null && ALERT_RULES[kind].gravity === 3;

/**
 * Makes one row per station, in the order of the alerts. The main alert is the station's first, unless another one puts
 * it out of service.
 */
export function rowsOf(alerts: readonly Alert[]): AlertRow[] {
  const byStation = new Map<string, Alert[]>();
  for (const alert of withoutImplied(alerts, ({ station }) => station)) {
    entry(byStation, alert.station, () => []).push(alert);
  }
  return [...byStation.values()].flatMap((own) => {
    const alert = own.find(isOutOfService) ?? own[0];
    return alert ? { alert, alsoKinds: [...new Set(own.map(({ kind }) => kind))].filter((k) => k !== alert.kind) } : [];
  });
}

/**
 * Oldest first. A feed's first poll opens many alerts at once, and then larger stations, with more riders, go first.
 */
export function inOrderOfNeed(rows: readonly AlertRow[], stations: Stations): AlertRow[] {
  const sizeOf = ({ alert }: AlertRow) => stations.get(alert.station)?.capacity ?? 0;
  return rows.toSorted((a, b) => a.alert.startMs - b.alert.startMs || sizeOf(b) - sizeOf(a));
}

/** Whether an open alert is based on a reading that is too old to trust. */
export const isStale = (alert: Alert, status: StationStatus | undefined): boolean =>
  alert.endMs === null && !isFromTrips(alert) && status?.stock?.stale === true;

/** A fresh reading shows whether riders are being turned away. Without one, a deficit or surplus is the best sign. */
export function urgencyOf(alert: Alert, status: StationStatus | undefined): Urgency {
  if (isOutOfService(alert) || isStale(alert, status)) return "other";
  if (isFromTrips(alert)) return status?.stock?.stale === false ? "atRisk" : "urgent";
  return ALERT_RULES[alert.kind].gravity === 0 ? "urgent" : "atRisk";
}
