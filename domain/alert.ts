export const OUTAGE_KINDS = ["closed", "empty", "no_returns", "full"] as const;

/** `deficit` and `surplus` come from trips; `low`, `crowded` and the outages come from stock readings. */
export type AlertKind = "deficit" | "surplus" | "low" | "crowded" | (typeof OUTAGE_KINDS)[number];

/** The subjects that a notice can have, most urgent first. `feed` means that a feed is down or frozen. */
export const NOTICE_KINDS = [
  "feed",
  "empty",
  "full",
  "no_returns",
  "closed",
  "deficit",
  "surplus",
  "low",
  "crowded",
] as const;
export type NoticeKind = (typeof NOTICE_KINDS)[number];

/** A stretch of time in which a station needed attention. Station, kind and start identify it. */
export interface Alert {
  readonly station: string;
  readonly kind: AlertKind;
  /** For an alert from trips, the start of the hour at whose end the level was reached. For stock, a reading's time. */
  readonly startMs: number;
  /** Given in the same way as `startMs`. It is local midnight if the alert lapsed, and null while the alert is open. */
  readonly endMs: number | null;
  readonly state: "open" | "cleared" | "lapsed";
  /** The largest running deficit or surplus, or the fewest bikes or free docks. Null for an outage. */
  readonly peak: number | null;
  /** An outage's length in whole minutes. While the outage is open, the length runs up to the last reading. */
  readonly minutes: number | null;
}

export const identityOf = ({ station, kind, startMs }: Pick<Alert, "station" | "kind" | "startMs">): string =>
  `${kind}/${startMs}/${station}`;

export const isOutage = (alert: Alert): boolean => (OUTAGE_KINDS as readonly string[]).includes(alert.kind);

export const isFromTrips = ({ kind }: Alert): boolean => kind === "deficit" || kind === "surplus";

/**
 * Drops a `low` alert if the same subject is also `empty`, and a `crowded` alert if it is also `full`, because the
 * milder alert then adds nothing. `subjectOf` says what an alert is about, such as its station.
 */
export function withoutImplied<Told extends { readonly kind: NoticeKind }>(
  alerts: readonly Told[],
  subjectOf: (alert: Told) => string,
): Told[] {
  const told = new Set(alerts.map((alert) => `${alert.kind}/${subjectOf(alert)}`));
  const graver: Partial<Record<NoticeKind, NoticeKind>> = { low: "empty", crowded: "full" };
  return alerts.filter((alert) => !told.has(`${graver[alert.kind]}/${subjectOf(alert)}`));
}

export interface AlertLevels {
  /** The running deficit or surplus that opens an alert. The alert clears at half of this level. */
  readonly alertAt: number;
  /** A `low` alert opens at this many bikes or fewer. */
  readonly lowAt: number;
  /** A `low` alert clears at this many bikes or more. */
  readonly lowClear: number;
  /** The same two levels for a `crowded` alert, counted in free docks. */
  readonly crowdedAt: number;
  readonly crowdedClear: number;
}

export const DEFAULT_LEVELS: AlertLevels = { alertAt: 20, lowAt: 2, lowClear: 5, crowdedAt: 2, crowdedClear: 5 };
