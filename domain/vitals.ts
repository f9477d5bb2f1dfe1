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
    | "replay_stopped"
    | "no_ticks"
    | "processors_stuck"
    | "kafka";
  readonly sinceMs?: number;
  /** The part that a page cannot translate: a path, or an error from a server, a library or a reader. */
  readonly detail?: string;
}

/** An output that fails while the counting goes on. Unlike a `Trouble`, it leaves the stage healthy. */
export interface Setback {
  readonly kind: "notices_failing" | "file_blocked";
  readonly sinceMs: number;
  /** These two are as in a `Trouble`. */
  readonly text: string;
  readonly detail: string;
}

const NO_MENDS = {
  /** Records that were committed are not there, and are sent again. */
  gap: 0,
  /** Facts are there twice, and are counted once. */
  repeat: 0,
  /** Records have no seal that proves them, and are left out. */
  "broken span": 0,
  /** The log no longer holds what was read from it or written to it. */
  "lost tail": 0,
  /** A batch fails its checksum. */
  "damaged batch": 0,
  /** A transaction has ended, but one partition never got its marker. That blocks all readers of the partition. */
  "missing marker": 0,
};

/** A "mend" is a fault in a topic, with what a stage does about it. */
export type MendKind = keyof typeof NO_MENDS;

/** How long one stage keeps the results of a pipeline in Kafka waiting. */
export interface Delay {
  readonly stage: "producer" | "processors" | "sink";
  /** The records that wait for it, and how long the oldest of them has waited. */
  readonly records: number;
  readonly seconds: number;
  /** Why it does not move on, or null if it does. */
  readonly trouble: Trouble | null;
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
  readonly mends = { ...NO_MENDS };
  /** A watcher's batches that Kafka does not hold yet. */
  countBacklog = (): number | null => null;
  countUnsentNotices = (): number | null => null;
  /** Only a sink or a monitor knows these two. The second has the number of replays for each state of proof. */
  delays: readonly Delay[] = [];
  proofs: Readonly<Record<string, number>> = {};
  measureLag = (): number => 0;
  findTrouble = (): Trouble | null => null;
  /** Those of this process, and those that the pipeline's other sinks have saved. */
  ownSetbacks: readonly Setback[] = [];
  othersSetbacks: readonly Setback[] = [];

  constructor(readonly pipeline?: string) {}

  get setbacks(): readonly Setback[] {
    return [...this.ownSetbacks, ...this.othersSetbacks];
  }

  /** Null ends the setback of this kind. */
  setSetback(kind: Setback["kind"], cause: Pick<Setback, "text" | "detail"> | null): void {
    const { sinceMs = Date.now() } = this.ownSetbacks.find((setback) => setback.kind === kind) ?? {};
    const others = this.ownSetbacks.filter((setback) => setback.kind !== kind);
    this.ownSetbacks = cause ? [...others, { kind, sinceMs, ...cause }].sort((a, b) => a.sinceMs - b.sinceMs) : others;
  }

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
    return this.findTrouble() ?? this.delays.find(({ trouble }) => trouble)?.trouble ?? null;
  }
}
