import { defer, lastValueFrom, map, type Observable, takeUntil, tap } from "rxjs";
import type { StreamEvent } from "../domain/event.ts";
import { aborted } from "../domain/tasks.ts";
import { Processor } from "../processors/processor.ts";
import type { Feed } from "../producers/feed.ts";
import { Intake } from "../producers/replay/intake.ts";
import { replay } from "../producers/replay/replay.ts";
import { asRead, inOrder, type Timeline } from "../producers/replay/timeline.ts";
import { Totals } from "../state/totals.ts";
import type { Job } from "./job.ts";

const BEAT_MS = 200;
const ID = "embedded";
const BATCH_SIZE = 20_000;

/** The core with no broker: a feed calls one processor, which calls the totals. Emits them after each batch. */
export function embedded(feed: Feed, job: Omit<Job, "sources" | "pace">): Observable<Totals> {
  return defer(() => {
    const totals = new Totals({ ...job, partitions: 1 });
    const processor = new Processor(job.settings, job.calendar);
    let offset = 0;
    const handle = (event: StreamEvent) => {
      const panes = processor.handle(event, ++offset);
      if (panes) totals.fold({ partition: 0, offset, panes });
    };
    totals.simulated = job.simulated;
    return feed(({ facts, tick }) => {
      for (const fact of facts) handle(fact);
      handle(tick);
      job.vitals.records = offset;
    }).pipe(
      tap(job.onBatch),
      map(() => totals),
      takeUntil(aborted(job.signal)),
    );
  });
}

/** For someone who sees the totals on the way: movements come in event-time order, at the job's pace. */
export function embeddedReplay(job: Job): Observable<Totals> {
  return embedded(
    replay(inOrder(job.sources, new Intake()), { id: ID, pace: job.pace, batchSize: BATCH_SIZE, beatMs: BEAT_MS }),
    job,
  );
}

/** For when only the end counts. `timeline` is the job's sources as read, if another thread is reading them. */
export async function embeddedTotals(job: Job, timeline: Timeline | null): Promise<Totals> {
  const { sources, pace, signal } = job;
  const steps = timeline ?? asRead(sources, new Intake());
  const totals = await lastValueFrom(embedded(replay(steps, { id: ID, pace, batchSize: 1, beatMs: BEAT_MS }), job));
  signal.throwIfAborted();
  return totals;
}
