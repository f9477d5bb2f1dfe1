/** Why a stage cannot work just now. */
export interface Trouble {
  /** In English, for the log, `/healthz` and other programs. A page words it anew from the fields below. */
  readonly text: string;
  readonly kind:
    | "feed_never_answered"
    | "feed_down"
    | "feed_frozen"
    | "feed_silent"
    | "feed_unreadable"
    | "file_missing"
    | "trips_unreadable"
    | "kafka";
  readonly sinceMs?: number;
  /** What no page can translate: a path, or the error of a server, a library or a reader. */
  readonly detail?: string;
}
