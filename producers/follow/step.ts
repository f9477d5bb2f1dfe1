import type { Log } from "../../common/log.ts";
import type { Calendar } from "../../domain/calendar.ts";
import type { Row } from "../../domain/row.ts";
import type { Trouble } from "../../domain/vitals.ts";
import type { Columns } from "../input/layouts/layout.ts";
import type { InterpretationOptions, Question } from "../input/values/interpretation.ts";
import type { Circumstances } from "../input/values/notation.ts";

/** The rows that one record gave, with the record's file and line. */
export interface Found {
  readonly file: string;
  readonly line: number;
  readonly rows: readonly Row[];
  /** Whether the record says that it is simulated. It means nothing for a record that gave only a rejection. */
  readonly simulated: boolean;
  /** Whether the record's layout gives only the hour of a start. */
  readonly isHourly?: boolean;
  /** Names the file, and the header in it, that the record is under. A topic has no parts. */
  readonly part?: string | undefined;
  /** Set instead of the rows, while their reading is open. */
  readonly held?: HeldRow | undefined;
  /** Stands for the id of a trip that was held, since an id may hold a rider's number. */
  readonly idDigest?: string | undefined;
}

export interface HeldRow {
  readonly question: Question;
  /** The cells that its layout reads, by key. The rider's is blank, and the id's has its digest. */
  readonly cells: Readonly<Record<string, unknown>>;
  /** The rider's code, as it is published. */
  readonly user: string | null;
}

/** A record's text, or a function that makes it. */
export type Raw = string | (() => string);
export type OnRecord = (found: Found, raw: Raw) => void;

/** Some new records, or `QUIET` when there is no more to read just now. */
export type Step = readonly Found[] | typeof QUIET;
export const QUIET = null;

export interface LiveSource {
  /** At each step, `position` must cover exactly the records yielded so far. There is a step at least once a second. */
  steps(position: Position, signal: AbortSignal): AsyncGenerator<Step>;
  /** Why nothing can be read, or null. */
  readonly trouble: Trouble | null;
}

export const unreadable = (text: string): Trouble => ({ kind: "trips_unreadable", detail: text, text });

export interface ReadOptions extends Circumstances, InterpretationOptions {
  readonly encoding?: string | undefined;
  /** True if the user named no system. BiciMAD is then assumed, so only EMT's own layouts are accepted. */
  readonly onlyEmt?: boolean;
  readonly calendar: Calendar;
  readonly layouts: readonly Columns[];
  readonly log: Log;
}

const FIRST_WAIT_MS = 20;
const LATER_WAIT_MS = 1000;

/**
 * Waits for a result, and meanwhile yields `QUIET`. The first comes soon, so that the rows that are held get published.
 * After that, it comes once a second. Before each, it yields the records that have become `overdue`.
 */
export async function* orQuiet<Result>(
  work: Promise<Result>,
  overdue: () => Found[] = () => [],
): AsyncGenerator<Step, Result> {
  // We do not call `Promise.race` in each round, because each call would stay attached to `work` until that settles.
  let [isDone, wake] = [false, () => {}];
  const finish = () => {
    isDone = true;
    wake();
  };
  work.then(finish, finish);
  for (let waitMs = FIRST_WAIT_MS; !isDone; waitMs = LATER_WAIT_MS) {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, waitMs);
      wake = () => resolve(clearTimeout(timer));
    });
    if (!isDone) yield* [overdue(), QUIET];
  }
  return await work;
}

/** Changed values by name. Each value must be valid as JSON. Null removes the name. */
export type PositionChanges = ReadonlyMap<string, unknown>;

/** The digests of trip ids in a watcher's store. */
export interface IdTable {
  hasId(digest: string): boolean;
  /** They are saved by the store's next commit. */
  addIds(digests: readonly string[]): void;
}

/**
 * The *position* is what a watcher must remember about its source, such as how far it has read each file. It is many
 * small named values, so that a commit contains only the values that changed. The code that commits a batch also
 * commits these changes, to the history's journal or to the backlog.
 */
export class Position {
  readonly #values: Map<string, unknown>;
  #changes = new Map<string, unknown>();
  readonly #newIds = new Set<string>();

  constructor(
    kept: Iterable<readonly [string, unknown]> = [],
    private readonly ids?: IdTable,
  ) {
    this.#values = new Map([...kept].filter(([, value]) => value !== null));
  }

  get<Value>(name: string): Value | undefined {
    return this.#values.get(name) as Value | undefined;
  }

  startingWith<Value>(prefix: string): [name: string, value: Value][] {
    return [...this.#values].filter(([name]) => name.startsWith(prefix)) as [string, Value][];
  }

  /** The value must not be changed afterwards. */
  set(name: string, value: unknown): void {
    if (value === null) this.#values.delete(name);
    else this.#values.set(name, value);
    this.#changes.set(name, value);
  }

  get hasChanges(): boolean {
    return this.#changes.size > 0;
  }

  hasId(digest: string): boolean {
    return this.#newIds.has(digest) || (this.ids?.hasId(digest) ?? false);
  }

  addId(digest: string): void {
    this.#newIds.add(digest);
  }

  /** This also hands the new ids to the store, so call it only when the batch that holds their trips is committed. */
  takeChanges(): PositionChanges {
    if (this.ids && this.#newIds.size > 0) {
      this.ids.addIds([...this.#newIds]);
      this.#newIds.clear();
    }
    const changes = this.#changes;
    this.#changes = new Map();
    return changes;
  }
}

/** The name in a position of the secret for the digests of riders. A watcher that began before format 3 has none. */
export const USER_KEY = "user-key";
/** The name in a position of the time at which watching began. */
export const SINCE = "since";
/** The name in a position that says whether the trips are simulated. The first trip settles that. */
export const SIMULATED = "simulated";
