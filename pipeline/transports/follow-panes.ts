import { setTimeout as sleep } from "node:timers/promises";
import {
  combineLatest,
  connect,
  distinctUntilChanged,
  EMPTY,
  filter,
  finalize,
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
import { task } from "../../common/tasks.ts";
import { guard } from "../../control/guard.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import { logMend } from "../../control/proof/mends.ts";
import { awaitProcessed, type Standing, standingOf } from "../../control/standing.ts";
import type { Choices } from "../../domain/settings.ts";
import type { Vitals } from "../../domain/vitals.ts";
import { LostTail } from "../../kafka/offsets.ts";
import { SIMULATED } from "../../producers/follow/step.ts";
import type { ReplayRecord } from "../../schemas/control.ts";
import { keepFresh } from "../../sinks/keep-fresh.ts";
import { outputAccess, paneAccess } from "../../sinks/topics/access.ts";
import { type Outlet, OWN_SCHEMAS, ownOutlet } from "../../sinks/topics/outlets.ts";
import { TopicSink } from "../../sinks/topics/topic-sink.ts";
import { PaneFollower, StaleFold, wholePolls } from "../../state/panes/pane-follower.ts";
import { GapWatcher } from "../../state/panes/watch-gaps.ts";
import type { PaneFold } from "../../state/totals.ts";

/** Unlike a file, a topic gets only what changed, so waiting saves little. */
const PUBLISHING = { leastPauseMs: 250, share: 0.5 };
/** Checkpoints can be rare. The topic holds everything after the last one, and the next start reads that quickly. */
const CHECKPOINTS = { leastPauseMs: 60_000, longestPauseMs: Infinity, isUrgent: () => false };
const CHECK_OUTPUTS_EVERY_MS = 5000;
const READ_CHOICES_EVERY_MS = 1000;
const POLL_MS = 100;

export interface FollowOptions {
  /** Returns the totals to fold into: first the stored totals, and then empty ones each time the fold starts over. */
  openFold(choices: Choices, startingOver: boolean): PaneFold | Promise<PaneFold>;
  /** Returns the pipeline's present choices, as the same object until they change. */
  readChoices(): Promise<Choices>;
  readonly vitals: Vitals;
  /** With an id, it acts as the sink of that id: it also publishes to the output topics and asks for lost panes. */
  readonly publishAs: string | null;
  /** The topics for a Schema Registry, if the sink must publish to those too. */
  readonly registry?: Outlet | undefined;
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
 * Emits a pipeline's totals after each change. It catches up first, so the totals never go backwards. There is one
 * exception: if a topic loses records that were read or written, the fold starts over with new totals.
 */
export function followPipeline(pipeline: Pipeline, options: FollowOptions): Observable<PaneFold> {
  const { log } = pipeline.link.client;
  let folds = 0;
  const startOver = (error: unknown) => {
    if (error instanceof LostTail) logMend(log, "lost tail", error, "what was there is gone; folding the panes anew.");
    else if (error instanceof StaleFold) log.warn(`${error.message}; folding the panes anew.`);
    else return throwError(() => error);
    return of(0);
  };
  const open = async () => {
    const choices = await options.readChoices();
    return { choices, totals: await options.openFold(choices, folds++ > 0) };
  };
  return task<Awaited<ReturnType<typeof open>>>((_, opened) => open().then(opened)).pipe(
    switchMap(({ totals, choices }) => followOnce(pipeline, totals, choices, options)),
    retry({ delay: startOver }),
  );
}

function followOnce(
  pipeline: Pipeline,
  totals: PaneFold,
  choices: Choices,
  options: FollowOptions,
): Observable<PaneFold> {
  const { vitals, publishAs, registry, lastReplay, replayAgain, published } = options;
  const { input } = pipeline;
  // Publishing has its own signal, because its last write comes after the folding has stopped.
  const [reading, publishing] = [new AbortController(), new AbortController()];
  const follower = new PaneFollower(paneAccess(pipeline, reading.signal), totals, vitals);
  let sinks: TopicSink[] = [];
  let awaited: string | undefined;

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
    await learnIfSimulated();
    if (publishAs === null) {
      await follower.catchUp();
      changed();
      await Promise.all([follower.follow(changed), followChoices()]);
      return;
    }
    await pipeline.control.announce(OWN_SCHEMAS);
    const outlets = [ownOutlet(pipeline), ...(registry ? [registry] : [])];
    const outputs = await Promise.all(
      outlets.map((outlet) => outputAccess(pipeline, outlet, publishAs, publishing.signal)),
    );
    sinks = await TopicSink.resume(outputs, follower);
    changed();
    const checkOutputs = async () => {
      for (;;) {
        await sleep(CHECK_OUTPUTS_EVERY_MS, undefined, { signal });
        for (const output of outputs) await output.checkHeld();
      }
    };
    const watcher = new GapWatcher(pipeline, follower, { awaited: () => awaited, replayAgain });
    await Promise.all([follower.follow(changed), watcher.run(signal), checkOutputs(), followChoices()]);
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

  return combineLatest([input.control.followReplays(), merge(folding, guard(pipeline))]).pipe(
    tap(([replays]) => (awaited = lastReplay(replays))),
    // Empty totals are not emitted, because they would replace earlier results.
    filter(() => totals.version > 0),
    map(([replays]) => {
      totals.simulated = hasSimulatedTrips || replays.some(({ simulated }) => simulated);
      totals.noteReplays(replays);
      return totals;
    }),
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
        keepFresh(changes, { ...PUBLISHING, isUrgent: () => totals.clock.complete }, async () => {
          for (const sink of sinks) await sink.publish();
        }),
        keepFresh(changes, CHECKPOINTS, async () => totals.checkpoint()),
      ),
    ),
    finalize(() => publishing.abort()),
  );
}

const isFolded = ({ replays, partitions }: Standing, follower: PaneFollower) =>
  replays.every(
    ({ record, proof }) => !record.ended || proof === "missing" || follower.totals.clock.hasEnded(record.id),
  ) && partitions.every(({ checkpoint }, partition) => follower.includes(partition, checkpoint.panes.coverage));
