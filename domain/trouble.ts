/** Why a stage cannot work just now. */
export interface Trouble {
  /** In English, for the log, `/healthz` and other programs. A page builds its own sentence from the fields below. */
  readonly text: string;
  readonly kind:
    | "feed_never_answered"
    | "feed_down"
    | "feed_frozen"
    | "feed_silent"
    | "feed_unreadable"
    | "file_missing"
    | "trips_unreadable"
    | "date_order_open"
    | "duration_unit_open"
    | "decimal_mark_open"
    | "kafka";
  readonly sinceMs?: number;
  /** The part that a page cannot translate: a path, or an error from a server, a library or a reader. */
  readonly detail?: string;
}
