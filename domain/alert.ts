import type { Reading } from "./stock.ts";

/** Stores number the outages in this order. */
export const OUTAGE_KINDS = ["closed", "empty", "no_returns", "full"] as const;

/** An alert that opens when one count of a reading falls to a level, and clears when it rises to another. */
interface ShortageRule<Level> {
  readonly count: keyof Pick<Reading, "bikes" | "freeDocks" | "ebikes" | "disabledBikes">;
  readonly opensAt: Level;
  readonly clearsAt: Level;
}

type AlertRule = {
  /** At 0, riders are being turned away. At 1 and 2, they soon will be. At 3, a van cannot help. */
  readonly gravity: 0 | 1 | 2 | 3;
  /** A graver alert, beside which this one adds nothing. */
  readonly impliedBy?: (typeof OUTAGE_KINDS)[number];
} & ({ readonly is: "outage" | "imbalance" } | ({ readonly is: "shortage" } & ShortageRule<keyof AlertLevels>));

/**
 * Every kind of alert, in the order in which a notice lists them. An outage lasts while a station's readings have the
 * state of that name. An imbalance comes from trips.
 */
const RULES = {
  empty: { is: "outage", gravity: 0 },
  full: { is: "outage", gravity: 0 },
  no_returns: { is: "outage", gravity: 3 },
  closed: { is: "outage", gravity: 3 },
  deficit: { is: "imbalance", gravity: 1 },
  surplus: { is: "imbalance", gravity: 1 },
  low: { is: "shortage", gravity: 2, impliedBy: "empty", count: "bikes", opensAt: "lowAt", clearsAt: "lowClear" },
  crowded: {
    is: "shortage",
    gravity: 2,
    impliedBy: "full",
    count: "freeDocks",
    opensAt: "crowdedAt",
    clearsAt: "crowdedClear",
  },
} as const satisfies Record<string, AlertRule>;

export type AlertKind = keyof typeof RULES;
export type ShortageKind = {
  [Kind in AlertKind]: (typeof RULES)[Kind] extends { is: "shortage" } ? Kind : never;
}[AlertKind];

export const ALERT_RULES: Readonly<Record<AlertKind, AlertRule>> = RULES;
const ALERT_KINDS = Object.keys(RULES) as AlertKind[];

/** The subjects that a notice can have, most urgent first. `feed` means that a feed is down or frozen. */
export const NOTICE_KINDS = ["feed", ...ALERT_KINDS] as const;
export type NoticeKind = (typeof NOTICE_KINDS)[number];

export type Shortage = ShortageRule<number> & { readonly kind: ShortageKind };

/** The rules of the shortages, with the values of their levels. */
export const shortagesAt = (levels: AlertLevels): Shortage[] =>
  ALERT_KINDS.filter((kind): kind is ShortageKind => RULES[kind].is === "shortage").map((kind) => {
    const { count, opensAt, clearsAt } = RULES[kind];
    return { kind, count, opensAt: levels[opensAt], clearsAt: levels[clearsAt] };
  });

export const opens = ({ opensAt }: Shortage, count: number): boolean => count <= opensAt;

/** A stretch of time in which a station needed attention. Station, kind and start identify it. */
export interface Alert {
  readonly station: string;
  readonly kind: AlertKind;
  /** For an alert from trips, the start of the hour in which the level was reached. For stock, a reading's time. */
  readonly startMs: number;
  /** Given in the same way as `startMs`. It is local midnight if the alert lapsed, and null while the alert is open. */
  readonly endMs: number | null;
  readonly state: "open" | "cleared" | "lapsed";
  /** The largest running deficit or surplus, or the fewest bikes or free docks. Null for an outage. */
  readonly peak: number | null;
  /** The peak at the moment when the alert opened. */
  readonly firstPeak: number | null;
  /** An outage's length in whole minutes. While the outage is open, the length runs up to the last reading. */
  readonly minutes: number | null;
  /** Set for an alert from trips whose first hour has not ended. If that ends below the level, the alert is withdrawn. */
  readonly isEarly?: true;
}

export const identityOf = ({ station, kind, startMs }: Pick<Alert, "station" | "kind" | "startMs">): string =>
  `${kind}/${startMs}/${station}`;

export const isOutage = ({ kind }: Pick<Alert, "kind">): boolean => ALERT_RULES[kind].is === "outage";

export const isFromTrips = ({ kind }: { readonly kind: NoticeKind }): boolean =>
  kind !== "feed" && ALERT_RULES[kind].is === "imbalance";

/** Drops each alert that a graver one implies. `subjectOf` says what an alert is about, such as its station. */
export function withoutImplied<Each extends { readonly kind: NoticeKind }>(
  alerts: readonly Each[],
  subjectOf: (alert: Each) => string,
): Each[] {
  const present = new Set(alerts.map((alert) => `${alert.kind}/${subjectOf(alert)}`));
  const graverThan = (kind: NoticeKind) => kind !== "feed" && ALERT_RULES[kind].impliedBy;
  return alerts.filter((alert) => !present.has(`${graverThan(alert.kind)}/${subjectOf(alert)}`));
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
