import { defer, lastValueFrom, map, type Observable, takeUntil, tap } from "rxjs";
import { aborted } from "../../common/tasks.ts";
import type { Emission, Pane } from "../../domain/pane.ts";
import { Processor } from "../../processors/processor.ts";
import type { Feed } from "../../producers/feed.ts";
import { withoutDuplicates } from "../../producers/replay/duplicates.ts";
import { Intake } from "../../producers/replay/intake.ts";
import { bounded } from "../../producers/replay/reading-notes.ts";
import { type ReplayOptions, replay } from "../../producers/replay/replay.ts";
import { asRead, type FileReading, inOrder } from "../../producers/replay/timeline.ts";
import { Fold } from "../../state/fold.ts";
import type { Totals } from "../../state/totals.ts";
import type { Job } from "../job.ts";
import { levelsOf } from "../options/levels.ts";

const BEAT_MS = 200;
const ID = "embedded";
const BATCH_SIZE = 20_000;

/** Where a processor's emissions go. A live history also writes them to disk. */
export interface Destination {
  readonly fold: Fold;
  commit(emissions: readonly Emission[]): void;
}

/** The core with no broker: a feed calls one processor, which calls the fold. Emits the totals after each batch. */
export function embedded(
  feed: Feed,
  { fold, commit }: Destination,
  job: Pick<Job, "vitals" | "signal" | "onBatch">,
): Observable<Totals> {
  return defer(() => {
    const processor = new Processor(fold.settings, fold.calendar);
    let offset = fold.lastOffset(0);
    return feed(({ facts, tick }) => {
      const emissions: Emission[] = [];
      const emit = (panes: Pane[] | null, row: number) =>
        panes && emissions.push({ partition: 0, offset: offset + 1 + row, panes });
      processor.handleAll(facts, emit);
      emit(processor.handle(tick), facts.length);
      offset += facts.length + 1;
      commit(emissions);
      job.vitals.records += facts.length + 1;
    }).pipe(
      tap(job.onBatch),
      map(() => fold),
      takeUntil(aborted(job.signal)),
    );
  });
}

/** A replay whose totals are shown while it runs. Movements come in event-time order, at the job's pace. */
export const embeddedReplay = (job: Job): Observable<Totals> =>
  play(job, readHere(job, inOrder), { batchSize: BATCH_SIZE });

/** A replay of which only the final totals matter. `elsewhere` is given if another thread reads the sources. */
export async function embeddedTotals(job: Job, elsewhere: FileReading | null): Promise<Totals> {
  elsewhere?.share?.(job.sources);
  const totals = await lastValueFrom(
    play(job, elsewhere ?? readHere(job, asRead), { batchSize: 1, isUnwatched: true }),
  );
  job.signal.throwIfAborted();
  return totals;
}

function readHere({ sources, calendar, signal }: Job, read: typeof asRead): FileReading {
  const intake = new Intake();
  async function* timeline() {
    yield* read(await withoutDuplicates(sources, calendar, signal), intake);
  }
  return { timeline: timeline(), notes: () => intake.notes() };
}

function play(
  job: Job,
  { timeline, notes }: FileReading,
  batches: Pick<ReplayOptions, "batchSize" | "isUnwatched">,
): Observable<Totals> {
  const fold = new Fold({ ...job, levels: levelsOf(job.levels), partitions: 1 });
  fold.simulated = job.simulated;
  const commit = (emissions: readonly Emission[]) => {
    for (const emission of emissions) fold.fold(emission);
    if (!fold.clock.hasEnded(ID)) return;
    const { hours, warnings } = notes();
    fold.noteReplays([{ id: ID, ended: true, hours, warnings: bounded([...job.warnings, ...warnings]) }]);
  };
  return embedded(replay(timeline, { id: ID, pace: job.pace, beatMs: BEAT_MS, ...batches }), { fold, commit }, job);
}
