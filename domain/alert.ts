export const OUTAGE_KINDS = ["closed", "empty", "no_returns", "full"] as const;

/** `deficit` and `surplus` come from trips; `low`, `crowded` and the outages come from stock readings. */
export type AlertKind = "deficit" | "surplus" | "low" | "crowded" | (typeof OUTAGE_KINDS)[number];

/** What a notice can tell of, most urgent first. `feed` is a feed that is down or frozen. */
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
  /** From trips: the start of the hour at whose end the level was reached. From stock: a reading's time. */
  readonly startMs: number;
  /** Told like the start; local midnight when lapsed; null while open. */
  readonly endMs: number | null;
  readonly state: "open" | "cleared" | "lapsed";
  /** The largest running deficit or surplus, or the fewest bikes or free docks. Null for an outage. */
  readonly peak: number | null;
  /** For an outage: its whole minutes, up to its end or else the last reading. */
  readonly minutes: number | null;
}

export const identityOf = ({ station, kind, startMs }: Pick<Alert, "station" | "kind" | "startMs">): string =>
  `${kind}/${startMs}/${station}`;

export const isOutage = (alert: Alert): boolean => (OUTAGE_KINDS as readonly string[]).includes(alert.kind);

export const isFromTrips = ({ kind }: Alert): boolean => kind === "deficit" || kind === "surplus";

/** Nobody needs to read that an empty station is also low on bikes. Only alerts of one subject imply each other. */
export function withoutImplied<Told extends { readonly kind: NoticeKind }>(
  alerts: readonly Told[],
  subjectOf: (alert: Told) => string,
): Told[] {
  const told = new Set(alerts.map((alert) => `${alert.kind}/${subjectOf(alert)}`));
  const graver: Partial<Record<NoticeKind, NoticeKind>> = { low: "empty", crowded: "full" };
  return alerts.filter((alert) => !told.has(`${graver[alert.kind]}/${subjectOf(alert)}`));
}

export interface AlertLevels {
  /** The running deficit or surplus that opens an alert. It clears at half. */
  readonly alertAt: number;
  /** Bikes: `low` opens at this many or fewer… */
  readonly lowAt: number;
  /** …and clears at this many or more. */
  readonly lowClear: number;
  /** The same for free docks. */
  readonly crowdedAt: number;
  readonly crowdedClear: number;
}

export const DEFAULT_LEVELS: AlertLevels = { alertAt: 20, lowAt: 2, lowClear: 5, crowdedAt: 2, crowdedClear: 5 };
