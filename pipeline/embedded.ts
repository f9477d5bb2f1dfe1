import { defer, lastValueFrom, map, type Observable, takeUntil, tap } from "rxjs";
import type { StreamEvent } from "../domain/event.ts";
import type { ReplayNotes } from "../domain/replay-notes.ts";
import { aborted } from "../domain/tasks.ts";
import { Processor } from "../processors/processor.ts";
import type { Feed } from "../producers/feed.ts";
import { Intake } from "../producers/replay/intake.ts";
import { bounded } from "../producers/replay/reading-notes.ts";
import { replay } from "../producers/replay/replay.ts";
import { asRead, type FileReading, inOrder } from "../producers/replay/timeline.ts";
import { Totals } from "../state/totals.ts";
import type { Job } from "./job.ts";

const BEAT_MS = 200;
const ID = "embedded";
const BATCH_SIZE = 20_000;

/** The core with no broker: a feed calls one processor, which calls the totals. Emits them after each batch. */
export function embedded(
  feed: Feed,
  job: Omit<Job, "sources" | "warnings" | "pace">,
  notesAtEnd?: () => ReplayNotes,
): Observable<Totals> {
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
      if (tick.ended && notesAtEnd) totals.noteReplays([notesAtEnd()]);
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
export const embeddedReplay = (job: Job): Observable<Totals> => play(job, readHere(job, inOrder), BATCH_SIZE);

/** For when only the end counts. `elsewhere` is given if another thread is reading the job's sources. */
export async function embeddedTotals(job: Job, elsewhere: FileReading | null): Promise<Totals> {
  const totals = await lastValueFrom(play(job, elsewhere ?? readHere(job, asRead), 1));
  job.signal.throwIfAborted();
  return totals;
}

function readHere({ sources, calendar }: Job, read: typeof asRead): FileReading {
  const intake = new Intake();
  return { timeline: read(sources, intake), notes: () => intake.notes(calendar) };
}

function play(job: Job, { timeline, notes }: FileReading, batchSize: number): Observable<Totals> {
  return embedded(replay(timeline, { id: ID, pace: job.pace, batchSize, beatMs: BEAT_MS }), job, () => {
    const { footprint, warnings } = notes();
    return { id: ID, ended: true, hours: [...footprint.keys()], warnings: bounded([...job.warnings, ...warnings]) };
  });
}
