import { MINUTE_MS } from "./calendar.ts";

/** A station's bikes and free docks at an instant. */
export interface Reading {
  readonly kind: "reading";
  /** EMT's id as text, or a GBFS feed's own id. */
  readonly station: string;
  /** Cut to whole seconds. */
  readonly timeMs: number;
  /** The bikes that work, e-bikes included. */
  readonly bikes: number;
  /** Working docks only. Null where nothing limits returns, as at a valet station: such a station is never full. */
  readonly freeDocks: number | null;
  /** Inactive, unavailable, not installed or not renting. */
  readonly closed: boolean;
  /** The station takes no bike back, even with free docks. Only feeds give this field and the next two. */
  readonly refusesReturns?: true;
  /** How many of `bikes` are electric. */
  readonly ebikes?: number;
  /** Bikes that stand at the station and cannot be rented. They are not among `bikes`. */
  readonly disabledBikes?: number;
}

/**
 * From this time until its next reading, nothing is known of a station's stock. An absence is not a reading: it makes
 * no row and no day file, and it ends the station's open outage and alerts at the last reading before it.
 */
export interface Absence {
  readonly kind: "absence";
  readonly station: string;
  /** Cut to whole seconds. A reading of the same second comes before the absence. */
  readonly timeMs: number;
  /**
   * A `retired` station is no longer in its feed. A `silent` station is still listed, but has not reported for a day.
   */
  readonly reason: "retired" | "silent";
}

export type StockState = "closed" | "empty" | "no_returns" | "full" | "ok";

export function stateOf({ closed, bikes, freeDocks, refusesReturns }: Reading): StockState {
  if (closed) return "closed";
  if (bikes === 0) return "empty";
  if (refusesReturns) return "no_returns";
  return freeDocks === 0 ? "full" : "ok";
}

/** The fields of a reading that only feeds give, in their stored form. Every field is present, but may be null. */
export interface FeedDetails {
  readonly refusesReturns: boolean;
  readonly ebikes: number | null;
  readonly disabledBikes: number | null;
}

export const detailsOf = ({
  refusesReturns,
  ebikes,
  disabledBikes,
}: Pick<Reading, keyof FeedDetails>): FeedDetails => ({
  refusesReturns: refusesReturns ?? false,
  ebikes: ebikes ?? null,
  disabledBikes: disabledBikes ?? null,
});

/** The reverse of `detailsOf`. It omits the fields that the feed did not give, so equal readings have equal keys. */
export function withDetails<Plain extends object>(
  reading: Plain,
  { refusesReturns, ebikes, disabledBikes }: FeedDetails,
): Plain & Pick<Reading, keyof FeedDetails> {
  if (!refusesReturns && ebikes === null && disabledBikes === null) return reading;
  return {
    ...reading,
    ...(refusesReturns && { refusesReturns }),
    ...(ebikes !== null && { ebikes }),
    ...(disabledBikes !== null && { disabledBikes }),
  };
}

/** How far the clock of whoever saved a reading may be ahead of ours. Readers and stores must agree on it. */
export const CLOCK_SLACK_MS = 5 * MINUTE_MS;
