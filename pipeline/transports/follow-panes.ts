import { setTimeout as sleep } from "node:timers/promises";
import {
  combineLatest,
  connect,
  distinctUntilChanged,
  EMPTY,
  filter,
  map,
  merge,
  type Observable,
  of,
  retry,
  switchMap,
  takeUntil,
  tap,
  throwError,
} from "rxjs";
import { completed, task } from "../../common/tasks.ts";
import { guard } from "../../control/guard.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import { logMend } from "../../control/proof/mends.ts";
import { isReplacement, type Replacement } from "../../control/replacements.ts";
import { awaitProcessed, type Standing, standingOf } from "../../control/standing.ts";
import type { Choices } from "../../domain/settings.ts";
import type { Vitals } from "../../domain/vitals.ts";
import { LostTail } from "../../kafka/offsets.ts";
import { SIMULATED } from "../../producers/follow/step.ts";
import type { ReplayRecord } from "../../schemas/control.ts";
import { keepFresh } from "../../sinks/keep-fresh.ts";
import { paneAccess } from "../../sinks/topics/access.ts";
import { OtherReplays, PaneFollower, StaleFold, wholePolls } from "../../state/panes/pane-follower.ts";
import { GapWatcher } from "../../state/panes/watch-gaps.ts";
import type { PaneFold } from "../../state/totals.ts";
import { watchDelays } from "./delays.ts";
import { Publishing, type SinkRole } from "./publishing.ts";

/** Checkpoints can be rare. The topic holds everything after the last one, and the next start reads that quickly. */
const CHECKPOINTS = { leastPauseMs: 60_000, longestPauseMs: Infinity, isUrgent: () => false };
const READ_CHOICES_EVERY_MS = 1000;
const POLL_MS = 100;
const AWAIT_MS = 250;

export interface FollowOptions {
  /**
   * Returns the totals to fold into: first the stored totals, and then empty ones each time the fold starts over. `why`
   * then completes the sentence "The store …".
   */
  openFold(choices: Choices, why: string | null): PaneFold | Promise<PaneFold>;
  /** Returns the pipeline's present choices, as the same object until they change. */
  readChoices(): Promise<Choices>;
  readonly vitals: Vitals;
  /** A sink also publishes to its outlets, and asks for lost panes. Null for a monitor. */
  readonly publishAs: SinkRole | null;
  /** Picks the replay after whose end the observable completes, if there is one. */
  readonly lastReplay: (replays: readonly ReplayRecord[]) => string | undefined;
  /**
   * Starts that replay again. A caller passes this if it also runs the replay and the processors. The observable then
   * waits for the processors' checkpoints before it completes.
   */
  readonly replayAgain?: (() => void) | undefined;
  /** Resolves when a live source has ended. The observable completes once all that it published is folded. */
  readonly published?: Promise<unknown> | undefined;
}

/**
 * Emits a pipeline's totals after each change. It catches up first, so the totals never go backwards. There are two
 * exceptions, in which the fold starts over with new totals: a topic has lost records, or a replay was replaced.
 */
export function followPipeline(pipeline: Pipeline, options: FollowOptions): Observable<PaneFold> {
  const { log } = pipeline.link.client;
  let why: string | null = null;
  let proven: readonly Replacement[] | undefined;
  let latest: PaneFold | undefined;
  const startOver = (error: unknown) => {
    proven = error instanceof OtherReplays ? error.replacements : undefined;
    why = proven ? "counts other replays than the pipeline does now" : "is ahead of the topic, or does not fit it";
    if (error instanceof LostTail) logMend(log, "lost tail", error, "what was there is gone; folding the panes anew.");
    else if (error instanceof StaleFold) log.warn(`${error.message}; folding the panes anew.`);
    else if (proven) log.info("A replay has been replaced; folding the panes anew.");
    else return throwError(() => error);
    return of(0);
  };
  const open = async (): Promise<Opened> => {
    const [choices, replays] = [await options.readChoices(), await pipeline.input.control.replays()];
    const awaited = options.lastReplay(replays);
    const expected = proven ?? replays.filter(({ id, sent }) => isReplacement(id) && (sent || id === awaited));
    latest = await options.openFold(choices, why);
    return { choices, totals: latest, expected, awaited };
  };
  const delays = watchDelays(pipeline, { vitals: options.vitals, sink: options.publishAs?.id }, () => latest);
  return task<Opened>((_, opened) => open().then(opened)).pipe(
    switchMap((opened) => followOnce(pipeline, opened, options)),
    retry({ delay: startOver }),
    connect((changes) => merge(changes, delays.pipe(takeUntil(completed(changes))))),
  );
}

interface Opened {
  readonly totals: PaneFold;
  readonly choices: Choices;
  /** The replacements that empty totals will count. A wrong guess only costs another fold. */
  readonly expected: readonly Replacement[];
  readonly awaited: string | undefined;
}

function followOnce(pipeline: Pipeline, opened: Opened, options: FollowOptions): Observable<PaneFold> {
  const { vitals, publishAs, lastReplay, replayAgain, published } = options;
  const { input } = pipeline;
  const { totals, choices } = opened;
  const reading = new AbortController();
  const follower = new PaneFollower(paneAccess(pipeline, reading.signal), totals, vitals, opened.expected);
  const publishing = publishAs && new Publishing(pipeline, follower, publishAs);
  let { awaited } = opened;

  let hasSimulatedTrips: boolean | undefined;
  const learnIfSimulated = async () => {
    hasSimulatedTrips ??= JSON.parse((await input.control.position()).get(SIMULATED) ?? "null") ?? undefined;
  };

  const folding = task<void>(async (signal, changed) => {
    signal.addEventListener("abort", () => reading.abort());
    const followChoices = async () => {
      for (let applied = choices; ; ) {
        await sleep(READ_CHOICES_EVERY_MS, undefined, { signal });
        if (totals.clock.live) await learnIfSimulated();
        if (hasSimulatedTrips && !totals.simulated) changed();
        const latest = await options.readChoices();
        if (latest === applied) continue;
        applied = latest;
        totals.choose(latest);
        changed();
      }
    };
    const fold = async () => {
      await learnIfSimulated();
      for (await follower.catchUp(); follower.awaits(awaited); await follower.catchUp())
        await sleep(AWAIT_MS, 0, { signal });
      follower.noteReplays(await input.control.replays());
      await publishing?.resume();
      changed();
      await Promise.all([follower.follow(changed), publishing?.guard(signal), followChoices()]);
    };
    const watcher = new GapWatcher(pipeline, follower, { awaited: () => awaited, replayAgain });
    await Promise.all([fold(), publishing && watcher.run(signal)]);
  });

  /** The replay has ended in the totals, but they may still lack panes of other replays or producers. */
  const settle = async (replay: string, signal: AbortSignal) => {
    // Wait for one turn of the event loop, so that the last change is emitted first.
    await sleep(0);
    if (!replayAgain && totals.clock.complete) return;
    let standing = await (replayAgain ? awaitProcessed(pipeline, replay, signal) : standingOf(pipeline));
    while (!isFolded(standing, follower))
      standing = await sleep(POLL_MS, 0, { signal }).then(() => standingOf(pipeline));
  };

  const drained = task<void>(async (signal, done) => {
    if (!published) return;
    await published;
    const isDrained = (standing: Standing) =>
      standing.partitions.every(({ checkpoint, end }) => checkpoint.readTo >= end) && isFolded(standing, follower);
    while (!isDrained(await standingOf(pipeline))) await sleep(POLL_MS, 0, { signal });
    done();
  });

  const replays = input.control.followReplays().pipe(
    tap((all) => {
      const last = lastReplay(all);
      awaited = all.findLast(({ sent, replaces }) => sent && replaces.some((id) => id === last))?.id ?? last;
    }),
  );

  return combineLatest([replays, merge(folding, guard(pipeline))]).pipe(
    map(([all]) => {
      totals.simulated = hasSimulatedTrips || all.some(({ simulated }) => simulated);
      follower.noteReplays(all);
      return totals;
    }),
    // Empty totals are not emitted, because they would replace earlier results.
    filter(({ version }) => version > 0),
    wholePolls(),
    takeUntil(drained),
    connect((changes) => {
      const ended = changes.pipe(
        map(() => (awaited !== undefined && totals.clock.hasEnded(awaited) ? awaited : null)),
        distinctUntilChanged(),
      );
      const settled = (replay: string) => task<void>((signal, done) => settle(replay, signal).then(done));
      return changes.pipe(takeUntil(ended.pipe(switchMap((replay) => (replay === null ? EMPTY : settled(replay))))));
    }),
    connect((changes) =>
      merge(
        changes,
        publishing?.follow(changes) ?? EMPTY,
        keepFresh(changes, CHECKPOINTS, async () => totals.checkpoint()),
      ),
    ),
  );
}

const isFolded = ({ replays, partitions }: Standing, follower: PaneFollower) =>
  replays.every(
    ({ record, proof }) => !record.ended || proof === "missing" || follower.totals.clock.hasEnded(record.id),
  ) && partitions.every(({ checkpoint }, partition) => follower.includes(partition, checkpoint.panes.coverage));
