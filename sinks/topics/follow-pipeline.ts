import { combineLatest, connect, filter, finalize, map, merge, type Observable, takeWhile } from "rxjs";
import { guard } from "../../control/guard.ts";
import type { Pipeline } from "../../control/pipeline.ts";
import type { AlertLevels } from "../../domain/alert.ts";
import { Calendar } from "../../domain/calendar.ts";
import type { Catalogue } from "../../domain/station.ts";
import { task } from "../../domain/tasks.ts";
import type { Vitals } from "../../domain/vitals.ts";
import type { ReplayRecord } from "../../schemas/control.ts";
import { Totals } from "../../state/totals.ts";
import { keepFresh } from "../keep-fresh.ts";
import { outputAccess, paneAccess } from "./access.ts";
import { PaneFollower } from "./pane-follower.ts";
import { TopicSink } from "./topic-sink.ts";

/** Unlike a file, a topic gets only what changed, so waiting saves little. */
const PUBLISHING = { leastPauseMs: 250, share: 0.5 };

export interface FollowOptions {
  readonly levels: AlertLevels;
  readonly catalogue: Catalogue;
  readonly vitals: Vitals;
  /** Also publishes to the output topics, as the sink of this id. */
  readonly publishAs: string | null;
  /** The replay to complete after, if there is one. */
  readonly lastReplay: (replays: readonly ReplayRecord[]) => string | undefined;
}

/** A pipeline's totals, after each change. It first catches up, so that what it emits never goes backwards. */
export function followPipeline(pipeline: Pipeline, options: FollowOptions): Observable<Totals> {
  const { levels, catalogue, vitals, publishAs, lastReplay } = options;
  const { settings, panes, input } = pipeline;
  const totals = new Totals({
    settings,
    calendar: new Calendar(settings.timeZone),
    levels,
    catalogue,
    partitions: panes.partitions,
  });
  // Publishing outlives the folding by its last write.
  const publishing = new AbortController();
  let sink: TopicSink | undefined;

  const folding = task<void>(async (signal, changed) => {
    const follower = new PaneFollower(paneAccess(pipeline, signal), totals, vitals);
    if (publishAs === null) await follower.catchUp();
    else sink = await TopicSink.resume(await outputAccess(pipeline, publishAs, publishing.signal), follower);
    changed();
    await follower.follow(changed);
  });

  return combineLatest([input.control.followReplays(), merge(folding, guard(pipeline))]).pipe(
    filter(() => totals.version > 0),
    takeWhile(([replays]) => {
      totals.simulated = replays.some(({ simulated }) => simulated);
      return !totals.clock.hasEnded(lastReplay(replays) ?? "");
    }, true),
    map(() => totals),
    connect((changes) =>
      merge(
        changes,
        keepFresh(changes, { ...PUBLISHING, isUrgent: () => totals.clock.complete }, async () => sink?.publish()),
      ),
    ),
    finalize(() => publishing.abort()),
  );
}
