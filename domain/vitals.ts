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

/** The figures that a stage keeps about its own work. `/metrics` and `/healthz` show them. */
export class Vitals {
  /** Events handled, or pane records folded. */
  records = 0;
  /** Transactions committed, or times that the results were written. */
  commits = 0;
  /** Rows and records that could not be read. */
  rejected = 0;
  streamMs: number | null = null;
  /** Null in a processor, because processors do not compute alerts. */
  openAlerts: number | null = null;
  measureLag = (): number => 0;
  findTrouble = (): Trouble | null => null;

  /** Adds a cause of trouble. An earlier one goes first. */
  alsoCheck(find: () => Trouble | null): void {
    const earlier = this.findTrouble;
    this.findTrouble = () => earlier() ?? find();
  }

  /** Offsets still to read. */
  get lag(): number {
    return this.measureLag();
  }

  /** Why the stage cannot work just now, such as a broker that does not answer. Null when it is healthy. */
  get trouble(): Trouble | null {
    return this.findTrouble();
  }
}
