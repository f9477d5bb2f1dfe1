import assert from "node:assert";
import { audit, connect, filter, type MonoTypeOperatorFunction, merge, of, timer } from "rxjs";
import { sum } from "../../common/collections.ts";
import { type SavedCoverage, UNSEALED } from "../../control/proof/coverage.ts";
import { placeOf } from "../../control/proof/mends.ts";
import { PaneSieve } from "../../control/proof/pane-sieve.ts";
import {
  type Found,
  PANES_START,
  type PanePlace,
  type PaneReading,
  PaneSpans,
} from "../../control/proof/pane-spans.ts";
import { isReplacement, type Replacement, Selection, unreplaced } from "../../control/replacements.ts";
import type { Tick } from "../../domain/event.ts";
import type { Pane } from "../../domain/pane.ts";
import type { Vitals } from "../../domain/vitals.ts";
import { LostTail } from "../../kafka/offsets.ts";
import type { PartitionLog } from "../../kafka/partition-reader.ts";
import type { ReplayRecord } from "../../schemas/control.ts";
import { rejectionOf } from "../../schemas/reader.ts";
import type { PaneFold, Totals } from "../totals.ts";

/** What a follower needs of Kafka. */
export interface PaneAccess extends Omit<PaneReading, "calendar"> {
  readonly partitions: readonly PartitionLog[];
  /** The schemas that writers have announced. */
  schemas(): Promise<string[]>;
}

/** A follower's position on one partition. It is plain data, so a later follower can continue from it. */
export interface FollowerPlace extends PanePlace {
  /** The last ticks of replays that are not yet proven. */
  readonly waiting: readonly Tick[];
}

/** The totals hold panes that do not fit those in the topic. Counts cannot be taken back, so the fold must start over. */
export class StaleFold extends Error {
  override readonly name = "StaleFold";
}

/** Other replays should count than those that were folded, so the fold must start over with these replacements. */
export class OtherReplays extends Error {
  constructor(readonly replacements: readonly Replacement[]) {
    super("A replay has been replaced");
  }
}

interface Lane {
  readonly spans: PaneSpans;
  readonly sieve: PaneSieve;
  waiting: readonly Tick[];
  /**
   * Below this offset, the lane has folded exactly what a new follower would. Above it, the lane may have folded a span
   * that was damaged afterwards.
   */
  freshTo: number | undefined;
}

/**
 * Reads `NAME.panes` into totals. It folds only proven spans, and each fact only once. It holds back a replay's last
 * tick until the whole replay is folded. It throws `LostTail`, `StaleFold` or `OtherReplays` when the totals must be
 * discarded.
 */
export class PaneFollower {
  readonly #lanes: readonly Lane[];
  readonly #selection: Selection;
  #hasFailed = false;

  /**
   * If the totals come from a store, it goes on from the places and with the replacements that were kept with them.
   * Empty totals count the `expected` replacements, and must not be shown until `noteReplays` has accepted them.
   */
  constructor(
    private readonly access: PaneAccess,
    readonly totals: PaneFold,
    private readonly vitals: Vitals,
    expected: readonly Replacement[] = [],
  ) {
    const from = totals.bookmarks.keep("panes", () => {
      assert(!this.#hasFailed, "a span was taken but not folded, so the places are ahead of the totals");
      return this.places;
    });
    const kept = totals.bookmarks.keep("replacements", () => this.#selection.replacements);
    const inForce = unreplaced(from ? (kept ?? []) : expected, () => true);
    this.#selection = new Selection(
      inForce.map(({ id, replaces, replacedOffsets }) => ({ id, replaces, replacedOffsets })),
    );
    this.#lanes = access.partitions.map((log, partition) => ({
      spans: new PaneSpans(log, from?.[partition] ?? PANES_START, { ...access, calendar: totals.calendar }),
      sieve: new PaneSieve(this.#selection, log),
      waiting: from?.[partition]?.waiting ?? [],
      freshTo: from ? 0 : undefined,
    }));
    vitals.measureLag = () => sum(this.#lanes, ({ spans: { reader } }) => Math.max(0, reader.end - reader.position));
  }

  /** Whether the totals count this replacement, although not all of its panes have come yet. */
  awaits(replay: string | undefined): boolean {
    return this.#selection.replacements.some(({ id }) => id === replay && !this.#isProven(id));
  }

  /**
   * Passes the control topic's replays on to the totals. Throws `OtherReplays` unless just the proven replacements
   * count.
   */
  noteReplays(replays: readonly ReplayRecord[]): void {
    const proven = replays.filter(({ id }) => isReplacement(id) && this.#isProven(id));
    const idsOf = (some: readonly Replacement[]) =>
      some
        .map(({ id }) => id)
        .sort()
        .join();
    if (idsOf(unreplaced(proven, () => true)) !== idsOf(this.#selection.replacements)) throw new OtherReplays(proven);
    // Version 0 means that the totals are empty.
    if (this.totals.version > 0) this.totals.noteReplays(replays.filter(({ id }) => this.#selection.counts(id)));
  }

  #isProven(replay: string): boolean {
    return this.#lanes.every(({ spans }) => spans.coverage.isProven(replay));
  }

  /** The position on each partition. The positions always match what the totals hold. */
  get places(): FollowerPlace[] {
    return this.#lanes.map(({ spans, waiting }) => ({ ...spans.place, waiting }));
  }

  /** Whether the totals hold every fact of this coverage on that partition. */
  includes(partition: number, coverage: SavedCoverage): boolean {
    return this.#lanes[partition]?.spans.coverage.includes(coverage) ?? false;
  }

  /** Folds up to the present end. */
  async catchUp(): Promise<void> {
    const goalOf = async (lane: Lane) => {
      const { log, reader } = lane.spans;
      if (!(await log.holds(reader.mark))) throw new LostTail(log.topic, log.partition);
      const end = await log.end("committed");
      lane.freshTo ??= end;
      return { lane, limit: end };
    };
    const goals = await Promise.all(this.#lanes.map(goalOf));
    for (;;) {
      // The partition that is furthest behind in time goes first. If the partitions drifted months apart, each would
      // evict the others' days from the cache.
      const [next] = goals
        .filter(({ lane, limit }) => lane.spans.reader.position < limit)
        .sort((a, b) => (a.lane.spans.streamMs ?? 0) - (b.lane.spans.streamMs ?? 0));
      if (!next) return;
      if (await this.#foldNext(next.lane)) continue;
      // The end is asked for again, because it moves back when the log loses a tail that we have yet to read.
      next.limit = Math.min(next.limit, await next.lane.spans.log.end("committed"));
    }
  }

  /** Goes on folding for as long as the readers work. */
  async follow(onChange: () => void): Promise<void> {
    const follow = async (lane: Lane) => {
      for (;;) if (await this.#foldNext(lane)) onChange();
    };
    await Promise.all(this.#lanes.map(follow));
  }

  /** Returns true if any record was read. */
  async #foldNext(lane: Lane): Promise<boolean> {
    const { spans } = lane;
    const records = await spans.fetch();
    await spans.values.learnFor(records, () => this.access.schemas());
    try {
      spans.take(records, (found) => this.#fold(lane, found));
    } catch (error) {
      this.#hasFailed = true;
      throw error;
    }
    this.vitals.records += records.length;
    return records.length > 0;
  }

  #fold(lane: Lane, found: Found): void {
    const { topic, partition } = lane.spans.log;
    switch (found.kind) {
      case "span":
        this.totals.fold({
          partition,
          offset: found.span.offset,
          panes: endingOnlyProven(lane, lane.sieve.counted(found.span)),
        });
        break;
      case "foreign":
        this.totals.reject(rejectionOf(found.why, topic, partition, found.record));
        break;
      case "repeat":
        if (found.isPartial && found.offset >= (lane.freshTo ?? 0))
          throw new StaleFold(`Panes that were folded from ${placeOf(lane.spans.log)}, have been replaced`);
        break;
    }
  }
}

/** A span's panes, with each replay's last tick held back until no gap is left before it. */
function endingOnlyProven(lane: Lane, spanned: readonly Pane[]): Pane[] {
  const { coverage } = lane.spans;
  const waiting = new Map(lane.waiting.map((tick) => [tick.replay ?? "", tick]));
  const panes = spanned.map((pane): Pane => {
    if (pane.kind !== "tick" || !pane.ended || pane.replay === null) return pane;
    waiting.set(pane.replay, pane);
    return { ...pane, ended: false };
  });
  const isWhole = ([replay]: [string, Tick]) => !coverage.part(replay) && coverage.gaps(UNSEALED).length === 0;
  lane.waiting = [...waiting].filter((entry) => !isWhole(entry)).map(([, tick]) => tick);
  return [...panes, ...[...waiting].filter(isWhole).map(([, tick]) => tick)];
}

/** How long we wait for a partition that has not brought its share of a poll yet. */
const PATIENCE_MS = 250;

const hasWholePoll = ({ clock }: Pick<Totals, "clock">) => !clock.live || clock.isLevel;

/**
 * A live feed's poll arrives one partition at a time. This holds a change back until the rest of its poll has come,
 * because working on half a poll would only delay the whole of it.
 */
export const wholePolls = <Shown extends Pick<Totals, "clock">>(): MonoTypeOperatorFunction<Shown> =>
  connect((changes) => {
    const rest = merge(changes.pipe(filter(hasWholePoll)), timer(PATIENCE_MS));
    return changes.pipe(audit((totals) => (hasWholePoll(totals) ? of(0) : rest)));
  });
