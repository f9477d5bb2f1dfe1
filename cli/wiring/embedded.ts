import { defer, map, type Observable, takeUntil, tap } from "rxjs";
import type { StreamEvent } from "../../domain/event.ts";
import { aborted } from "../../domain/tasks.ts";
import { Processor } from "../../processors/processor.ts";
import type { Feed } from "../../producers/feed.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { replay } from "../../producers/replay/replay.ts";
import { asRead, inOrder } from "../../producers/replay/timeline.ts";
import { Totals } from "../../sinks/totals/totals.ts";
import type { Job } from "./job.ts";

const BEAT_MS = 200;
/** Small, so that a trip is counted while it is still in the processor's cache, and is garbage while still young. */
const HURRIED_BATCH_SIZE = 1000;
const PACED_BATCH_SIZE = 20_000;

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

/** `watched` says that someone sees the totals on the way, so that movements have to come in event-time order. */
export function embeddedReplay(job: Job, watched: boolean): Observable<Totals> {
  const timeline = (watched ? inOrder : asRead)(job.sources, new Intake());
  const batchSize = watched ? PACED_BATCH_SIZE : HURRIED_BATCH_SIZE;
  return embedded(replay(timeline, { id: "embedded", pace: job.pace, batchSize, beatMs: BEAT_MS }), job);
}
