/** A station's bikes and free docks at an instant. */
export interface Reading {
  readonly kind: "reading";
  /** EMT's id as text, or a GBFS feed's own id. */
  readonly station: string;
  /** Cut to whole seconds. */
  readonly timeMs: number;
  readonly bikes: number;
  /** Working docks only. Null where a feed gives no count, as for a virtual station: such a station is never full. */
  readonly freeDocks: number | null;
  /** Inactive, unavailable, not installed or not renting. */
  readonly closed: boolean;
}

export type StockState = "closed" | "empty" | "full" | "ok";

export function stateOf({ closed, bikes, freeDocks }: Reading): StockState {
  if (closed) return "closed";
  if (bikes === 0) return "empty";
  return freeDocks === 0 ? "full" : "ok";
}
